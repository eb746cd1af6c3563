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
  explicit GridSearch(Terrain terrain);

  const Terrain& terrain() const { return terrain_; }
  bool has_corner_graph() const { return terrain_.equal_weights() && !terrain_.directed(); }
  size_t corner_count() const { return corners_.size(); }

  // Fills the n x n `costs`, in cells. They are incomplete if the deadline has passed.
  void cost_matrix(const std::vector<Point>& points, bool on_corners, int threads,
                   const Deadline& deadline, double* costs);

  // The line of each leg: with a margin a drivable one, and without it the grid's way. It is empty
  // if there is no way, or after a cancellation.
  std::vector<Polyline> trace(const std::vector<Segment>& legs, bool on_corners,
                              const Obstacles& obstacles, const std::optional<Margin>& margin,
                              int threads, const Deadline& deadline);

 private:
  // Calls use(graph, nodes, threads) with the chosen graph and the points' nodes in it.
  template <class Use>
  void with_graph(const std::vector<Point>& points, bool on_corners, int threads, Use use);

  Terrain terrain_;
  std::vector<Cell> corners_;
  std::mutex building_;
  std::unique_ptr<CornerGraph> corner_graph_;
  std::unique_ptr<CellGraph> cell_graph_;
};

}  // namespace achci
