#include "../bindings.hpp"
#include "../deadline.hpp"
#include "sight.hpp"
#include "tool.hpp"

namespace achci {
namespace {

cover::Cells to_cells(const Array<bool>& array) {
  require(array.ndim() == 2 && array.size() > 0 && array.size() < INT32_MAX, "a mask is no grid");
  return {array.data(), static_cast<int>(array.shape(1)), static_cast<int>(array.shape(0))};
}

Array<int64_t> sweep(py::array_t<bool, py::array::c_style> dirty, const Array<bool>& array,
                     const Array<double>& segments, double reach, double unshaded,
                     const Deadline& deadline) {
  const cover::Cells walls = to_cells(array);
  require(dirty.size() == array.size(), "dirty must match walls");
  require(segments.ndim() == 3 && segments.shape(1) == 2 && segments.shape(2) == 2,
          "segments must have shape (n, 2, 2)");
  require(reach >= 0 && reach < 1e100, "reach must be finite, and not negative");
  const double* ends = segments.data();
  for (py::ssize_t i = 0; i < segments.size(); ++i) {
    require(ends[i] >= 0 && ends[i] < (i % 2 ? walls.height : walls.width), "a segment is outside");
  }
  std::vector<int64_t> counts(segments.shape(0));
  bool* cells = dirty.mutable_data();
  without_gil([&] {
    for (size_t i = 0; i < counts.size() && !deadline.passed(); ++i)
      counts[i] = cover::sweep(cells, walls, ends + 4 * i, reach, unshaded);
  });
  return Array<int64_t>(counts.size(), counts.data());
}

py::tuple views(const Array<bool>& array, const Array<int64_t>& origins, double range, int stride,
                const Deadline& deadline) {
  const cover::Cells opaque = to_cells(array);
  require(range >= 0 && range <= 0.0 + opaque.width + opaque.height, "range is beyond the grid");
  require(stride > 0 && stride <= 1'000'000, "stride must be from 1 to a million");
  const std::vector<int64_t> cells(origins.data(), origins.data() + origins.size());
  for (int64_t cell : cells) {
    require(cell >= 0 && cell < array.size() && !opaque.flags[cell], "an origin is no open cell");
  }
  std::vector<int32_t> runs;
  std::vector<int64_t> cuts = {0};
  without_gil([&] {
    cover::Sight sight(opaque, range, stride);
    for (int64_t cell : cells) {
      if (!deadline.passed()) sight.look(cell % opaque.width, cell / opaque.width, runs);
      cuts.push_back(runs.size() / 2);
    }
  });
  return py::make_tuple(Array<int32_t>(std::vector<size_t>{runs.size() / 2, 2}, runs.data()),
                        Array<int64_t>(cuts.size(), cuts.data()));
}

}  // namespace

void bind_cover(py::module_& module) {
  using namespace py::literals;
  module.def("sweep", &sweep, "dirty"_a.noconvert(), "walls"_a, "segments"_a, "reach"_a,
             "unshaded"_a, "deadline"_a);
  module.def("views", &views, "opaque"_a, "origins"_a, "range"_a, "stride"_a, "deadline"_a);
}

}  // namespace achci
