#include "region_graph.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "lines.hpp"

namespace achci {
namespace {

constexpr double kBlocks = 6000;  // on the passable floor, as far as their side allows
constexpr int kLongestSide = 16;  // so that a block's labels fit a byte
constexpr double kSteep =
    2;  // a ratio of weights at which a straight line may be far from the best way
constexpr int kLeastRadius = 24;     // of the search round a stop
constexpr double kInSight = 8;       // blocks within which stops are joined by straight lines
constexpr float kSettled = 0.9999f;  // a cost that falls to more than this share has not changed

}  // namespace

RegionGraph::RegionGraph(const Terrain& terrain)
    : terrain_(terrain),
      side_(std::clamp<int>(std::sqrt(terrain.passable_count() / kBlocks), 2, kLongestSide)),
      columns_((terrain.stride() - 3) / side_ + 1),
      sampled_(*std::max_element(terrain.weights().begin(), terrain.weights().end()) < 6 ? 3 : 1),
      labels_(static_cast<uint8_t*>(std::calloc(terrain.size(), 1)), std::free) {
  if (!labels_) throw std::bad_alloc();
  const int width = terrain.stride() - 2, height = terrain.rows() - 2;
  std::vector<Block> blocks;
  for (int y = 0; y < height; y += side_) {
    for (int x = 0; x < width; x += side_) {
      blocks.push_back({x, y, std::min(x + side_, width), std::min(y + side_, height)});
      firsts_.push_back(size());
      add_regions(blocks.back());
    }
  }
  firsts_.push_back(size());
  edges_.resize(size());
  for (Block block : blocks) join_regions(block);
}

void RegionGraph::add_regions(Block block) {
  const int width = block.right - block.left, height = block.top - block.bottom;
  const Cell origin = terrain_.at(block.left, block.bottom), stride = terrain_.stride();
  int unlike = 0;
  for (Cell row = origin; row < origin + height * stride; row += stride) {
    for (Cell cell = row; cell < row + width; ++cell) {
      unlike |= (terrain_.level(cell) ^ terrain_.level(origin)) |
                (terrain_.forbidden(cell) ^ terrain_.forbidden(origin));
    }
  }
  if (!unlike) {
    if (terrain_.passable(origin)) hubs_.push_back(origin + height / 2 * stride + width / 2);
    return;
  }

  // The block's cells that have no region yet, with a border round them.
  constexpr int kRow = kLongestSide + 2;
  std::array<bool, kRow * kRow> open = {};
  auto cell_at = [&](int place) { return origin + (place / kRow - 1) * stride + place % kRow - 1; };
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      open[(y + 1) * kRow + x + 1] = terrain_.passable(origin + y * stride + x);
    }
  }
  std::array<int, kRow * kRow> found;
  for (auto seed = open.begin(); (seed = std::find(seed, open.end(), true)) != open.end();) {
    found[0] = seed - open.begin(), *seed = false;
    Cell hub = cell_at(found[0]);
    const uint8_t label = size() - firsts_.back(), rules = terrain_.forbidden(hub);
    std::pair<double, int> best = {kInfinity, 0};  // the weight, and how far from the middle
    for (int i = 0, count = 1; i < count; ++i) {
      const Cell cell = cell_at(found[i]);
      const int x = found[i] % kRow - 1 - width / 2, y = found[i] / kRow - 1 - height / 2;
      const std::pair here = {terrain_.weights()[terrain_.level(cell)], x * x + y * y};
      if (here < best) best = here, hub = cell;
      if (label) labels_[cell] = label;
      for (int move = 0; move < 8; move += 2) {
        const int next = found[i] + kMoveY[move] * kRow + kMoveX[move];
        if (!open[next] || terrain_.forbidden(cell + terrain_.offset(move)) != rules) continue;
        open[next] = false, found[count++] = next;
      }
    }
    hubs_.push_back(hub);
  }
}

// Straight moves join regions. Diagonal ones do so only through the block's corners and across the
// edge of a one-way zone: others would open ways against a slanting one-way.
void RegionGraph::join_regions(Block block) {
  const int right = block.right - 1, top = block.top - 1;
  const int index = block.bottom / side_ * columns_ + block.left / side_;
  const bool is_parted = terrain_.directed() && firsts_[index + 1] - firsts_[index] > 1;
  // Along a row or a column of the block, most moves join the same regions as the one before.
  auto join_along = [&](Cell from, int count, int move) {
    const Cell across = terrain_.offset(move), along = terrain_.offset(2 - move);
    for (int last = -1; count > 0; --count, from += along) {
      if (!terrain_.has_room(from, move)) continue;
      const uint8_t rules = terrain_.forbidden(from);
      if (terrain_.forbidden(from + across) != rules) {
        for (int diagonal : {turned(move, -1), turned(move, 1)}) {
          if (terrain_.forbidden(from + terrain_.offset(diagonal)) != rules) join(from, diagonal);
        }
      }
      const int labels = labels_[from] << 8 | labels_[from + across];
      if (std::exchange(last, labels) != labels) join(from, move);
    }
  };
  for (int x = is_parted ? block.left : right; x <= right; ++x) {
    join_along(terrain_.at(x, block.bottom), block.top - block.bottom, 0);
  }
  for (int y = is_parted ? block.bottom : top; y <= top; ++y) {
    join_along(terrain_.at(block.left, y), block.right - block.left, 2);
  }
  join(terrain_.at(right, top), 1);
  join(terrain_.at(block.left, top), 3);
}

// The regions at both ends of a move, in both directions.
void RegionGraph::join(Cell from, int move) {
  if (!terrain_.has_room(from, move)) return;
  const Cell to = from + terrain_.offset(move);
  const int32_t a = region_of(from), b = region_of(to);
  if (a == b) return;
  const float cost = line_cost(hubs_[a], hubs_[b]);
  auto add = [&](int32_t tail, int32_t head, bool allowed) {
    auto& edges = edges_[head];
    edges.reserve(8);
    auto edge = std::find_if(edges.begin(), edges.end(), [&](Edge e) { return e.region == tail; });
    if (edge == edges.end()) edge = edges.insert(edge, {INFINITY, tail});
    if (allowed) edge->cost = cost;
  };
  add(a, b, terrain_.can_move(from, move));
  add(b, a, terrain_.can_move(to, turned(move, 4)));
}

int32_t RegionGraph::region_of(Cell cell) const {
  const int x = cell % terrain_.stride() - 1, y = cell / terrain_.stride() - 1;
  return firsts_[y / side_ * columns_ + x / side_] + labels_[cell];
}

// As if a way as short as on an empty grid had the weights of the straight line.
double RegionGraph::line_cost(Cell from, Cell to) const {
  auto weight = [&](Cell cell) { return terrain_.weights()[terrain_.level(cell)]; };
  const Point start = terrain_.centre(from), span = terrain_.centre(to) - start;
  const int parts = std::max(std::max(std::abs(span.x), std::abs(span.y)) / sampled_, 1.0);
  const Point step = span * (1.0 / parts);
  double sum = (weight(from) + weight(to)) / 2, last = weight(from);
  for (int i = 1; i < parts; ++i) {
    const Cell cell = terrain_.at(start.x + step.x * i, start.y + step.y * i);
    sum += last = terrain_.passable(cell) ? weight(cell) : last;
  }
  return octile(span) * sum / parts;
}

// Straight lines will do, except among one-ways and where weights differ much.
RegionGraph::Stop RegionGraph::stop_at(Cell cell, CellGraph::Search& search) const {
  Stop stop = {cell, terrain_.centre(cell), {}, {}, false};
  double lightest = terrain_.weights()[terrain_.level(cell)], heaviest = lightest;
  bool ruled = terrain_.forbidden(cell);
  auto link = [&](int32_t region) {
    const Cell hub = hubs_[region];
    const double cost = line_cost(cell, hub), way = octile(terrain_.centre(hub) - stop.centre);
    if (way > 0)
      lightest = std::min(lightest, cost / way), heaviest = std::max(heaviest, cost / way);
    ruled |= terrain_.forbidden(hub);
    stop.out.push_back({static_cast<float>(cost), region});
  };
  link(region_of(cell));
  for (Edge edge : edges_[region_of(cell)]) link(edge.region);
  stop.in = stop.out;
  stop.searched = ruled || heaviest >= kSteep * lightest;
  if (!stop.searched) return stop;

  const int radius = std::max(2 * side_, kLeastRadius), rows = (firsts_.size() - 1) / columns_;
  const int column = stop.centre.x / side_, row = stop.centre.y / side_;
  const int left = std::max(column - 2, 0), right = std::min(column + 3, columns_);
  auto found = [&] {
    std::vector<Edge> edges;
    for (int y = std::max(row - 2, 0); y < std::min(row + 3, rows); ++y) {
      for (int32_t at = firsts_[y * columns_ + left]; at < firsts_[y * columns_ + right]; ++at) {
        const float cost = search.cost(hubs_[at]);
        if (cost < kInfinity) edges.push_back({cost, at});
      }
    }
    return edges;
  };
  if (terrain_.directed()) search.run_near(cell, radius, true), stop.in = found();
  search.run_near(cell, radius, false), stop.out = found();
  if (!terrain_.directed()) stop.in = stop.out;
  return stop;
}

void RegionGraph::Search::run(const Stop* sources, size_t count, const Deadline& deadline) {
  sources_ = sources, count_ = count;
  Costs far;
  far.fill(kInfinity);
  costs_.assign(graph_.size(), far);
  stale_.assign(graph_.size(), false);
  auto wake_neighbours = [&](int32_t region) {
    for (Edge edge : graph_.edges_[region]) stale_[edge.region] = true;
  };
  for (size_t i = 0; i < count; ++i) {
    for (Edge edge : sources[i].out)
      costs_[edge.region][i] = edge.cost, wake_neighbours(edge.region);
  }
  const int32_t size = graph_.size();
  for (bool upwards = true, fell = true; fell && !deadline.passed(); upwards = !upwards) {
    fell = false;
    for (int32_t i = 0; i < size; ++i) {
      const int32_t region = upwards ? i : size - 1 - i;
      if (!stale_[region]) continue;
      stale_[region] = false;
      const Costs least = cheapest(costs_[region], graph_.edges_[region]);
      int lower = 0;
      for (size_t k = 0; k < kSources; ++k) lower += least[k] < kSettled * costs_[region][k];
      if (lower) costs_[region] = least, fell = true, wake_neighbours(region);
    }
  }
}

RegionGraph::Search::Costs RegionGraph::Search::cheapest(Costs least,
                                                         const std::vector<Edge>& ways_in) const {
  for (Edge edge : ways_in) {
    const Costs& before = costs_[edge.region];
#pragma GCC unroll 1  // or else it is unrolled before it can be vectorised
    for (size_t k = 0; k < kSources; ++k) least[k] = std::min(least[k], before[k] + edge.cost);
  }
  return least;
}

// Between near stops, the way by the regions' cells would be too far round.
RegionGraph::Search::Costs RegionGraph::Search::costs(const Stop& target) const {
  Costs least;
  least.fill(kInfinity);
  least = cheapest(least, target.in);
  for (size_t i = 0; i < count_; ++i) {
    const Stop& source = sources_[i];
    const double apart = octile(target.centre - source.centre);
    if (apart > kInSight * graph_.side_ || least[i] * kSettled <= apart) continue;
    if (line_is_clear(graph_.terrain_, source.centre, target.centre)) {
      least[i] = std::min<float>(least[i], graph_.line_cost(source.cell, target.cell));
    }
  }
  return least;
}

}  // namespace achci
