#pragma once

#include <algorithm>
#include <utility>
#include <vector>

namespace achci {

// A cycle in an array, changed by 2-opt exchanges that can be undone. An exchange reverses the
// shorter side, so which way round the array runs has no meaning.
class Cycle {
 public:
  explicit Cycle(std::vector<int> nodes)
      : size_(nodes.size()), nodes_(std::move(nodes)), places_(size_) {
    for (int place = 0; place < size_; ++place) places_[nodes_[place]] = place;
  }

  int size() const { return size_; }
  const std::vector<int>& nodes() const { return nodes_; }
  int place(int node) const { return places_[node]; }

  int next(int node, bool forward) const {
    const int place = places_[node] + (forward ? 1 : -1);
    return nodes_[place == size_ ? 0 : place < 0 ? size_ - 1 : place];
  }
  // The number of steps from one node to another.
  int steps(int from, int to, bool forward) const {
    const int gap = forward ? places_[to] - places_[from] : places_[from] - places_[to];
    return gap < 0 ? gap + size_ : gap;
  }

  // Replaces the edges (a, b) and (c, d), which point the same way round, by (a, c) and (b, d).
  void exchange(int a, int b, int c, int d) {
    if (next(a, true) != b) std::swap(a, b), std::swap(c, d);
    int first = places_[b], count = steps(b, c, true) + 1;
    if (2 * count > size_) first = places_[d], count = size_ - count;
    reverse(first, count);
    journal_.emplace_back(first, count);
  }

  size_t mark() const { return journal_.size(); }
  void undo_to(size_t mark) {
    for (; journal_.size() > mark; journal_.pop_back()) {
      reverse(journal_.back().first, journal_.back().second);
    }
  }
  void forget() { journal_.clear(); }
  size_t swaps() const { return swaps_; }

 private:
  void reverse(int first, int count) {
    int last = first + count - 1;
    if (last >= size_) last -= size_;
    int* const nodes = nodes_.data();
    int* const places = places_.data();
    const int size = size_;
    for (int left = count / 2; left > 0;) {
      // As many swaps as can be made before either end wraps round.
      const int run = std::min(left, std::min(size - first, last + 1));
      for (int i = 0; i < run; ++i, ++first, --last) {
        const int a = nodes[first], b = nodes[last];
        nodes[first] = b, places[b] = first;
        nodes[last] = a, places[a] = last;
      }
      left -= run;
      if (first == size) first = 0;
      if (last < 0) last = size - 1;
    }
    swaps_ += count / 2;
  }

  int size_;
  std::vector<int> nodes_, places_;
  std::vector<std::pair<int, int>> journal_;  // the first place and length of each reversal
  size_t swaps_ = 0;
};

}  // namespace achci
