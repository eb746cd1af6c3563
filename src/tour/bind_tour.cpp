#include <algorithm>

#include "bind_tour.hpp"
#include "lin_kernighan.hpp"
#include "ruin_recreate.hpp"

namespace achci {
namespace {

using Rules = std::vector<std::pair<int, int>>;

// Also checks that `tour` begins at 0, holds each of `nodes` once, and keeps the rules.
TourProblem to_problem(const Array<float>& costs, bool open, Rules rules,
                       const std::vector<int>& tour, int nodes) {
  const int size = checked_size(costs);
  require(size > open && !tour.empty() && tour[0] == 0, "the tour must begin at 0");
  std::vector<int> places(nodes, -1);
  for (size_t i = 0; i < tour.size(); ++i) {
    require(tour[i] >= 0 && tour[i] < nodes && places[tour[i]] < 0, "the tour is not a tour");
    places[tour[i]] = i;
  }
  require(std::count(places.begin(), places.end(), -1) == 0, "the tour misses a node");
  require(!open || tour.back() == nodes - 1, "an open tour must end at the last node");
  for (auto [before, after] : rules) {
    require(std::min(before, after) > 0 && std::max(before, after) < size - open &&
                places[before] < places[after],
            "the tour breaks a precedence");
  }
  return {costs.data(), size, open, std::move(rules)};
}

py::tuple improve_by_chains(const Array<float>& costs, const std::vector<int>& tour, bool open,
                            Rules rules, bool twins, double work, uint64_t seed,
                            const Deadline& deadline) {
  const int n = costs.ndim() ? costs.shape(0) : 0;
  const auto problem = to_problem(costs, open, std::move(rules), tour, twins ? 2 * n : n);
  for (int i = 0; twins && i < n; ++i) {
    require(tour[2 * i + 1] == tour[2 * i] + n, "each node must be followed by its twin");
  }
  const auto result =
      without_gil([&] { return lin_kernighan(problem, tour, twins, {work, seed, deadline}); });
  return py::make_tuple(result.tour, result.timed_out);
}

py::tuple improve_by_reinsertion(const Array<float>& costs, std::vector<int> tour, bool open,
                                 double heat, double work, uint64_t seed,
                                 const Deadline& deadline) {
  const auto problem = to_problem(costs, open, {}, tour, costs.ndim() ? costs.shape(0) : 0);
  if (!open) tour.push_back(0);
  auto result =
      without_gil([&] { return ruin_recreate(problem, tour, heat, {work, seed, deadline}); });
  if (!open) result.tour.pop_back();
  return py::make_tuple(result.tour, result.timed_out);
}

}  // namespace

void bind_tour(py::module_& module) {
  using namespace py::literals;
  module.def("lin_kernighan", &improve_by_chains, "costs"_a, "tour"_a, "open"_a, "precedences"_a,
             "twins"_a, "work"_a, "seed"_a, "deadline"_a);
  module.def("ruin_recreate", &improve_by_reinsertion, "costs"_a, "tour"_a, "open"_a, "heat"_a,
             "work"_a, "seed"_a, "deadline"_a);
  bind_routes(module);
}

}  // namespace achci
