#pragma once

#include <vector>

#include "margin.hpp"
#include "obstacles.hpp"
#include "terrain.hpp"

namespace achci {

// The line that a robot drives between two stops, from the cells of the cheapest way. It is pulled
// taut and given its margin. If it goes through a narrow passage, a detour may take its place.
Polyline drivable_leg(const Terrain& terrain, const Obstacles& obstacles, Margin margin,
                      const std::vector<Cell>& cells, Segment stops);

}  // namespace achci
