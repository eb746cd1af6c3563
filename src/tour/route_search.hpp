#pragma once

#include <vector>

#include "route_problem.hpp"

namespace achci {

// Improves a route that keeps the problem's rules, and returns one that does. As ruin_recreate()
// does for a plain tour, it takes out strings of nearby stops and puts each back, but it looks only
// at nearby places, so a step takes no longer on a long route.
//
// `heat` is the loss, in mean legs between stops, that a step may keep at first.
Improved improve_route(const RouteProblem& problem, const std::vector<int>& route, double heat,
                       Budget budget);

}  // namespace achci
