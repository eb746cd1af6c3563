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

std::shared_ptr<CornerGraph::Search> GridSearch::borrow(const CornerGraph& graph) {
  return std::make_shared<CornerGraph::Search>(graph);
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

template <class Stop, class Job>
void GridSearch::run_searches(const std::vector<Point>& points, bool on_corners, size_t count,
                              int threads, Stop stop, Job job) {
  std::vector<Cell> cells;
  for (Point point : points) cells.push_back(terrain_.passable_cell(point));
  {
    std::lock_guard<std::mutex> lock(building_);
    if (on_corners && !corner_graph_) {
      corner_graph_ = std::make_unique<CornerGraph>(terrain_, corners());
    }
    if (!on_corners && !cell_graph_) cell_graph_ = std::make_unique<CellGraph>(terrain_);
  }
  auto use_graph = [&](const auto& graph) {
    std::vector<int32_t> nodes;
    for (Cell cell : cells) nodes.push_back(graph.node_of(cell));
    const size_t affordable = kScratchBytes / sizeof(double) / (graph.size() + 1);
    auto make_worker = [&] {
      return [&, search = borrow(graph)](size_t i) { job(*search, nodes, i); };
    };
    run_jobs(count, std::max<size_t>(1, std::min<size_t>(threads, affordable)), make_worker, stop);
  };
  // Some jobs are for the cell graph alone.
  if constexpr (std::is_invocable_v<Job, CornerGraph::Search&, std::vector<int32_t>&, size_t>) {
    if (on_corners) return use_graph(CornerGraph(*corner_graph_, cells));
  }
  use_graph(*cell_graph_);
}

void GridSearch::cost_matrix(const std::vector<Point>& points, bool on_corners, int threads,
                             const Deadline& deadline, double* costs) {
  const size_t n = points.size();
  const bool symmetric = on_corners || !terrain_.directed();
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
  run_searches(ordered, on_corners, n, threads, [&] { return deadline.passed(); }, fill_row);
}

std::vector<double> GridSearch::leg_costs(const std::vector<Segment>& legs, int threads,
                                          const Deadline& deadline) {
  std::vector<double> costs(legs.size());
  auto reach = [&](CellGraph::Search& search, const auto& cells, size_t i) {
    costs[i] = search.reach(cells[2 * i], cells[2 * i + 1]);
  };
  auto stop = [&] { return deadline.cancelled(); };
  run_searches(ends_of(legs), false, legs.size(), threads, stop, reach);
  return costs;
}

std::vector<GridSearch::Survey> GridSearch::survey(const std::vector<Point>& points,
                                                   const std::vector<std::pair<int, int>>& jobs,
                                                   size_t count, int threads,
                                                   const Deadline& deadline) {
  std::vector<Survey> surveys(jobs.size());
  auto look_round = [&](CellGraph::Search& search, const auto& cells, size_t job) {
    const auto [source, target] = jobs[job];
    Survey& result = surveys[job];
    result.radius = search.survey(cells[source], cells, count, target, result.found);
    for (int32_t i : result.found) result.costs.push_back(search.cost(cells[i]));
  };
  run_searches(points, false, jobs.size(), threads, [&] { return deadline.passed(); }, look_round);
  return surveys;
}

std::vector<Polyline> GridSearch::trace(const std::vector<Segment>& legs, bool on_corners,
                                        const Obstacles& obstacles,
                                        const std::optional<Margin>& margin, int threads,
                                        const Deadline& deadline) {
  if (on_corners && !has_corner_graph()) {
    throw std::invalid_argument("the corner graph needs equal weights and two-way moves");
  }
  std::vector<Polyline> lines(legs.size());
  auto draw = [&](auto& search, const auto& nodes, size_t i) {
    const std::vector<Cell> cells = search.trace(nodes[2 * i], nodes[2 * i + 1]);
    if (cells.empty()) return;
    lines[i] = margin ? drivable_leg(terrain_, obstacles, *margin, cells, legs[i])
                      : bends_of(through_cells(terrain_, cells, legs[i].from, legs[i].to));
  };
  auto stop = [&] { return deadline.cancelled(); };
  run_searches(ends_of(legs), on_corners, legs.size(), threads, stop, draw);
  return lines;
}

}  // namespace achci
