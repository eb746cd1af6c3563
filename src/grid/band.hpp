#pragma once

#include "margin.hpp"
#include "obstacles.hpp"
#include "terrain.hpp"

namespace achci {

struct Band {
  Polyline line;
  double penalty;    // Margin::penalty, summed over the passages that the line goes through
  double narrowest;  // the distance in the narrowest of them
};

// Moves a line sideways until it has the margin, or runs down the middle of a passage that
// has no room for that. Its ends stay. Unless it `is_taut` already, it is also pulled taut against
// that margin.
Band with_margin(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin,
                 Polyline line, bool is_taut);

}  // namespace achci
