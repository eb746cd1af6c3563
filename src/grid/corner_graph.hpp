#pragma once

#include <vector>

#include "bucket_queue.hpp"
#include "stop_lines.hpp"
#include "terrain.hpp"

namespace achci {

// The cells diagonally beside a convex corner of an obstacle, in ascending order.
std::vector<Cell> find_corners(const Terrain& terrain);

// Where all weights are equal and all moves two-way, shortest paths bend only at corners. This is
// the simple subgoal graph of Uras, Koenig and Hernández (ICAPS 2013): an edge joins two nodes if
// every shortest way between them on an empty grid is free of obstacles and other nodes.
class CornerGraph {
 public:
  CornerGraph(const Terrain& terrain, const std::vector<Cell>& corners);
  // `base` with further cells as nodes.
  CornerGraph(const CornerGraph& base, const std::vector<Cell>& cells);

  int32_t node_of(Cell cell) const;
  size_t size() const { return cells_.size(); }

  // One thread's Dijkstra.
  class Search {
   public:
    explicit Search(const CornerGraph& graph);
    void run(int32_t source, const int32_t* targets, const int32_t* targets_end);
    double cost(int32_t node) const { return distances_[node] * weight_; }
    // The cells from `source` to `target`, both included. Empty if there is no way.
    std::vector<Cell> trace(int32_t source, int32_t target);

   private:
    const CornerGraph& graph_;
    double weight_;
    std::vector<double> distances_;
    std::vector<int32_t> parents_;
    BucketQueue queue_;
  };

 private:
  struct Edge {
    double length;
    int32_t to;
  };

  void connect(int32_t node);

  const Terrain& terrain_;
  std::vector<Cell> cells_;  // the corners, then the other nodes, each part in ascending order
  size_t corner_count_;
  StopLines stops_;  // nodes and blocked cells
  std::vector<std::vector<Edge>> edges_;
};

}  // namespace achci
