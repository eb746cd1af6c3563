#include <algorithm>

#include "best_routes.hpp"
#include "bind_tour.hpp"
#include "route_search.hpp"

namespace achci {
namespace {

// Keeps the costs alive for as long as the problem points to them.
struct Routes {
  Array<float> costs;
  RouteProblem problem;
};

Routes make_routes(const Array<float>& costs, bool open, bool symmetric,
                   std::vector<std::pair<int, int>> rules, std::vector<std::vector<int>> jobs,
                   std::vector<int> stations, std::vector<double> loads, std::vector<double> finish,
                   double range, double charge) {
  const int size = checked_size(costs), stops_end = size - open;
  require(stops_end > 0, "there must be a start");
  require(loads.size() == static_cast<size_t>(size) && finish.size() == loads.size(),
          "loads and finish must match costs");
  require(0 <= charge && charge <= range, "the charge must be from 0 to the range");
  std::vector<int> job_of(size, -1);
  for (size_t job = 0; job < jobs.size(); ++job) {
    require(!jobs[job].empty(), "a job needs a node");
    for (int node : jobs[job]) {
      require(node > 0 && node < stops_end && job_of[node] < 0, "a job's node must be its own");
      job_of[node] = job;
    }
  }
  for (int node = 0; node < size; ++node) {
    require(0 <= loads[node] && loads[node] <= RouteProblem::kCapacity && finish[node] >= 0,
            "loads must be from 0 to 1, and finish not negative");
  }
  for (int node : stations) {
    require(node >= 0 && node < stops_end && job_of[node] < 0 && loads[node] == 0,
            "a station must be a node without a job or a load");
  }
  for (auto [before, after] : rules) {
    require(std::min(before, after) > 0 && std::max(before, after) < stops_end &&
                std::min(job_of[before], job_of[after]) >= 0,
            "a precedence must join two jobs");
  }
  const bool loaded = *std::max_element(loads.begin(), loads.end()) > 0;
  return {costs,
          {{costs.data(), size, open, std::move(rules)},
           std::move(jobs),
           std::move(job_of),
           std::move(stations),
           std::move(loads),
           std::move(finish),
           range,
           charge,
           loaded,
           symmetric}};
}

// The jobs along a route, which must do each once and keep the precedences.
std::vector<int> checked_jobs(const RouteProblem& problem, const std::vector<int>& route) {
  require(route.size() > 1 && route[0] == 0 && route.back() == problem.goal(),
          "the route must run from 0 to the end");
  const auto& stations = problem.stations;
  std::vector<int> jobs, places(problem.jobs.size(), -1);
  for (size_t i = 1; i + 1 < route.size(); ++i) {
    if (std::count(stations.begin(), stations.end(), route[i])) continue;
    require(route[i] >= 0 && route[i] < problem.size, "the route holds an unknown node");
    const int job = problem.job_of[route[i]];
    require(job >= 0 && places[job] < 0, "the route holds a node that it should not");
    places[job] = i;
    jobs.push_back(job);
  }
  require(jobs.size() == places.size(), "the route misses a job");
  for (auto [before, after] : problem.precedences) {
    require(places[problem.job_of[before]] < places[problem.job_of[after]],
            "the route breaks a precedence");
  }
  return jobs;
}

std::vector<int> cut(const Routes& self, const std::vector<int>& route, const Deadline& deadline) {
  const auto jobs = checked_jobs(self.problem, route);
  return without_gil([&] { return cut_order(self.problem, jobs, deadline); });
}

std::vector<int> optimum(const Routes& self, double work, const Deadline& deadline) {
  require(self.problem.jobs.size() <= kMostExactJobs, "there are too many jobs");
  return without_gil([&] { return optimal_route(self.problem, work, deadline); });
}

py::tuple improve(const Routes& self, const std::vector<int>& route, double heat, double work,
                  uint64_t seed, const Deadline& deadline) {
  checked_jobs(self.problem, route);
  const auto result =
      without_gil([&] { return improve_route(self.problem, route, heat, {work, seed, deadline}); });
  return py::make_tuple(result.tour, result.timed_out);
}

}  // namespace

void bind_routes(py::module_& module) {
  using namespace py::literals;
  py::class_<Routes>(module, "Routes")
      .def(py::init(&make_routes), "costs"_a, "open"_a, "symmetric"_a, "precedences"_a, "jobs"_a,
           "stations"_a, "loads"_a, "finish"_a, "range"_a, "charge"_a)
      .def("cut", &cut, "route"_a, "deadline"_a)
      .def("optimum", &optimum, "work"_a, "deadline"_a)
      .def("improve", &improve, "route"_a, "heat"_a, "work"_a, "seed"_a, "deadline"_a);
}

}  // namespace achci
