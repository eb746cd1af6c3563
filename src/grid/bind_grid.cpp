#include <optional>

#include "../bindings.hpp"
#include "grid_search.hpp"
#include "lines.hpp"
#include "polygons.hpp"

namespace achci {
namespace {

std::vector<Point> to_points(const Array<double>& array) {
  require(array.ndim() == 2 && array.shape(1) == 2, "points must have shape (n, 2)");
  std::vector<Point> points(array.shape(0));
  for (size_t i = 0; i < points.size(); ++i) points[i] = {array.at(i, 0), array.at(i, 1)};
  return points;
}

std::vector<Segment> to_segments(const Array<double>& array) {
  require(array.ndim() == 3 && array.shape(1) == 2 && array.shape(2) == 2,
          "segments must have shape (n, 2, 2)");
  const double* data = array.data();
  require(std::all_of(data, data + array.size(), [](double x) { return std::abs(x) < 1e100; }),
          "segments must be finite");
  std::vector<Segment> segments(array.shape(0));
  for (Segment& each : segments) each = {{data[0], data[1]}, {data[2], data[3]}}, data += 4;
  return segments;
}

// The result of `measure` for each of `items`.
template <class Result, class Items, class Measure>
Array<Result> measured(const Items& items, Measure measure) {
  Array<Result> results(items.size());
  Result* data = results.mutable_data();
  without_gil([&] { std::transform(items.begin(), items.end(), data, measure); });
  return results;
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

Array<double> leg_costs(GridSearch& search, const Array<double>& array, int threads,
                        const Deadline& deadline) {
  const auto legs = to_segments(array);
  const auto costs = without_gil([&] { return search.leg_costs(legs, threads, deadline); });
  return Array<double>(costs.size(), costs.data());
}

Array<double> estimates(GridSearch& search, const Array<double>& array, int threads,
                        const Deadline& deadline) {
  const auto points = to_points(array);
  Array<double> costs({points.size(), points.size()});
  double* data = costs.mutable_data();
  without_gil([&] { search.estimates(points, threads, deadline, data); });
  return costs;
}

Array<double> cost_rows(GridSearch& search, const Array<double>& array,
                        const std::vector<size_t>& sources, double limit, int threads,
                        const Deadline& deadline) {
  const auto points = to_points(array);
  for (size_t source : sources) require(source < points.size(), "a source names no point");
  Array<double> costs({sources.size(), size_t{2}, points.size()});
  double* data = costs.mutable_data();
  without_gil([&] { search.cost_rows(points, sources, limit, threads, deadline, data); });
  return costs;
}

py::tuple trace(GridSearch& search, const Array<double>& array, bool on_corners,
                const Obstacles& obstacles, const std::optional<Margin>& margin, int threads,
                const Deadline& deadline) {
  const auto legs = to_segments(array);
  std::vector<double> bends;
  std::vector<size_t> cuts = {0};
  for (const Polyline& line : without_gil(
           [&] { return search.trace(legs, on_corners, obstacles, margin, threads, deadline); })) {
    for (size_t i = 1; i + 1 < line.size(); ++i) bends.insert(bends.end(), {line[i].x, line[i].y});
    cuts.push_back(bends.size() / 2);
  }
  return py::make_tuple(Array<double>(std::vector<size_t>{cuts.back(), 2}, bends.data()), cuts);
}

Margin make_margin(double ample, double roomy, double wanted, double snug, double tight,
                   double contact, double detour, double tolerance, double slack) {
  require(0 <= contact && contact <= tight && tight <= snug && snug <= std::min(wanted, roomy) &&
              std::max(wanted, roomy) <= ample && ample < 1e100,
          "a margin's distances must ascend from contact to ample");
  require(detour >= 0 && tolerance > 1e-7, "detour and tolerance must be positive");
  return {ample, roomy, wanted, snug, tight, contact, detour, tolerance, slack};
}

Obstacles make_obstacles(const Array<bool>& walls, const Array<double>& array) {
  require(walls.ndim() == 2 && walls.size() > 0 && walls.size() <= kMaxCells,
          "walls must be a grid");
  auto edges = to_segments(array);
  return without_gil(
      [&] { return Obstacles(walls.shape(1), walls.shape(0), walls.data(), std::move(edges)); });
}

Array<double> distances(const Obstacles& obstacles, const Array<double>& array, double limit) {
  require(limit >= 0, "limit must not be negative");
  return measured<double>(to_segments(array),
                          [&](Segment segment) { return obstacles.distance(segment, limit); });
}

Array<double> line_costs(const GridSearch& search, const Array<double>& array) {
  const Terrain& terrain = search.terrain();
  return measured<double>(to_segments(array), [&](Segment segment) {
    terrain.passable_cell(segment.from), terrain.passable_cell(segment.to);
    return costs_along(terrain, {segment.from, segment.to}).back();
  });
}

Array<bool> flood(const GridSearch& search, double x, double y, bool backwards) {
  const Terrain& terrain = search.terrain();
  const Cell source = terrain.passable_cell({x, y});
  Array<bool> reached({terrain.rows() - 2, terrain.stride() - 2});
  bool* data = reached.mutable_data();
  without_gil([&] { terrain.flood(source, backwards, data); });
  return reached;
}

Array<bool> lines_clear(const GridSearch& search, const Array<double>& array) {
  const Terrain& terrain = search.terrain();
  return measured<bool>(to_segments(array), [&](Segment line) {
    return terrain.on_passable_cell(line.from) && terrain.on_passable_cell(line.to) &&
           line_is_clear(terrain, line.from, line.to);
  });
}

Array<bool> filled(const Array<double>& array, int left, int bottom, int right, int top) {
  const auto corners = to_points(array);
  for (Point corner : corners) require(squared(corner) < 1e100, "corners must be finite");
  require(0 <= left && left <= right && 0 <= bottom && bottom <= top, "the box is no box");
  Array<bool> inside({top - bottom, right - left});
  bool* data = inside.mutable_data();
  without_gil([&] { fill_polygon(corners, left, bottom, right, top, data); });
  return inside;
}

}  // namespace

void bind_grid(py::module_& module) {
  using namespace py::literals;
  module.attr("MAX_CELLS") = kMaxCells;

  module.def("fill_polygon", &filled, "corners"_a, "left"_a, "bottom"_a, "right"_a, "top"_a);

  py::class_<Margin>(module, "Margin")
      .def(py::init(&make_margin), "ample"_a, "roomy"_a, "wanted"_a, "snug"_a, "tight"_a,
           "contact"_a, "detour"_a, "tolerance"_a, "slack"_a);

  py::class_<Obstacles>(module, "Obstacles")
      .def(py::init(&make_obstacles), "walls"_a, "edges"_a)
      .def("distances", &distances, "segments"_a, "limit"_a);

  py::class_<GridSearch>(module, "GridSearch")
      .def(py::init(&make_search), "levels"_a, "weights"_a, "forbidden"_a)
      .def_property_readonly("has_corner_graph", &GridSearch::has_corner_graph)
      .def_property_readonly("corner_count", &GridSearch::corner_count)
      .def_property_readonly("passable_count",
                             [](const GridSearch& self) { return self.terrain().passable_count(); })
      .def("cost_matrix", &cost_matrix, "points"_a, "on_corners"_a, "threads"_a, "deadline"_a)
      .def("leg_costs", &leg_costs, "legs"_a, "threads"_a, "deadline"_a)
      .def("estimates", &estimates, "points"_a, "threads"_a, "deadline"_a)
      .def("cost_rows", &cost_rows, "points"_a, "sources"_a, "limit"_a, "threads"_a, "deadline"_a)
      .def("trace", &trace, "legs"_a, "on_corners"_a, "obstacles"_a, "margin"_a, "threads"_a,
           "deadline"_a)
      .def("line_costs", &line_costs, "segments"_a)
      .def("flood", &flood, "x"_a, "y"_a, "backwards"_a)
      .def("lines_clear", &lines_clear, "segments"_a);
}

}  // namespace achci
