"""Everything about the floor: geometry, passable cells, zones, snapping, costs and paths."""
