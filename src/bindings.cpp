// The module achci_planner._core. Arguments are checked here, so that no call can crash a kernel.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cmath>
#include <optional>
#include <stdexcept>

#include "grid_search.hpp"
#include "lin_kernighan.hpp"
#include "ruin_recreate.hpp"

namespace py = pybind11;
using namespace achci;
using namespace py::literals;

namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Rules = std::vector<std::pair<int, int>>;

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

template <class Work>
auto without_gil(Work work) {
  py::gil_scoped_release release;
  return work();
}

std::vector<Point> to_points(const Array<double>& array) {
  require(array.ndim() == 2 && array.shape(1) == 2, "points must have shape (n, 2)");
  std::vector<Point> points(array.shape(0));
  for (size_t i = 0; i < points.size(); ++i) points[i] = {array.at(i, 0), array.at(i, 1)};
  return points;
}

std::unique_ptr<GridSearch> make_search(const Array<uint16_t>& levels, std::vector<double> weights,
                                        const std::optional<Array<uint8_t>>& forbidden) {
  require(levels.ndim() == 2 && levels.size() <= kMaxCells, "levels must be a grid");
  require(!forbidden || forbidden->size() == levels.size(), "forbidden must match levels");
  return without_gil([&] {
    return std::make_unique<GridSearch>(Terrain(levels.shape(1), levels.shape(0), levels.data(),
                                                weights, forbidden ? forbidden->data() : nullptr));
  });
}

Array<double> cost_matrix(GridSearch& search, const Array<double>& array, bool on_corners,
                          int threads, const Deadline& deadline) {
  const auto points = to_points(array);
  Array<double> costs({points.size(), points.size()});
  double* data = costs.mutable_data();
  without_gil([&] { search.cost_matrix(points, on_corners, threads, deadline, data); });
  return costs;
}

std::vector<Array<double>> trace(GridSearch& search, const Array<double>& array, bool on_corners,
                                 bool straighten, int threads, const Deadline& deadline) {
  const auto stops = to_points(array);
  std::vector<Array<double>> legs;
  for (const Polyline& leg : without_gil(
           [&] { return search.trace(stops, on_corners, straighten, threads, deadline); })) {
    double* data = legs.emplace_back(std::vector<size_t>{leg.size(), 2}).mutable_data();
    for (Point point : leg) *data++ = point.x, *data++ = point.y;
  }
  return legs;
}

Array<bool> flood(const GridSearch& search, double x, double y, bool backwards) {
  const Terrain& terrain = search.terrain();
  const Cell source = terrain.passable_cell({x, y});
  Array<bool> reached({terrain.rows() - 2, terrain.stride() - 2});
  bool* data = reached.mutable_data();
  without_gil([&] { terrain.flood(source, backwards, data); });
  return reached;
}

Array<bool> in_sight(const GridSearch& search, double x, double y, const Array<double>& array) {
  const Terrain& terrain = search.terrain();
  const auto targets = to_points(array);
  terrain.passable_cell({x, y});
  Array<bool> seen(targets.size());
  bool* data = seen.mutable_data();
  without_gil([&] {
    for (Point target : targets) {
      terrain.passable_cell(target);
      *data++ = line_is_clear(terrain, {x, y}, target);
    }
  });
  return seen;
}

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

PYBIND11_MODULE(_core, module) {
  module.attr("__version__") = ACHCI_VERSION;
  module.attr("MAX_CELLS") = kMaxCells;

  py::class_<Deadline>(module, "Deadline")
      .def(py::init<double>(), "seconds"_a)
      .def_property_readonly("seconds", &Deadline::seconds)
      .def("cancel", &Deadline::cancel)
      .def("cancelled", &Deadline::cancelled)
      .def("passed", &Deadline::passed);

  py::class_<GridSearch>(module, "GridSearch")
      .def(py::init(&make_search), "levels"_a, "weights"_a, "forbidden"_a)
      .def_property_readonly("has_corner_graph", &GridSearch::has_corner_graph)
      .def_property_readonly("corner_count", &GridSearch::corner_count)
      .def_property_readonly("passable_count",
                             [](const GridSearch& self) { return self.terrain().passable_count(); })
      .def("cost_matrix", &cost_matrix, "points"_a, "on_corners"_a, "threads"_a, "deadline"_a)
      .def("trace", &trace, "stops"_a, "on_corners"_a, "straighten"_a, "threads"_a, "deadline"_a)
      .def("flood", &flood, "x"_a, "y"_a, "backwards"_a)
      .def("in_sight", &in_sight, "x"_a, "y"_a, "targets"_a);

  module.def("lin_kernighan", &improve_by_chains, "costs"_a, "tour"_a, "open"_a, "precedences"_a,
             "twins"_a, "work"_a, "seed"_a, "deadline"_a);
  module.def("ruin_recreate", &improve_by_reinsertion, "costs"_a, "tour"_a, "open"_a,
             "precedences"_a, "range"_a, "reserve"_a, "heat"_a, "work"_a, "seed"_a, "deadline"_a);
}
