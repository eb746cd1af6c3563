#pragma once

#include <vector>

#include "tour_problem.hpp"

namespace achci {

// Improves a tour by taking out short strings of nearby stops and putting each back in its cheapest
// allowed place (after Christiaens and Vanden Berghe, Transportation Science 54, 2020). Every move
// keeps the precedences and the range, on directed costs too.
//
// `tour` begins with 0, holds another 0 for each return between trips, and ends with the node where
// the tour ends: 0 again, or the last node. Each trip costs at most `range`, which may be infinite.
// `reserve[i]` is what the final trip must have left if its last stop before the end is i.
// `heat` is the loss, in mean legs, that a move may keep at first.
Improved ruin_recreate(const TourProblem& problem, std::vector<int> tour, double range,
                       const std::vector<double>& reserve, double heat, Budget budget);

}  // namespace achci
