#include <algorithm>

#include "../bindings.hpp"
#include "lin_kernighan.hpp"
#include "ruin_recreate.hpp"

namespace achci {
namespace {

using Rules = std::vector<std::pair<int, int>>;

// Also checks that `tour` begins at 0, holds each of `nodes` once, and keeps the rules.
TourProblem to_problem(const Array<float>& costs, bool open, Rules rules,
                       const std::vector<int>& tour, int nodes, bool repeats_start) {
  require(costs.ndim() == 2 && costs.shape(0) == costs.shape(1), "costs must be square");
  const int size = costs.shape(0);
  require(size > open && !tour.empty() && tour[0] == 0, "the tour must begin at 0");
  require(std::all_of(costs.data(), costs.data() + costs.size(),
                      [](float cost) { return cost >= 0 && cost < 1e9f; }),
          "costs must be finite and not negative");
  std::vector<int> places(nodes, -1);
  for (size_t i = 0; i < tour.size(); ++i) {
    if (i > 0 && tour[i] == 0 && repeats_start) continue;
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
  const auto problem = to_problem(costs, open, std::move(rules), tour, twins ? 2 * n : n, false);
  for (int i = 0; twins && i < n; ++i) {
    require(tour[2 * i + 1] == tour[2 * i] + n, "each node must be followed by its twin");
  }
  const auto result =
      without_gil([&] { return lin_kernighan(problem, tour, twins, {work, seed, deadline}); });
  return py::make_tuple(result.tour, result.timed_out);
}

py::tuple improve_by_reinsertion(const Array<float>& costs, const std::vector<int>& tour, bool open,
                                 Rules rules, double range, const std::vector<double>& reserve,
                                 double heat, double work, uint64_t seed,
                                 const Deadline& deadline) {
  const auto problem = to_problem(costs, open, std::move(rules), tour, reserve.size(), true);
  require(reserve.size() == static_cast<size_t>(problem.size), "reserve must match costs");
  require(open || (tour.size() > 1 && tour.back() == 0), "a closed tour must end at 0");
  const auto result = without_gil(
      [&] { return ruin_recreate(problem, tour, range, reserve, heat, {work, seed, deadline}); });
  return py::make_tuple(result.tour, result.timed_out);
}

}  // namespace

void bind_tour(py::module_& module) {
  using namespace py::literals;
  module.def("lin_kernighan", &improve_by_chains, "costs"_a, "tour"_a, "open"_a, "precedences"_a,
             "twins"_a, "work"_a, "seed"_a, "deadline"_a);
  module.def("ruin_recreate", &improve_by_reinsertion, "costs"_a, "tour"_a, "open"_a,
             "precedences"_a, "range"_a, "reserve"_a, "heat"_a, "work"_a, "seed"_a, "deadline"_a);
}

}  // namespace achci
