#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <tuple>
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

  OneTree(int size, std::vector<Edge> edges)
      : edges_(std::move(edges)), sets_(size), degrees_(size) {
    for (Edge& edge : edges_) {
      if (edge.a > edge.b) std::swap(edge.a, edge.b);
    }
    auto before = [](Edge x, Edge y) {
      return std::tie(x.a, x.b, x.cost) < std::tie(y.a, y.b, y.cost);
    };
    auto same = [](Edge x, Edge y) { return x.a == y.a && x.b == y.b; };
    std::sort(edges_.begin(), edges_.end(), before);
    edges_.erase(std::unique(edges_.begin(), edges_.end(), same), edges_.end());
  }

  // Finds the tree under these penalties. Returns a lower bound on a tour's edges that are not
  // fixed.
  double span(const std::vector<double>& penalties) {
    auto penalised = [&](Edge edge) {
      if (edge.cost != kFixed) edge.cost += penalties[edge.a] + penalties[edge.b];
      return edge;
    };
    keys_.resize(edges_.size());
    for (size_t i = 0; i < edges_.size(); ++i)
      keys_[i] = sortable(penalised(edges_[i]).cost) << 32 | i;
    sort_by_upper_half(keys_, scratch_);

    std::iota(sets_.begin(), sets_.end(), 0);
    std::fill(degrees_.begin(), degrees_.end(), 0);
    const size_t branches = sets_.size() - 2;
    chosen_.resize(branches + 2);
    size_t found = 0, at_zero = 0;
    double bound = 0;
    for (auto key = keys_.begin(); found + at_zero < chosen_.size(); ++key) {
      const Edge edge = edges_[static_cast<uint32_t>(*key)];
      if (edge.a == 0) {
        if (at_zero == 2) continue;
        chosen_[branches + at_zero++] = penalised(edge);
      } else {
        const int a = root(sets_, edge.a), b = root(sets_, edge.b);
        if (a == b) continue;
        sets_[a] = b;
        chosen_[found++] = penalised(edge);
      }
      ++degrees_[edge.a], ++degrees_[edge.b];
      if (edge.cost != kFixed) bound += edge.cost;
    }
    for (size_t node = 0; node < penalties.size(); ++node)
      bound += penalties[node] * (degrees_[node] - 2);
    return bound;
  }

  // Penalties that bring the tree near to a tour, by subgradient steps towards `tour_length`.
  std::vector<double> ascend(double tour_length, int steps) {
    std::vector<double> penalties(sets_.size()), best = penalties, direction = penalties;
    double highest = span(penalties), bound = highest;
    // A tour that still has a forbidden arc is no guide to the optimum.
    const double target = std::min(tour_length, 3 * bound);
    for (int step = 0; step < steps; ++step) {
      double norm = 0;
      for (size_t node = 0; node < penalties.size(); ++node) {
        const int excess = degrees_[node] - 2;
        direction[node] = (1 - kMomentum) * excess + kMomentum * direction[node];
        norm += excess * excess;
      }
      if (norm == 0) return penalties;
      const double left = 1 - static_cast<double>(step) / steps;
      const double stride = kFirstStride * left * left * (target - highest) / norm;
      for (size_t node = 0; node < penalties.size(); ++node)
        penalties[node] += stride * direction[node];
      bound = span(penalties);
      if (bound > highest) highest = bound, best = penalties;
    }
    return best;
  }

  const std::vector<Edge>& chosen() const { return chosen_; }  // with penalties, the two at 0 last

 private:
  static constexpr double kFirstStride = 2, kMomentum = 0.6;

  // Bits that sort as the number does.
  static uint64_t sortable(float value) {
    uint32_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits >> 31 ? ~bits : bits | 1u << 31;
  }

  // A radix sort, several times quicker than std::sort on the few thousand keys of a tree.
  static void sort_by_upper_half(std::vector<uint64_t>& keys, std::vector<uint64_t>& scratch) {
    scratch.resize(keys.size());
    for (int shift = 32; shift < 64; shift += 8) {
      std::array<uint32_t, 257> starts = {};
      for (uint64_t key : keys) ++starts[(key >> shift & 255) + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      for (uint64_t key : keys) scratch[starts[key >> shift & 255]++] = key;
      keys.swap(scratch);
    }
  }

  std::vector<Edge> edges_, chosen_;
  std::vector<int> sets_, degrees_;
  std::vector<uint64_t> keys_, scratch_;
};

}  // namespace achci
