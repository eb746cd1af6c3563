#pragma once

#include <vector>

#include "tour_problem.hpp"

namespace achci {

// Improves a tour by chains of 3-opt moves, which include 2-opt and Or-opt, and then by kicks.
// It returns the best tour found, beginning at the start, and keeps the problem's precedences.
//
// Without `twins` the costs must be symmetric. With them, `tour` is a cycle of the Jonker-Volgenant
// graph: node i, where arcs arrive, then its twin size + i, where they leave. Twins are never
// parted, so no stretch changes direction and every move is right for directed costs.
Improved lin_kernighan(const TourProblem& problem, std::vector<int> tour, bool twins,
                       Budget budget);

}  // namespace achci
