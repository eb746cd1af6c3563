#pragma once

#include <vector>

#include "route_problem.hpp"

namespace achci {

constexpr size_t kMostExactJobs = 12;

// The cheapest route that does the jobs in this order: it chooses each job's node and the calls at
// stations. Where there are very many ways to arrive at a stop, it follows a sample of them.
// Empty if there is no such route, or if the deadline has passed.
std::vector<int> cut_order(const RouteProblem& problem, const std::vector<int>& jobs,
                           const Deadline& deadline);

// The cheapest route of all, for up to kMostExactJobs jobs. Empty if there is none, if the deadline
// has passed, or if it would take more than `work`.
std::vector<int> optimal_route(const RouteProblem& problem, double work, const Deadline& deadline);

}  // namespace achci
