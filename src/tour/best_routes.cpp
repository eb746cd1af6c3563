#include "best_routes.hpp"

#include <algorithm>
#include <cstdint>

#include "labels.hpp"

namespace achci {

std::vector<int> cut_order(const RouteProblem& problem, const std::vector<int>& jobs,
                           const Deadline& deadline) {
  // Labels for each job. Each of them is offered to every station.
  const size_t width = std::clamp<size_t>(2048 / (problem.stations.size() + 1), 16, 256);
  Labels labels(problem);
  Labels::Ids ways = labels.begin(0, problem.charge), next;
  labels.call_at_stations(ways, width);
  for (int job : jobs) {
    const auto& nodes = problem.jobs[job];
    next.clear();
    for (int node : nodes) {
      if (deadline.passed()) return {};
      labels.extend(ways, node, std::max<size_t>(2, width / nodes.size()), next);
    }
    labels.call_at_stations(next, width);
    ways.swap(next);
  }
  return labels.finish(ways, problem.goal(), true);
}

// Held and Karp's programme, with labels in the place of single costs. Bit i of a set is job i.
std::vector<int> optimal_route(const RouteProblem& problem, double work, const Deadline& deadline) {
  const size_t count = problem.jobs.size();
  std::vector<size_t> awaited(count);
  for (auto [before, after] : problem.precedences) {
    awaited[problem.job_of[after]] |= size_t{1} << problem.job_of[before];
  }
  Labels labels(problem);
  std::vector<Labels::Ids> ways(size_t{1} << count);
  ways[0] = labels.begin(0, problem.charge);
  for (size_t set = 0; set < ways.size(); ++set) {
    for (size_t job = 0; job < count; ++job) {
      const size_t before = set & ~(size_t{1} << job);
      if (before == set || (awaited[job] & ~before)) continue;
      for (int node : problem.jobs[job]) {
        if (labels.work() > work || deadline.passed()) return {};
        labels.extend(ways[before], node, SIZE_MAX, ways[set]);
      }
    }
    labels.call_at_stations(ways[set], SIZE_MAX);
  }
  return labels.finish(ways.back(), problem.goal(), true);
}

}  // namespace achci
