#pragma once

#include <vector>

#include "margin.hpp"
#include "obstacles.hpp"
#include "terrain.hpp"

namespace achci {

// The cells of the cheapest way when each narrow passage adds its Margin::penalty. Empty unless
// that comes to less than `budget`. It goes `stride` cells at a time, which is quicker, but may
// miss a passage.
std::vector<Cell> find_detour(const Terrain& terrain, const Obstacles& obstacles,
                              const Margin& margin, Cell source, Cell target, double budget,
                              int stride);

}  // namespace achci
