#pragma once

#include <vector>

#include "bucket_queue.hpp"
#include "huge_pages.hpp"
#include "terrain.hpp"

namespace achci {

// Every passable cell as a node, for weights and one-way moves.
//
// A search does not try a move if some other way from the previous cell is cheaper, or is as cheap
// and ends with a straight move. Of a cell's shortest ways, one that ends straight is then never
// dropped, and one that ends diagonally only if there is a straight one: all distances stay exact.
class CellGraph {
 public:
  explicit CellGraph(const Terrain& terrain);

  int32_t node_of(Cell cell) const { return cell; }
  size_t size() const { return nodes_.size(); }

  // One thread's Dijkstra.
  class Search {
   public:
    explicit Search(const CellGraph& graph) : graph_(graph) {}
    // `backwards`, the costs are those to `source`. Those over `limit` need not be final.
    void run(Cell source, const Cell* targets, const Cell* targets_end, bool backwards = false,
             double limit = kInfinity);
    // The same, by ways that keep within `radius` rows and columns of `source`.
    void run_near(Cell source, int radius, bool backwards);
    double cost(Cell cell) const { return distances_[cell]; }
    // The cells from `source` to `target`, both included. Empty if there is no way.
    std::vector<Cell> trace(Cell source, Cell target);

   private:
    void begin(Cell source);
    // The cost from `source` to `target`, searching only where a cheapest way can lie.
    double reach(Cell source, Cell target);
    // Expands the entries that `worth_expanding` lets through, until `done()` or there are no more.
    template <class Done, class Filter>
    void search(Done done, Filter worth_expanding, bool backwards);

    const CellGraph& graph_;
    HugeVector<double> distances_;
    int left_ = 0, right_ = 0;       // the columns in which the last search may have expanded cells
    Cell lowest_ = 0, highest_ = 0;  // and the first and the last of those
    std::vector<BucketQueue::Entry> put_off_;
    BucketQueue queue_;
  };

 private:
  // What the 3 x 3 cells around a node are like, which decides the moves worth trying.
  enum Surface : uint8_t {
    kFlat,    // all alike
    kSmooth,  // all passable, with the same one-way rules and weights within a factor of sqrt(2)
    kRough,
  };
  struct Node {
    uint16_t level;
    uint16_t kind;  // as wide as `level`, or the loop that fills both would not be vectorised

    uint8_t moves() const { return kind & 0xff; }
    Surface surface() const { return static_cast<Surface>(kind >> 8); }
  };

  uint8_t moves_back(Cell cell) const;  // to the cells from which a move leads here
  double move_cost(Cell from, int move) const {
    const Cell to = from + terrain_.offset(move);
    return (halves_[nodes_[from].level] + halves_[nodes_[to].level]) * kMoveLength[move];
  }

  const Terrain& terrain_;
  std::vector<double> halves_;  // of each level's weight
  HugeVector<Node> nodes_;
};

}  // namespace achci
