#pragma once

#include <algorithm>
#include <vector>

#include "../deadline.hpp"
#include "neighbours.hpp"
#include "one_tree.hpp"

namespace achci {

using NeighbourLists = std::vector<std::vector<Neighbour>>;

// For each node, the `count` partners whose edges a 1-tree takes in most cheaply (the
// alpha-nearness of Helsgaun, EJOR 126, 2000). Unlike the nearest nodes, they bridge clusters and
// aisles.
template <class Costs>
NeighbourLists alpha_nearest(const Costs& costs, const OneTree& tree, int count,
                             const Deadline& deadline) {
  const int size = costs.size();
  const auto& edges = tree.chosen();
  // Join the tree's edges cheapest first, each time putting one part's nodes after the other's. The
  // dearest edge on the way between two nodes is then the dearest seam between them in that row.
  std::vector<int> first(size), last(size), next(size, 0), sets(size);
  std::vector<float> seam_after(size);
  for (int node = 0; node < size; ++node) first[node] = last[node] = sets[node] = node;
  for (auto edge = edges.begin(); edge != edges.end() - 2; ++edge) {
    const int a = root(sets, edge->a), b = root(sets, edge->b);
    next[last[a]] = first[b], seam_after[last[a]] = edge->cost;
    last[a] = last[b], sets[b] = a;
  }
  std::vector<int> row, places(size);
  std::vector<float> seams;
  for (int node = first[root(sets, 1)]; node; node = next[node]) {
    places[node] = row.size();
    row.push_back(node), seams.push_back(seam_after[node]);
  }

  NeighbourLists lists(size);
  const float dropped_at_zero = edges.back().cost;
  std::vector<float> dropped(size,
                             dropped_at_zero);  // the edge that makes way for one to each node
  auto list_for = [&](int node) {
    // The shorter edge wins a tie.
    auto alpha = [&](int other) { return costs(node, other) * 1.001 - dropped[other]; };
    lists[node] = cheapest(costs.first_partner(node), costs.end_partner(node), costs.skipped(node),
                           count, alpha);
  };
  list_for(0);
  // With twins, a node reads a column of the matrix. In this order, it is mostly in the cache.
  for (int node = 1; node < size && !deadline.passed(); ++node) {
    const size_t i = places[node];
    float dearest = OneTree::kFixed;
    for (size_t k = i; k-- > 0;) dropped[row[k]] = dearest = std::max(dearest, seams[k]);
    dearest = OneTree::kFixed;
    for (size_t k = i + 1; k < row.size(); ++k) {
      dropped[row[k]] = dearest = std::max(dearest, seams[k - 1]);
    }
    list_for(node);
  }
  return lists;
}

template <class Costs>
NeighbourLists nearest(const Costs& costs, int count) {
  NeighbourLists lists;
  for (int node = 0; node < costs.size(); ++node) {
    lists.push_back(cheapest(costs.first_partner(node), costs.end_partner(node),
                             costs.skipped(node), count,
                             [&](int other) { return costs.plain(node, other); }));
  }
  return lists;
}

// Sets the penalties of `costs`, and returns the edges worth trying at each node, cheapest first.
template <class Costs>
NeighbourLists prepare_candidates(Costs& costs, const std::vector<int>& cycle,
                                  const Deadline& deadline) {
  constexpr int kNearest = 5, kAlpha = 6, kSteps = 80;
  const int size = costs.size();
  std::vector<OneTree::Edge> edges;
  auto add = [&](int a, int b) {
    edges.push_back(
        {a, b, costs.fixed(a, b) ? OneTree::kFixed : static_cast<float>(costs.plain(a, b))});
  };
  auto add_all = [&](const NeighbourLists& lists) {
    for (int node = 0; node < size; ++node) {
      for (Neighbour other : lists[node]) add(node, other.node);
    }
  };
  double length = 0;
  for (int i = 0; i < size; ++i) {
    add(cycle[i], cycle[(i + 1) % size]);
    length += std::max(edges.back().cost, 0.0f);
  }
  NeighbourLists lists = nearest(costs, kNearest);
  add_all(lists);
  OneTree tree(size, edges);
  tree.span(costs.penalties);
  add_all(alpha_nearest(costs, tree, kAlpha, deadline));
  tree = OneTree(size, edges);
  costs.penalties = tree.ascend(length, kSteps);
  tree.span(costs.penalties);

  const NeighbourLists promising = alpha_nearest(costs, tree, kAlpha, deadline);
  for (int node = 0; node < size; ++node) {
    auto& list = lists[node];
    list.insert(list.end(), promising[node].begin(), promising[node].end());
    for (Neighbour& other : list) other.cost = costs(node, other.node);
    std::sort(list.begin(), list.end(), [](Neighbour a, Neighbour b) {
      return a.cost < b.cost || (a.cost == b.cost && a.node < b.node);
    });
    auto same = [](Neighbour a, Neighbour b) { return a.node == b.node; };
    list.erase(std::unique(list.begin(), list.end(), same), list.end());
  }
  return lists;
}

}  // namespace achci
