#pragma once

#include <cstdlib>
#include <vector>

#include "problem.hpp"

namespace achci {

// A problem as symmetric costs for a cycle. With kTwins it is the Jonker-Volgenant graph, read from
// the directed matrix: arcs arrive at node i and leave from its twin n + i. The transformation's
// large constant is not needed, because no move removes a fixed edge.
template <bool kTwins>
class CycleCosts {
 public:
  explicit CycleCosts(const Problem& problem)
      : penalties(problem.size * (1 + kTwins)),
        costs_(problem.costs),
        n_(problem.size),
        last_(problem.open ? size() - 1 : -1) {}

  int size() const { return penalties.size(); }
  int last() const { return last_; }  // of an open tour, else -1

  // A node can be joined to the n nodes from here on, but for `skipped`: itself, or its twin.
  int first_partner(int node) const { return kTwins && node < n_ ? n_ : 0; }
  int end_partner(int node) const { return first_partner(node) + n_; }
  int skipped(int node) const { return first_partner(node) + node % n_; }

  // Twins stay together, and an open tour is a cycle that must hold the edge from end to start.
  bool fixed(int a, int b) const {
    return (kTwins && std::abs(a - b) == n_) || (a + b == last_ && (a == 0 || b == 0));
  }
  double plain(int a, int b) const {
    if (!kTwins) return arc(a, b);
    return a >= n_ ? arc(a - n_, b) : arc(b - n_, a);
  }
  double operator()(int a, int b) const { return plain(a, b) + (penalties[a] + penalties[b]); }

  // Paid on every edge at a node. They add the same to every tour, but steer the search.
  std::vector<double> penalties;

 private:
  double arc(int from, int to) const { return costs_[static_cast<size_t>(from) * n_ + to]; }

  const float* costs_;
  int n_, last_;
};

}  // namespace achci
