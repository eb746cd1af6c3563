#include "cell_graph.hpp"

#include <algorithm>
#include <queue>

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

constexpr auto everywhere = [](Cell, double) { return true; };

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

void CellGraph::Search::forget() {
  for (int y = bottom_; y < top_; ++y) {
    const auto row = distances_.begin() + y * graph_.terrain_.stride();
    std::fill(row + left_, row + right_, kInfinity);
  }
}

template <class Done, class Filter>
[[gnu::flatten]] void CellGraph::Search::search(Cell source, Done done, Filter worth_expanding) {
  forget();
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
    if (entry.distance != distances_[cell] || !worth_expanding(cell, entry.distance)) return;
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
  // Until the box is known, an exception must leave all to be forgotten.
  const int stride = graph_.terrain_.stride(), rows = graph_.terrain_.rows();
  left_ = bottom_ = 0, right_ = stride, top_ = rows;
  while (!done() && queue_.drain_bucket(expand, prefetch)) {
  }
  const int spill = kLongestRun + 2;
  const int radius = static_cast<int>(std::min<double>(queue_.horizon(), stride)) + spill;
  left_ = std::max(source % stride - radius, 0);
  right_ = std::min(source % stride + radius, stride);
  bottom_ = std::max(lowest / stride - spill, 0);
  top_ = std::min(highest / stride + spill, rows);
}

void CellGraph::Search::run(Cell source, const Cell* targets, const Cell* targets_end) {
  auto done = [&] {
    while (targets != targets_end && distances_[*targets] < queue_.horizon()) ++targets;
    return targets == targets_end;
  };
  search(source, done, everywhere);
}

// A way within a budget stays inside an ellipse round its ends. The budget grows until one is
// found.
double CellGraph::Search::reach(Cell source, Cell target) {
  const Terrain& terrain = graph_.terrain_;
  const Point goal = terrain.centre(target);
  const double direct = octile(goal - terrain.centre(source));
  for (double spare = 8 + direct / 10;; spare *= 4) {
    const double budget = direct + spare;
    bool cut_short = false;
    auto within_budget = [&](Cell cell, double distance) {
      const bool within = distance + octile(goal - terrain.centre(cell)) <= budget * (1 + 1e-9);
      cut_short |= !within;
      return within;
    };
    search(source, [&] { return distances_[target] < queue_.horizon(); }, within_budget);
    if (distances_[target] <= budget || !cut_short) return distances_[target];
  }
}

double CellGraph::Search::survey(Cell source, const std::vector<Cell>& cells, size_t count,
                                 int target, std::vector<int32_t>& found) {
  // A cell is watched only once the search could have got there over an empty floor.
  const Terrain& terrain = graph_.terrain_;
  using Candidate = std::pair<double, int32_t>;
  std::vector<Candidate> all;
  for (size_t i = 0; i < cells.size(); ++i) {
    all.push_back({octile(terrain.centre(cells[i]) - terrain.centre(source)), i});
  }
  std::priority_queue waiting(std::greater<Candidate>(), std::move(all));
  std::vector<int32_t> watched;
  auto collect = [&](double horizon) {
    for (; !waiting.empty() && waiting.top().first <= horizon; waiting.pop()) {
      watched.push_back(waiting.top().second);
    }
    auto is_open = [&](int32_t i) { return distances_[cells[i]] >= horizon; };
    const auto final = std::partition(watched.begin(), watched.end(), is_open);
    found.insert(found.end(), final, watched.end());
    watched.erase(final, watched.end());
  };
  bool finished = false;
  auto done = [&] {
    collect(queue_.horizon());
    const bool has_target = target < 0 || distances_[cells[target]] < queue_.horizon();
    return finished = has_target && found.size() >= std::min(count, cells.size());
  };
  search(source, done, everywhere);
  if (finished) return queue_.horizon();
  collect(kInfinity);
  return kInfinity;
}

std::vector<Cell> CellGraph::Search::trace(Cell source, Cell target) {
  if (reach(source, target) == kInfinity) return {};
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
