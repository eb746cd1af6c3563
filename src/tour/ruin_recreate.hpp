#pragma once

#include <vector>

#include "tour_problem.hpp"

namespace achci {

// Improves a tour without precedences by taking out short strings of nearby stops and putting each
// back in its cheapest place (after Christiaens and Vanden Berghe, Transportation Science 54,
// 2020).
//
// `tour` begins with 0, and ends with the node where the tour ends: 0 again, or the last node.
// `heat` is the loss, in mean legs, that a move may keep at first.
Improved ruin_recreate(const TourProblem& problem, std::vector<int> tour, double heat,
                       Budget budget);

}  // namespace achci
