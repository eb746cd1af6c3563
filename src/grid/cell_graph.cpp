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

// Weights whose grades differ by less than this are within a factor of sqrt(2).
constexpr int kGrades = 16;

int16_t grade(double weight) {
  int16_t grade = 0;
  for (double step = 1.0216; step <= weight; step *= 1.0216) ++grade;
  return grade;
}

// For each cell of a row but the first and last, whether any of the eight round it differs from it.
template <class Value>
void mark_changes(const Value* row, int stride, uint16_t* __restrict changes) {
  for (int x = 1; x + 1 < stride; ++x) {
    uint16_t bits = 0;
    for (int move = 0; move < 8; ++move)
      bits |= row[x] ^ row[x + kMoveY[move] * stride + kMoveX[move]];
    changes[x] = bits;
  }
}

}  // namespace

// Most cells are told by loops that the compiler vectorises.
CellGraph::CellGraph(const Terrain& terrain) : terrain_(terrain), nodes_(terrain.size()) {
  std::vector<int16_t> grade_of;
  for (double weight : terrain.weights())
    halves_.push_back(weight / 2), grade_of.push_back(grade(weight));
  grade_of[0] = -kGrades;
  const int stride = terrain.stride();
  std::vector<int16_t> grades(3 * stride, grade_of[0]);  // of the last three rows, in turn
  std::vector<int16_t> lows(stride), highs(stride);
  std::vector<uint16_t> unlike(stride), ruled(stride), rules(stride);
  std::vector<uint16_t> unfinished(
      stride);  // the passable rough cells, whose moves need a closer look
  for (int y = 0; y + 1 < terrain.rows(); ++y) {
    const Cell row = y * stride;
    for (int x = 0; x < stride; ++x)
      grades[y % 3 * stride + x] = grade_of[terrain.level(row + stride + x)];
    if (y == 0) continue;
    for (int x = 0; x < stride; ++x) {
      lows[x] = std::min(grades[x], std::min(grades[stride + x], grades[2 * stride + x]));
      highs[x] = std::max(grades[x], std::max(grades[stride + x], grades[2 * stride + x]));
    }
    mark_changes(&terrain.levels()[row], stride, unlike.data());
    if (terrain.directed()) mark_changes(&terrain.rules()[row], stride, ruled.data());
    if (terrain.directed()) std::copy_n(&terrain.rules()[row], stride, rules.begin());
#pragma GCC ivdep
    for (int x = 1; x + 1 < stride; ++x) {
      const int16_t low = std::min(lows[x], std::min(lows[x - 1], lows[x + 1]));
      const int16_t high = std::max(highs[x], std::max(highs[x - 1], highs[x + 1]));
      const bool rough =
          (low < 0) | (static_cast<int16_t>(high - low) >= kGrades) | (ruled[x] != 0);
      const uint16_t level = terrain.level(row + x),
                     open = (unlike[x] ? kSmooth : kFlat) << 8 | (rules[x] ^ 0xff);
      const uint16_t kind = rough ? kRough << 8 : open;
      nodes_[row + x].level = level, nodes_[row + x].kind = kind;
      unfinished[x] = rough & (level != 0);
    }
    for (auto at = unfinished.begin();
         (at = std::find(at, unfinished.end(), 1)) != unfinished.end(); ++at) {
      const Cell cell = row + (at - unfinished.begin());
      for (int move = 0; move < 8; ++move)
        nodes_[cell].kind |= terrain.can_move(cell, move) << move;
    }
  }
}

uint8_t CellGraph::moves_back(Cell cell) const {
  const Node node = nodes_[cell];
  if (node.surface() != kRough) return node.moves() << 4 | node.moves() >> 4;
  uint8_t moves = 0;
  for (int move = 0; move < 8; ++move) {
    moves |= terrain_.can_move(cell + terrain_.offset(move), turned(move, 4)) << move;
  }
  return moves;
}

void CellGraph::Search::begin(Cell source) {
  distances_.resize(graph_.size(), kInfinity);  // only now, as a remembered leg needs no search
  const int stride = graph_.terrain_.stride(), spill = kLongestRun + 2;
  const int left = std::max(left_ - spill, 0), right = std::min(right_ + spill, stride);
  const int top = std::min(highest_ / stride + spill, graph_.terrain_.rows());
  for (int y = std::max(lowest_ / stride - spill, 0); y < top; ++y) {
    std::fill(&distances_[y * stride] + left, &distances_[y * stride] + right, kInfinity);
  }
  left_ = right_ = source % stride, lowest_ = highest_ = source;
  distances_[source] = 0;
  queue_.clear();
  queue_.push(0, source, kAtSource);
}

template <class Done, class Filter>
[[gnu::flatten]] void CellGraph::Search::search(Done done, Filter worth_expanding, bool backwards) {
  // The front of a search spans more rows than the cache holds.
  auto prefetch = [&, stride = graph_.terrain_.stride()](const BucketQueue::Entry& entry) {
    for (Cell cell : {entry.node - stride, entry.node, entry.node + stride}) {
      __builtin_prefetch(&distances_[cell]);
      __builtin_prefetch(&graph_.nodes_[cell]);
    }
  };
  auto expand = [&](const BucketQueue::Entry& entry) {
    const Cell cell = entry.node;
    if (entry.distance != distances_[cell] || !worth_expanding(entry)) return;
    lowest_ = std::min(lowest_, cell);
    highest_ = std::max(highest_, cell);
    const Node node = graph_.nodes_[cell];
    const uint8_t moves = backwards ? graph_.moves_back(cell) : node.moves();
    for (unsigned left = moves & kWorthTrying[node.surface()][entry.tag]; left; left &= left - 1) {
      const int move = __builtin_ctz(left);
      const Cell step = graph_.terrain_.offset(move);
      Cell next = cell + step;
      double distance = entry.distance + graph_.move_cost(cell, move);
      // On flat ground a straight move leads only to the same again, so it runs on without the
      // queue. Its distances may not be final; a shorter way that comes later runs over them.
      for (int run = move % 2 ? 0 : kLongestRun; distance < distances_[next]; --run) {
        distances_[next] = distance;
        const Node reached = graph_.nodes_[next];
        if (run == 0 || reached.surface() != kFlat) {
          queue_.push(distance, next, move);
          break;
        }
        distance += 2 * graph_.halves_[reached.level];
        next += step;
      }
    }
  };
  while (!done() && queue_.drain_bucket(expand, prefetch)) {
  }
}

void CellGraph::Search::run(Cell source, const Cell* targets, const Cell* targets_end,
                            bool backwards, double limit) {
  auto done = [&] {
    while (targets != targets_end && distances_[*targets] < queue_.horizon()) ++targets;
    return targets == targets_end || queue_.horizon() > limit;
  };
  begin(source);
  left_ = 0, right_ = graph_.terrain_.stride();
  search(done, [](const auto&) { return true; }, backwards);
}

void CellGraph::Search::run_near(Cell source, int radius, bool backwards) {
  const Terrain& terrain = graph_.terrain_;
  auto is_near = [&, middle = terrain.centre(source)](const BucketQueue::Entry& entry) {
    const Point span = terrain.centre(entry.node) - middle;
    return std::max(std::abs(span.x), std::abs(span.y)) <= radius;
  };
  begin(source);
  left_ -= radius, right_ += radius;
  search([] { return false; }, is_near, backwards);
}

// A way within a budget stays inside an ellipse round its ends, and so do the cheapest ways to all
// its cells. The budget grows until one is found, and each time the search goes on from the rim.
double CellGraph::Search::reach(Cell source, Cell target) {
  const Terrain& terrain = graph_.terrain_;
  const Point goal = terrain.centre(target);
  const double direct = octile(goal - terrain.centre(source));
  begin(source);
  for (double spare = 4 + direct / 30;; spare *= 1.6) {
    const double budget = direct + spare;
    auto within_budget = [&](const BucketQueue::Entry& entry) {
      const Point centre = terrain.centre(entry.node);
      if (entry.distance + octile(goal - centre) > budget * (1 + 1e-9)) {
        put_off_.push_back(entry);
        return false;
      }
      left_ = std::min<int>(left_, centre.x), right_ = std::max<int>(right_, centre.x + 2);
      return true;
    };
    auto done = [&] { return distances_[target] < std::min(queue_.horizon(), budget); };
    put_off_.clear();
    search(done, within_budget, false);
    if (distances_[target] <= budget || put_off_.empty()) return distances_[target];
    queue_.clear();
    for (const auto& entry : put_off_) queue_.push(entry.distance, entry.node, entry.tag);
  }
}

std::vector<Cell> CellGraph::Search::trace(Cell source, Cell target) {
  if (reach(source, target) == kInfinity) return {};
  std::vector<Cell> cells = {target};
  while (cells.back() != source) {
    Cell best = source;
    double cheapest = kInfinity;
    for (int move = 0; move < 8; ++move) {
      const Cell from = cells.back() - graph_.terrain_.offset(move);
      if (!(graph_.nodes_[from].moves() >> move & 1)) continue;
      const double distance = distances_[from] + graph_.move_cost(from, move);
      if (distance < cheapest) cheapest = distance, best = from;
    }
    cells.push_back(best);
  }
  std::reverse(cells.begin(), cells.end());
  return cells;
}

}  // namespace achci
