#include "grid_search.hpp"

#include <cstring>
#include <numeric>
#include <stdexcept>

#include "legs.hpp"
#include "lines.hpp"
#include "parallel.hpp"

namespace achci {
namespace {

// Each thread holds a distance per node. Large maps get fewer threads rather than more memory.
constexpr size_t kScratchBytes = size_t{512} << 20;
constexpr size_t kKeptBytes = size_t{32} << 20;

// A search ends at its farthest target, and by symmetry needs only the points after its own. Taking
// them from the outside in leaves the later searches a small area.
std::vector<size_t> outside_in(const std::vector<Point>& points) {
  Point middle = {0, 0};
  const double count = points.size();
  for (Point point : points) middle = middle + Point{point.x / count, point.y / count};
  auto remoteness = [&](size_t i) { return squared(points[i] - middle); };
  std::vector<size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return remoteness(a) > remoteness(b); });
  return order;
}

// Along Morton's curve, so that neighbours in the list are near each other.
std::vector<size_t> in_z_order(const std::vector<Point>& points) {
  std::vector<size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](size_t i, size_t j) {
    const Point a = points[i], b = points[j];
    const int x = int(a.x) ^ int(b.x), y = int(a.y) ^ int(b.y);
    return x < y && x < (x ^ y) ? int(a.y) < int(b.y) : int(a.x) < int(b.x);
  });
  return order;
}

std::vector<Point> ends_of(const std::vector<Segment>& legs) {
  std::vector<Point> ends;
  for (Segment leg : legs) ends.insert(ends.end(), {leg.from, leg.to});
  return ends;
}

}  // namespace

const std::vector<Cell>& GridSearch::corners() {
  std::call_once(corners_found_, [&] { corners_ = find_corners(terrain_); });
  return corners_;
}

template <class Graph, class... More>
const Graph& GridSearch::built(Lazy<Graph>& lazy, const More&... more) {
  std::lock_guard<std::mutex> lock(lazy.building);
  if (!lazy.graph) lazy.graph = std::make_unique<Graph>(terrain_, more...);
  return *lazy.graph;
}

// As `search.trace`. Without one-ways, one search serves both directions.
std::vector<Cell> GridSearch::way(CellGraph::Search& search, Cell source, Cell target) {
  const bool reversed = !terrain_.directed() && target < source;
  if (reversed) std::swap(source, target);
  std::vector<Cell> cells =
      ways_.get({source, target}, [&] { return search.trace(source, target); });
  if (reversed) std::reverse(cells.begin(), cells.end());
  return cells;
}

CornerGraph GridSearch::corner_graph(const std::vector<Point>& points) {
  if (!has_corner_graph()) {
    throw std::invalid_argument("the corner graph needs equal weights and two-way moves");
  }
  std::vector<Cell> cells;
  for (Point point : points) cells.push_back(terrain_.passable_cell(point));
  return CornerGraph(built(corner_graph_, corners()), cells);
}

std::shared_ptr<CellGraph::Search> GridSearch::borrow(const CellGraph& graph) {
  const size_t most_kept = std::min<size_t>(kKeptBytes / sizeof(double) / graph.size(), 16);
  std::unique_ptr<CellGraph::Search> search;
  {
    std::lock_guard<std::mutex> lock(lending_);
    idle_.reserve(most_kept);
    if (!idle_.empty()) search = std::move(idle_.back()), idle_.pop_back();
  }
  if (!search) search = std::make_unique<CellGraph::Search>(graph);
  auto give_back = [this, most_kept](CellGraph::Search* used) {
    std::unique_ptr<CellGraph::Search> owned(used);
    std::lock_guard<std::mutex> lock(lending_);
    if (idle_.size() < most_kept) idle_.push_back(std::move(owned));
  };
  return {search.release(), give_back};
}

template <class Graph, class Stop, class Job>
void GridSearch::run_searches(const Graph& graph, const std::vector<Point>& points, size_t count,
                              int threads, Stop stop, Job job) {
  std::vector<decltype(graph.node_of(0))> nodes;
  for (Point point : points) nodes.push_back(graph.node_of(terrain_.passable_cell(point)));
  const size_t affordable = kScratchBytes / sizeof(double) / (graph.size() + 1);
  auto make_worker = [&] {
    return [&, search = borrow(graph)](size_t i) { job(*search, nodes, i); };
  };
  run_jobs(count, std::max<size_t>(1, std::min<size_t>(threads, affordable)), make_worker, stop);
}

void GridSearch::cost_matrix(const std::vector<Point>& points, bool on_corners, int threads,
                             const Deadline& deadline, double* costs) {
  const size_t n = points.size();
  const bool symmetric = !terrain_.directed();
  const std::vector<size_t> order = outside_in(points);
  std::vector<Point> ordered;
  for (size_t i : order) ordered.push_back(points[i]);
  auto fill_row = [&](auto& search, const auto& nodes, size_t row) {
    const size_t first = symmetric ? row : 0;
    search.run(nodes[row], nodes.data() + first, nodes.data() + n);
    for (size_t k = first; k < n; ++k) {
      const double cost = search.cost(nodes[k]);
      costs[order[row] * n + order[k]] = cost;
      if (symmetric) costs[order[k] * n + order[row]] = cost;
    }
  };
  auto stop = [&] { return deadline.passed(); };
  if (on_corners) return run_searches(corner_graph(ordered), ordered, n, threads, stop, fill_row);
  run_searches(built(cell_graph_), ordered, n, threads, stop, fill_row);
}

void GridSearch::estimates(const std::vector<Point>& points, int threads, const Deadline& deadline,
                           double* costs) {
  constexpr size_t kBatch = RegionGraph::Search::kSources;
  const size_t n = points.size();
  const bool symmetric = !terrain_.directed();
  const std::vector<size_t> order = in_z_order(points);
  std::vector<Point> ordered;
  for (size_t i : order) ordered.push_back(points[i]);
  auto build = [&](size_t job) { job ? void(built(cell_graph_)) : void(built(region_graph_)); };
  run_jobs(2, threads, [&] { return build; }, [] { return false; });
  const RegionGraph& regions = built(region_graph_);
  auto stop = [&] { return deadline.passed(); };
  auto entry = [&](size_t from, size_t to) -> double& {
    return costs[order[from] * n + order[to]];
  };
  std::vector<RegionGraph::Stop> stops(n);
  auto link = [&](CellGraph::Search& search, const auto& cells, size_t i) {
    stops[i] = regions.stop_at(cells[i], search);
    std::fill_n(costs + order[i] * n, n, kInfinity);
    for (size_t k = 0; k < n && stops[i].searched; ++k) entry(i, k) = search.cost(cells[k]);
  };
  run_searches(built(cell_graph_), ordered, n, threads, stop, link);
  auto fill_rows = [&, search = RegionGraph::Search(regions)](size_t batch) mutable {
    const size_t first = batch * kBatch, count = std::min(kBatch, n - first);
    search.run(&stops[first], count, deadline);
    for (size_t k = symmetric ? first : 0; k < n; ++k) {
      const auto found = search.costs(stops[k]);
      for (size_t row = first; row < first + count; ++row) {
        entry(row, k) = std::min<double>(entry(row, k), found[row - first]);
        if (symmetric) entry(row, k) = entry(k, row) = std::min(entry(row, k), entry(k, row));
      }
    }
  };
  run_jobs((n + kBatch - 1) / kBatch, threads, [&] { return fill_rows; }, stop);
}

void GridSearch::cost_rows(const std::vector<Point>& points, const std::vector<size_t>& sources,
                           double limit, int threads, const Deadline& deadline, double* costs) {
  const size_t n = points.size(), ways = terrain_.directed() ? 2 : 1;
  auto fill_row = [&](CellGraph::Search& search, const auto& cells, size_t job) {
    search.run(cells[sources[job / ways]], cells.data(), cells.data() + n, job % ways, limit);
    double* row = costs + job * 2 / ways * n;
    for (size_t k = 0; k < n; ++k) {
      row[k] = search.cost(cells[k]) <= limit ? search.cost(cells[k]) : kInfinity;
    }
    if (ways == 1) std::copy_n(row, n, row + n);
  };
  auto stop = [&] { return deadline.passed(); };
  run_searches(built(cell_graph_), points, sources.size() * ways, threads, stop, fill_row);
}

std::vector<double> GridSearch::leg_costs(const std::vector<Segment>& legs, int threads,
                                          const Deadline& deadline) {
  std::vector<double> costs(legs.size());
  auto reach = [&](CellGraph::Search& search, const auto& cells, size_t i) {
    costs[i] = terrain_.cost_of(way(search, cells[2 * i], cells[2 * i + 1]));
  };
  auto stop = [&] { return deadline.cancelled(); };
  run_searches(built(cell_graph_), ends_of(legs), legs.size(), threads, stop, reach);
  return costs;
}

std::vector<Polyline> GridSearch::trace(const std::vector<Segment>& legs, bool on_corners,
                                        const Obstacles& obstacles,
                                        const std::optional<Margin>& margin, int threads,
                                        const Deadline& deadline) {
  std::vector<Polyline> lines(legs.size());
  auto draw = [&](const std::vector<Cell>& cells, Segment leg) {
    if (cells.empty()) return Polyline();
    return margin ? drivable_leg(terrain_, obstacles, *margin, cells, leg)
                  : bends_of(through_cells(terrain_, cells, leg.from, leg.to));
  };
  auto by_corners = [&](CornerGraph::Search& search, const auto& nodes, size_t i) {
    lines[i] = draw(search.trace(nodes[2 * i], nodes[2 * i + 1]), legs[i]);
  };
  auto by_cells = [&](CellGraph::Search& search, const auto& cells, size_t i) {
    std::array<char, sizeof(Segment) + sizeof(Margin)> key = {};
    std::memcpy(key.data(), &legs[i], sizeof(Segment));
    if (margin) std::memcpy(key.data() + sizeof(Segment), &*margin, sizeof(Margin));
    auto anew = [&] { return draw(way(search, cells[2 * i], cells[2 * i + 1]), legs[i]); };
    lines[i] = lines_.get({&obstacles, key}, anew);
  };
  auto stop = [&] { return deadline.cancelled(); };
  const std::vector<Point> ends = ends_of(legs);
  if (on_corners) {
    run_searches(corner_graph(ends), ends, legs.size(), threads, stop, by_corners);
  } else {
    run_searches(built(cell_graph_), ends, legs.size(), threads, stop, by_cells);
  }
  return lines;
}

}  // namespace achci
