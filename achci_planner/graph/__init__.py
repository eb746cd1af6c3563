"""Travel on the lanes of a route graph."""
