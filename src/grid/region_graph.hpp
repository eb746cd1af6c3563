#pragma once

#include <array>
#include <memory>
#include <vector>

#include "../deadline.hpp"
#include "cell_graph.hpp"
#include "terrain.hpp"

namespace achci {

// A coarse picture of a terrain, whose costs are estimates. The grid is cut into square blocks, and
// each block into *regions*: connected cells under the same one-way rules. So no wall and no door
// is lost, however thin. A region stands at its lightest cell, and is joined to those that it
// touches.
class RegionGraph {
 public:
  explicit RegionGraph(const Terrain& terrain);

  struct Edge {
    float cost;  // infinite against a one-way
    int32_t region;
  };
  // A cell, with the ways between it and the regions round it.
  struct Stop {
    Cell cell;
    Point centre;
    std::vector<Edge> out, in;
    bool searched;
  };
  // If it is `searched`, `search` is left with the ways from it to the cells near by.
  Stop stop_at(Cell cell, CellGraph::Search& search) const;
  size_t size() const { return hubs_.size(); }

  // One thread's search, from several sources at once. It sweeps over the regions, to and fro,
  // until no cost falls. That suits vector instructions, and is many times quicker than a queue.
  class Search {
   public:
    static constexpr size_t kSources = 16;
    using Costs = std::array<float, kSources>;

    explicit Search(const RegionGraph& graph) : graph_(graph) {}
    void run(const Stop* sources, size_t count, const Deadline& deadline);
    // From each source. Without one-ways, a cost is infinite just if there is no way.
    Costs costs(const Stop& target) const;

   private:
    Costs cheapest(Costs least, const std::vector<Edge>& ways_in) const;

    const RegionGraph& graph_;
    const Stop* sources_ = nullptr;
    size_t count_ = 0;
    std::vector<Costs> costs_;
    std::vector<uint8_t> stale_;  // a neighbour's costs have fallen
  };

 private:
  struct Block {
    int left, bottom, right, top;
  };

  void add_regions(Block block);
  void join_regions(Block block);
  void join(Cell from, int move);
  int32_t region_of(Cell cell) const;
  double line_cost(Cell from, Cell to) const;

  const Terrain& terrain_;
  int side_, columns_;  // of a block, and of blocks
  double sampled_;      // cells between two weights of a line: none is left out if some are heavy
  std::vector<int32_t> firsts_;  // for each block, its first region
  // For each cell, which of its block's regions it is in. Pages that stay 0 take no memory.
  std::unique_ptr<uint8_t[], void (*)(void*)> labels_;
  std::vector<Cell> hubs_;                // for each region, the cell where it stands
  std::vector<std::vector<Edge>> edges_;  // into each region
};

}  // namespace achci
