#include "cell_graph.hpp"

#include <algorithm>

namespace achci {
namespace {

constexpr int kAtSource = 8;
constexpr int kLongestRun = 16;  // cells; longer runs are overwritten too often

// By surface and by the move that arrived: the moves worth trying, one bit each.
constexpr auto kWorthTrying = [] {
  std::array<std::array<uint8_t, 9>, 3> table = {};
  for (int move = 0; move < 8; ++move) {
    const int ahead = 1 << move, fan = ahead | 1 << turned(move, 1) | 1 << turned(move, -1);
    table[0][move] = move % 2 ? fan : ahead;
    table[1][move] = fan;
    table[2][move] = 0xff & ~(1 << turned(move, 4));
  }
  for (auto& surface : table) surface[kAtSource] = 0xff;
  return table;
}();

}  // namespace

CellGraph::CellGraph(const Terrain& terrain) : terrain_(terrain), nodes_(terrain.size()) {
  for (double weight : terrain.weights()) halves_.push_back(weight / 2);
  for (size_t cell = 0; cell < size(); ++cell) {
    if (terrain.passable(cell)) nodes_[cell] = describe(cell);
  }
}

CellGraph::Node CellGraph::describe(Cell cell) const {
  const uint16_t level = terrain_.level(cell);
  bool open = true, alike = true;
  for (int move = 0; move < 8; ++move) {
    const Cell next = cell + terrain_.offset(move);
    open &= terrain_.passable(next) & (terrain_.forbidden(next) == terrain_.forbidden(cell));
    alike &= terrain_.level(next) == level;
  }
  if (!open) {
    uint8_t moves = 0;
    for (int move = 0; move < 8; ++move) moves |= terrain_.can_move(cell, move) << move;
    return {level, moves, kRough};
  }
  const auto moves = static_cast<uint8_t>(~terrain_.forbidden(cell));
  if (alike) return {level, moves, kFlat};
  double lightest = halves_[level], heaviest = lightest;
  for (int move = 0; move < 8; ++move) {
    const double half = halves_[terrain_.level(cell + terrain_.offset(move))];
    lightest = std::min(lightest, half);
    heaviest = std::max(heaviest, half);
  }
  return {level, moves, heaviest < 1.41 * lightest ? kSmooth : kRough};
}

CellGraph::Search::Search(const CellGraph& graph)
    : graph_(graph), distances_(graph.size(), kInfinity) {}

void CellGraph::Search::run(Cell source, const Cell* targets, const Cell* targets_end) {
  std::fill(distances_.begin() + lowest_, distances_.begin() + highest_, kInfinity);
  Cell lowest = source, highest = source;
  distances_[source] = 0;
  queue_.clear();
  queue_.push(0, source, kAtSource);
  // The front of a search spans more rows than the cache holds.
  auto prefetch = [&, stride = graph_.terrain_.stride()](const BucketQueue::Entry& entry) {
    for (Cell cell : {entry.node - stride, entry.node, entry.node + stride}) {
      __builtin_prefetch(&distances_[cell]);
      __builtin_prefetch(&graph_.nodes_[cell]);
    }
  };
  auto expand = [&](const BucketQueue::Entry& entry) {
    const Cell cell = entry.node;
    lowest = std::min(lowest, cell);
    highest = std::max(highest, cell);
    const Node node = graph_.nodes_[cell];
    for (unsigned left = node.moves & kWorthTrying[node.surface][entry.tag]; left;
         left &= left - 1) {
      const int move = __builtin_ctz(left);
      const Cell step = graph_.terrain_.offset(move);
      Cell next = cell + step;
      double distance = entry.distance + graph_.move_cost(cell, move);
      // On flat ground a straight move leads only to the same again, so it runs on without the
      // queue. Its distances may not be final; a shorter way that comes later runs over them.
      for (int run = move % 2 ? 0 : kLongestRun; distance < distances_[next]; --run) {
        distances_[next] = distance;
        const Node reached = graph_.nodes_[next];
        if (run == 0 || reached.surface != kFlat) {
          queue_.push(distance, next, move);
          break;
        }
        distance += 2 * graph_.halves_[reached.level];
        next += step;
      }
    }
  };
  settle(queue_, distances_, targets, targets_end, expand, prefetch);
  const int64_t reach = int64_t{graph_.terrain_.offset(1)} * (kLongestRun + 1);
  lowest_ = std::max<int64_t>(lowest - reach, 0);
  highest_ = std::min<int64_t>(highest + reach + 1, graph_.size());
}

std::vector<Cell> CellGraph::Search::trace(Cell source, Cell target) {
  run(source, &target, &target + 1);
  if (distances_[target] == kInfinity) return {};
  std::vector<Cell> cells = {target};
  while (cells.back() != source) {
    Cell best = source;
    double cheapest = kInfinity;
    for (int move = 0; move < 8; ++move) {
      const Cell from = cells.back() - graph_.terrain_.offset(move);
      if (!(graph_.nodes_[from].moves >> move & 1)) continue;
      const double distance = distances_[from] + graph_.move_cost(from, move);
      if (distance < cheapest) cheapest = distance, best = from;
    }
    cells.push_back(best);
  }
  std::reverse(cells.begin(), cells.end());
  return cells;
}

}  // namespace achci
