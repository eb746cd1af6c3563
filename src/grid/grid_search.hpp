#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "../deadline.hpp"
#include "cell_graph.hpp"
#include "corner_graph.hpp"
#include "margin.hpp"
#include "memo.hpp"
#include "obstacles.hpp"
#include "region_graph.hpp"
#include "terrain.hpp"

namespace achci {

// Costs and paths on one terrain. Each graph is built when first needed and then kept. All methods
// may be called from several threads at once.
class GridSearch {
 public:
  explicit GridSearch(Terrain terrain) : terrain_(std::move(terrain)) {}

  const Terrain& terrain() const { return terrain_; }
  bool has_corner_graph() const { return terrain_.equal_weights() && !terrain_.directed(); }
  size_t corner_count() { return corners().size(); }

  // Fills the n x n `costs`, in cells. They are incomplete if the deadline has passed.
  void cost_matrix(const std::vector<Point>& points, bool on_corners, int threads,
                   const Deadline& deadline, double* costs);
  // The same with estimates, from the region graph.
  void estimates(const std::vector<Point>& points, int threads, const Deadline& deadline,
                 double* costs);
  // For each of `sources`, its row of the cost matrix and then its column. Costs over `limit` are
  // infinite.
  void cost_rows(const std::vector<Point>& points, const std::vector<size_t>& sources, double limit,
                 int threads, const Deadline& deadline, double* costs);

  // The cost of each leg, in cells. They are incomplete after a cancellation.
  std::vector<double> leg_costs(const std::vector<Segment>& legs, int threads,
                                const Deadline& deadline);

  // The line of each leg: with a margin a drivable one, and without it the grid's way. It is empty
  // if there is no way, or after a cancellation.
  std::vector<Polyline> trace(const std::vector<Segment>& legs, bool on_corners,
                              const Obstacles& obstacles, const std::optional<Margin>& margin,
                              int threads, const Deadline& deadline);

 private:
  // Calls job(search, nodes, i) for each i below `count`, with the points' nodes in the graph.
  template <class Graph, class Stop, class Job>
  void run_searches(const Graph& graph, const std::vector<Point>& points, size_t count, int threads,
                    Stop stop, Job job);
  const std::vector<Cell>& corners();
  CornerGraph corner_graph(const std::vector<Point>& points);
  std::vector<Cell> way(CellGraph::Search& search, Cell source, Cell target);
  template <class Graph>
  struct Lazy {
    std::mutex building;
    std::unique_ptr<Graph> graph;
  };
  template <class Graph, class... More>
  const Graph& built(Lazy<Graph>& lazy, const More&... more);
  // A search for one thread. Those on cells are slow to set up, so small ones are kept for reuse.
  template <class Graph>
  auto borrow(const Graph& graph) {
    return std::make_shared<typename Graph::Search>(graph);
  }
  std::shared_ptr<CellGraph::Search> borrow(const CellGraph& graph);

  Terrain terrain_;
  std::once_flag corners_found_;
  std::vector<Cell> corners_;
  Lazy<CornerGraph> corner_graph_;
  Lazy<CellGraph> cell_graph_;
  Lazy<RegionGraph> region_graph_;
  // Only for the cell graph. On corners, a leg's way may depend on which others are asked for.
  Memo<std::pair<Cell, Cell>, std::vector<Cell>> ways_{size_t{3} << 19};
  Memo<std::pair<const Obstacles*, std::array<char, sizeof(Segment) + sizeof(Margin)>>, Polyline>
      lines_{size_t{1} << 19};
  std::mutex lending_;
  std::vector<std::unique_ptr<CellGraph::Search>> idle_;
};

}  // namespace achci
