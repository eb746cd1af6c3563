#pragma once

#include <cstdint>
#include <vector>

namespace achci {

// The representative of a node's set, where each entry of `sets` names another member or itself.
inline int root(std::vector<int>& sets, int node) {
  while (sets[node] != node) node = sets[node] = sets[sets[node]];
  return node;
}

// Held and Karp's relaxation of a tour on a sparse graph: a minimum spanning tree of all nodes but
// 0, and the two cheapest edges at 0. The graph must contain a tour.
class OneTree {
 public:
  struct Edge {
    int a, b;
    float cost;  // kFixed if every tour has it
  };
  static constexpr float kFixed = -1e9f;

  OneTree(int size, std::vector<Edge> edges);

  // Finds the tree under these penalties. Returns a lower bound on a tour's edges that are not
  // fixed.
  double span(const std::vector<double>& penalties);

  // Penalties that bring the tree near to a tour, by subgradient steps towards `tour_length`.
  std::vector<double> ascend(double tour_length, int steps);

  const std::vector<Edge>& chosen() const { return chosen_; }  // with penalties, the two at 0 last

 private:
  std::vector<Edge> edges_, chosen_;
  std::vector<int> sets_, degrees_;
  std::vector<uint64_t> keys_, scratch_;
};

}  // namespace achci
