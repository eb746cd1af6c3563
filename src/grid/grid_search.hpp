#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "../deadline.hpp"
#include "cell_graph.hpp"
#include "corner_graph.hpp"
#include "margin.hpp"
#include "obstacles.hpp"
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

  // Fills the n x n `costs`, in cells. They are incomplete if the deadline has passed. On
  // corners, they leave out weights and one-way zones unless `has_corner_graph`.
  void cost_matrix(const std::vector<Point>& points, bool on_corners, int threads,
                   const Deadline& deadline, double* costs);

  // The cost of each leg, in cells. They are incomplete after a cancellation.
  std::vector<double> leg_costs(const std::vector<Segment>& legs, int threads,
                                const Deadline& deadline);

  struct Survey {
    std::vector<int32_t> found;  // the points whose costs are known
    std::vector<double> costs;
    double radius = 0;  // no other point is nearer
  };
  // For each job (source, target), searches from that point until it has found `count` of `points`,
  // and the target unless that is negative. They are incomplete if the deadline has passed.
  std::vector<Survey> survey(const std::vector<Point>& points,
                             const std::vector<std::pair<int, int>>& jobs, size_t count,
                             int threads, const Deadline& deadline);

  // The line of each leg: with a margin a drivable one, and without it the grid's way. It is empty
  // if there is no way, or after a cancellation.
  std::vector<Polyline> trace(const std::vector<Segment>& legs, bool on_corners,
                              const Obstacles& obstacles, const std::optional<Margin>& margin,
                              int threads, const Deadline& deadline);

 private:
  // Calls job(search, nodes, i) for each i below `count`, with the points' nodes in the graph.
  template <class Stop, class Job>
  void run_searches(const std::vector<Point>& points, bool on_corners, size_t count, int threads,
                    Stop stop, Job job);
  const std::vector<Cell>& corners();
  // A search for one thread. Those on cells are slow to set up, so small ones are kept for reuse.
  std::shared_ptr<CornerGraph::Search> borrow(const CornerGraph& graph);
  std::shared_ptr<CellGraph::Search> borrow(const CellGraph& graph);

  Terrain terrain_;
  std::once_flag corners_found_;
  std::vector<Cell> corners_;
  std::mutex building_;
  std::unique_ptr<CornerGraph> corner_graph_;
  std::unique_ptr<CellGraph> cell_graph_;
  std::mutex lending_;
  std::vector<std::unique_ptr<CellGraph::Search>> idle_;
};

}  // namespace achci
