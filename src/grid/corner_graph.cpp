#include "corner_graph.hpp"

#include <algorithm>
#include <cstdlib>

namespace achci {

std::vector<Cell> find_corners(const Terrain& terrain) {
  std::vector<Cell> corners;
  const int stride = terrain.stride();
  std::vector<uint8_t> row(stride);
  for (int y = 1; y + 1 < terrain.rows(); ++y) {
    // No branches, so that the compiler vectorises the row.
    for (int x = 1; x + 1 < stride; ++x) {
      auto open = [&](int dx, int dy) { return terrain.passable((y + dy) * stride + x + dx); };
      auto corner = [&](int dx, int dy) { return !open(dx, dy) & open(dx, 0) & open(0, dy); };
      row[x] = open(0, 0) & (corner(1, 1) | corner(1, -1) | corner(-1, 1) | corner(-1, -1));
    }
    for (auto at = row.begin(); (at = std::find(at, row.end(), 1)) != row.end(); ++at) {
      corners.push_back(y * stride + static_cast<int>(at - row.begin()));
    }
  }
  return corners;
}

CornerGraph::CornerGraph(const Terrain& terrain, const std::vector<Cell>& corners)
    : terrain_(terrain),
      cells_(corners),
      corner_count_(corners.size()),
      stops_(terrain, [&](Cell cell) { return !terrain.passable(cell); }),
      edges_(corners.size()) {
  for (Cell cell : cells_) stops_.add(cell);
  for (size_t node = 0; node < size(); ++node) connect(node);
}

CornerGraph::CornerGraph(const CornerGraph& base, const std::vector<Cell>& cells)
    : CornerGraph(base) {
  for (Cell cell : cells) {
    if (!stops_.holds(cell)) cells_.push_back(cell);
    stops_.add(cell);
  }
  std::sort(cells_.begin() + corner_count_, cells_.end());
  edges_.resize(size());
  for (size_t node = corner_count_; node < size(); ++node) {
    connect(node);
    for (const Edge& edge : edges_[node]) {
      if (static_cast<size_t>(edge.to) < corner_count_) {
        edges_[edge.to].push_back({edge.length, static_cast<int32_t>(node)});
      }
    }
  }
}

int32_t CornerGraph::node_of(Cell cell) const {
  const auto others = cells_.begin() + corner_count_;
  const auto corner = std::lower_bound(cells_.begin(), others, cell);
  if (corner != others && *corner == cell) return corner - cells_.begin();
  return std::lower_bound(others, cells_.end(), cell) - cells_.begin();
}

// Walks each diagonal and looks along its two straight moves. A look never needs to go as far as an
// earlier one was stopped: what lies beyond is reached by way of the node or corner that stopped
// it.
void CornerGraph::connect(int32_t node) {
  const Cell origin = cells_[node];
  const int x = origin % terrain_.stride(), y = origin / terrain_.stride();
  auto join_if_node = [&](Cell cell, int diagonals, int straights) {
    if (!terrain_.passable(cell)) return;
    edges_[node].push_back({diagonals * kSqrt2 + straights, node_of(cell)});
  };
  std::array<int, 8> first_look = {};
  for (int move = 0; move < 8; move += 2) {
    first_look[move] = stops_.steps_to_stop(x, y, move);
    join_if_node(origin + first_look[move] * terrain_.offset(move), 0, first_look[move]);
  }
  for (int diagonal = 1; diagonal < 8; diagonal += 2) {
    std::array<int, 8> limit = first_look;
    Cell cell = origin;
    for (int walked = 1; terrain_.has_room(cell, diagonal); ++walked) {
      cell += terrain_.offset(diagonal);
      if (stops_.holds(cell)) {
        join_if_node(cell, walked, 0);
        break;
      }
      for (int move : {turned(diagonal, -1), turned(diagonal, 1)}) {
        const int steps = stops_.steps_to_stop(x + walked * kMoveX[diagonal],
                                               y + walked * kMoveY[diagonal], move);
        if (steps >= limit[move]) continue;
        limit[move] = steps;
        join_if_node(cell + steps * terrain_.offset(move), walked, steps);
      }
    }
  }
}

CornerGraph::Search::Search(const CornerGraph& graph)
    : graph_(graph), weight_(graph.terrain_.weights().back()), parents_(graph.size()) {}

void CornerGraph::Search::run(int32_t source, const int32_t* targets, const int32_t* targets_end) {
  distances_.assign(graph_.size(), kInfinity);
  distances_[source] = 0;
  queue_.clear();
  queue_.push(0, source, 0);
  auto expand = [&](const BucketQueue::Entry& entry) {
    if (entry.distance != distances_[entry.node]) return;
    for (const Edge& edge : graph_.edges_[entry.node]) {
      const double distance = entry.distance + edge.length;
      if (distance < distances_[edge.to]) {
        distances_[edge.to] = distance;
        parents_[edge.to] = entry.node;
        queue_.push(distance, edge.to, 0);
      }
    }
  };
  do {
    while (targets != targets_end && distances_[*targets] < queue_.horizon()) ++targets;
  } while (targets != targets_end && queue_.drain_bucket(expand, [](const auto&) {}));
}

std::vector<Cell> CornerGraph::Search::trace(int32_t source, int32_t target) {
  run(source, &target, &target + 1);
  if (distances_[target] == kInfinity) return {};
  const int stride = graph_.terrain_.stride();
  auto sign = [](int value) { return (value > 0) - (value < 0); };
  std::vector<Cell> cells = {graph_.cells_[target]};
  for (int32_t node = target; node != source; node = parents_[node]) {
    const Cell goal = graph_.cells_[parents_[node]];
    for (Cell cell = cells.back(); cell != goal; cells.push_back(cell)) {
      cell += sign(goal / stride - cell / stride) * stride + sign(goal % stride - cell % stride);
    }
  }
  std::reverse(cells.begin(), cells.end());
  return cells;
}

}  // namespace achci
