#pragma once

#include <vector>

#include "terrain.hpp"

namespace achci {

using Polyline = std::vector<Point>;

// Whether a straight line keeps clear of blocked cells, and obeys every one-way cell it touches.
bool line_is_clear(const Terrain& terrain, Point from, Point to);

// The line through `cells` that begins at `from` in the first and ends at `to` in the last.
Polyline through_cells(const Terrain& terrain, const std::vector<Cell>& cells, Point from,
                       Point to);

// Replaces stretches of `line` by straight ones that are clear and cost no more.
Polyline pulled_taut(const Terrain& terrain, Polyline line);

// `line` without repeated points, and without those that lie on a straight stretch.
Polyline bends_of(const Polyline& line);

}  // namespace achci
