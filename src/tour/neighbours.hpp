#pragma once

#include <algorithm>
#include <vector>

namespace achci {

struct Neighbour {
  double cost;
  int node;
};

// The `count` nodes in [first, last) with the lowest cost(other), cheapest first. Ties go to those
// that follow `after` soonest, so that not every list names the same few nodes.
template <class Cost>
std::vector<Neighbour> cheapest(int first, int last, int after, size_t count, Cost cost) {
  std::vector<Neighbour> best;
  best.reserve(count + 1);
  auto offer = [&](int node) {
    const double value = cost(node);
    if (best.size() == count && value >= best.back().cost) return;
    auto cheaper = [](double cost, const Neighbour& other) { return cost < other.cost; };
    best.insert(std::upper_bound(best.begin(), best.end(), value, cheaper), {value, node});
    if (best.size() > count) best.pop_back();
  };
  for (int node = after + 1; node < last; ++node) offer(node);
  for (int node = first; node < after; ++node) offer(node);
  return best;
}

}  // namespace achci
