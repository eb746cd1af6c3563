#include "grid_search.hpp"

#include <numeric>
#include <stdexcept>

#include "legs.hpp"
#include "lines.hpp"
#include "parallel.hpp"

namespace achci {
namespace {

// Each thread holds a distance per node. Large maps get fewer threads rather than more memory.
constexpr size_t kScratchBytes = size_t{512} << 20;

// A search ends at its farthest target, and by symmetry needs only the points after its own. Taking
// them from the outside in leaves the later searches a small area.
std::vector<size_t> outside_in(const std::vector<Point>& points) {
  Point middle = {0, 0};
  for (Point point : points)
    middle.x += point.x / points.size(), middle.y += point.y / points.size();
  auto remoteness = [&](size_t i) {
    const double x = points[i].x - middle.x, y = points[i].y - middle.y;
    return x * x + y * y;
  };
  std::vector<size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return remoteness(a) > remoteness(b); });
  return order;
}

}  // namespace

GridSearch::GridSearch(Terrain terrain) : terrain_(std::move(terrain)) {
  if (has_corner_graph()) corners_ = find_corners(terrain_);
}

template <class Use>
void GridSearch::with_graph(const std::vector<Point>& points, bool on_corners, int threads,
                            Use use) {
  if (on_corners && !has_corner_graph()) {
    throw std::invalid_argument("the corner graph needs equal weights and two-way moves");
  }
  std::vector<Cell> cells;
  for (Point point : points) cells.push_back(terrain_.passable_cell(point));
  {
    std::lock_guard<std::mutex> lock(building_);
    if (on_corners && !corner_graph_) {
      corner_graph_ = std::make_unique<CornerGraph>(terrain_, corners_);
    }
    if (!on_corners && !cell_graph_) cell_graph_ = std::make_unique<CellGraph>(terrain_);
  }
  auto use_graph = [&](const auto& graph) {
    std::vector<int32_t> nodes;
    for (Cell cell : cells) nodes.push_back(graph.node_of(cell));
    const size_t affordable = kScratchBytes / sizeof(double) / (graph.size() + 1);
    use(graph, nodes, std::max<size_t>(1, std::min<size_t>(threads, affordable)));
  };
  on_corners ? use_graph(CornerGraph(*corner_graph_, cells)) : use_graph(*cell_graph_);
}

void GridSearch::cost_matrix(const std::vector<Point>& points, bool on_corners, int threads,
                             const Deadline& deadline, double* costs) {
  with_graph(points, on_corners, threads, [&](const auto& graph, const auto& nodes, size_t team) {
    using Search = typename std::decay_t<decltype(graph)>::Search;
    const size_t n = points.size();
    const bool symmetric = !terrain_.directed();
    const std::vector<size_t> order = outside_in(points);
    std::vector<int32_t> ordered;
    for (size_t i : order) ordered.push_back(nodes[i]);
    auto make_worker = [&] {
      return [&, search = Search(graph)](size_t job) mutable {
        const size_t first = symmetric ? job : 0;
        search.run(ordered[job], ordered.data() + first, ordered.data() + n);
        for (size_t k = first; k < n; ++k) {
          const double cost = search.cost(ordered[k]);
          costs[order[job] * n + order[k]] = cost;
          if (symmetric) costs[order[k] * n + order[job]] = cost;
        }
      };
    };
    run_jobs(n, team, make_worker, [&] { return deadline.passed(); });
  });
}

std::vector<Polyline> GridSearch::trace(const std::vector<Segment>& legs, bool on_corners,
                                        const Obstacles& obstacles,
                                        const std::optional<Margin>& margin, int threads,
                                        const Deadline& deadline) {
  std::vector<Point> ends;
  for (Segment leg : legs) ends.insert(ends.end(), {leg.from, leg.to});
  std::vector<Polyline> lines(legs.size());
  with_graph(ends, on_corners, threads, [&](const auto& graph, const auto& nodes, size_t team) {
    using Search = typename std::decay_t<decltype(graph)>::Search;
    auto make_worker = [&] {
      return [&, search = Search(graph)](size_t i) mutable {
        const std::vector<Cell> cells = search.trace(nodes[2 * i], nodes[2 * i + 1]);
        if (cells.empty()) return;
        lines[i] = margin ? drivable_leg(terrain_, obstacles, *margin, cells, legs[i])
                          : bends_of(through_cells(terrain_, cells, legs[i].from, legs[i].to));
      };
    };
    run_jobs(legs.size(), team, make_worker, [&] { return deadline.cancelled(); });
  });
  return lines;
}

}  // namespace achci
