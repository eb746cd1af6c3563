#include <optional>

#include "../bindings.hpp"
#include "grid_search.hpp"

namespace achci {
namespace {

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

}  // namespace

void bind_grid(py::module_& module) {
  using namespace py::literals;
  module.attr("MAX_CELLS") = kMaxCells;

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
}

}  // namespace achci
