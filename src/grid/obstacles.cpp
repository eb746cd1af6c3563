#include "obstacles.hpp"

#include <array>
#include <cstring>

#include "terrain.hpp"

namespace achci {
namespace {

using Box = Obstacles::Box;
constexpr int kTile = 8;
constexpr Box kEmpty = {kInfinity, kInfinity, -kInfinity, -kInfinity};

Box joined(const Box& a, const Box& b) {
  return {std::min(a.left, b.left), std::min(a.bottom, b.bottom), std::max(a.right, b.right),
          std::max(a.top, b.top)};
}

Box box_round(Segment s) {
  return joined({s.from.x, s.from.y, s.from.x, s.from.y}, {s.to.x, s.to.y, s.to.x, s.to.y});
}

Point nearest_in(const Box& box, Point point) {
  return {std::min(std::max(point.x, box.left), box.right),
          std::min(std::max(point.y, box.bottom), box.top)};
}

// A query keeps the least squared distance so far. `bound` is never more than that to a box.
struct PointQuery {
  Point point;
  double least;
  Point found = {0, 0};

  Box extent() const { return {point.x, point.y, point.x, point.y}; }
  double bound(const Box& box) const { return squared(nearest_in(box, point) - point); }
  void meet(const Box& box) { offer(nearest_in(box, point)); }
  void meet(const Segment& edge) { offer(edge.nearest(point)); }
  void offer(Point other) {
    if (squared(other - point) < least) least = squared(other - point), found = other;
  }
};

struct SegmentQuery {
  SegmentQuery(Segment segment, double least, double enough = 0)
      : segment(segment), least(least), enough(enough) {
    if (size > 0)
      normal = Point{segment.from.y - segment.to.y, segment.to.x - segment.from.x} * (1 / size);
  }

  Box extent() const { return around; }
  // By the three axes that can separate a segment from a box, so it is 0 only if they meet.
  double bound(const Box& box) const {
    const Point apart = {std::max({box.left - around.right, around.left - box.right, 0.0}),
                         std::max({box.bottom - around.top, around.bottom - box.top, 0.0})};
    const Point half = {(box.right - box.left) / 2, (box.top - box.bottom) / 2};
    const double aside = std::abs(dot(normal, Point{box.left, box.bottom} + half - segment.from)) -
                         std::abs(normal.x) * half.x - std::abs(normal.y) * half.y;
    return std::max(squared(apart), aside > 0 ? aside * aside : 0);
  }
  void meet(const Box& box) {
    const double at_least = bound(box);
    if (at_least == 0) least = 0;
    if (at_least >= least) return;
    for (Point end : {segment.from, segment.to}) offer(nearest_in(box, end) - end);
    // Between the ends, only the corner that points at the line can be nearer.
    const double side = dot(normal, Point{box.left, box.bottom} - segment.from);
    const Point corner = Point{normal.x * side > 0 ? box.left : box.right,
                               normal.y * side > 0 ? box.bottom : box.top} -
                         segment.from;
    const double along = cross(corner, normal);
    if (along > 0 && along < size) offer({dot(normal, corner), 0});
  }
  void meet(const Segment& edge) {
    auto straddles = [](Segment a, Segment b) {
      return cross(a.to - a.from, b.from - a.from) * cross(a.to - a.from, b.to - a.from) < 0;
    };
    if (straddles(segment, edge) && straddles(edge, segment)) least = 0;
    for (Point end : {segment.from, segment.to}) offer(edge.nearest(end) - end);
    for (Point end : {edge.from, edge.to}) offer(segment.nearest(end) - end);
  }
  void offer(Point gap) { least = squared(gap) < enough ? 0 : std::min(least, squared(gap)); }

  Segment segment;
  double least, enough;
  double size = length(segment.to - segment.from);
  Box around = box_round(segment);
  Point normal = {0, 0};
};

// Halves them by x and by y in turn, so that neighbours in the list are neighbours on the map.
template <class Iterator>
void sort_by_place(Iterator first, Iterator last, bool by_x = true) {
  if (last - first < 3) return;
  auto key = [by_x](Segment edge) { return by_x ? edge.at(0.5).x : edge.at(0.5).y; };
  std::stable_sort(first, last, [&](Segment a, Segment b) { return key(a) < key(b); });
  sort_by_place(first, first + (last - first) / 2, !by_x);
  sort_by_place(first + (last - first) / 2, last, !by_x);
}

double root_or_limit(double least, double limit) {
  return least < limit * limit ? std::sqrt(least) : limit;
}

}  // namespace

Obstacles::Obstacles(int width, int height, const bool* walls, std::vector<Segment> edges)
    : edges_(std::move(edges)) {
  Level tiles = {(width + kTile - 1) / kTile, (height + kTile - 1) / kTile, {}};
  tiles_.resize(static_cast<size_t>(tiles.columns) * tiles.rows);
  tiles.boxes.assign(tiles_.size(), kEmpty);
  for (int y = 0; y < height; ++y) {
    const bool* row = walls + static_cast<size_t>(y) * width;
    for (int x = 0; x < width; x += kTile) {
      uint64_t any = 1, bits = 0;
      if (x + kTile <= width) std::memcpy(&any, row + x, kTile);
      if (!any) continue;
      for (int i = 0; i < std::min(kTile, width - x); ++i) bits |= uint64_t{row[x + i]} << i;
      if (!bits) continue;
      const size_t tile = static_cast<size_t>(y / kTile) * tiles.columns + x / kTile;
      tiles_[tile] |= bits << y % kTile * kTile;
      const double left = x + __builtin_ctzll(bits), right = x + 64 - __builtin_clzll(bits);
      tiles.boxes[tile] = joined(tiles.boxes[tile], {left, y + 0.0, right, y + 1.0});
    }
  }
  levels_.push_back(std::move(tiles));
  while (levels_.back().boxes.size() > 1) {
    const Level& below = levels_.back();
    Level level = {(below.columns + 1) / 2, (below.rows + 1) / 2, {}};
    level.boxes.assign(static_cast<size_t>(level.columns) * level.rows, kEmpty);
    for (int row = 0; row < below.rows; ++row) {
      for (int column = 0; column < below.columns; ++column) {
        Box& box = level.boxes[row / 2 * level.columns + column / 2];
        box = joined(box, below.boxes[row * below.columns + column]);
      }
    }
    levels_.push_back(std::move(level));
  }

  sort_by_place(edges_.begin(), edges_.end());
  edge_boxes_.assign(edges_.size(), kEmpty);
  for (Segment edge : edges_) edge_boxes_.push_back(box_round(edge));
  for (size_t node = edges_.size(); node-- > 1;) {
    edge_boxes_[node] = joined(edge_boxes_[2 * node], edge_boxes_[2 * node + 1]);
  }
}

Obstacles::Nearest Obstacles::nearest(Point point, double limit) const {
  PointQuery query = {point, limit * limit};
  search_walls(query);
  search_edges(query, 1);
  return {root_or_limit(query.least, limit), query.found};
}

double Obstacles::distance(Segment segment, double limit, double enough) const {
  SegmentQuery query(segment, limit * limit, enough > 0 ? enough * enough : 0);
  search_walls(query);
  search_edges(query, 1);
  return root_or_limit(query.least, limit);
}

double Obstacles::distance_to_edges(Segment segment, double limit) const {
  if (edges_.empty()) return limit;
  SegmentQuery query(segment, limit * limit);
  search_edges(query, 1);
  return root_or_limit(query.least, limit);
}

// Begins at the lowest level where 2 x 2 blocks hold all that is within reach.
template <class Query>
void Obstacles::search_walls(Query& query) const {
  const Box extent = query.extent();
  const double reach = std::sqrt(query.least);
  auto tile = [](double at, int count) {
    return static_cast<int>(std::clamp(at / kTile, 0.0, count - 1.0));
  };
  const int columns = levels_[0].columns, rows = levels_[0].rows;
  int left = tile(extent.left - reach, columns), right = tile(extent.right + reach, columns);
  int bottom = tile(extent.bottom - reach, rows), top = tile(extent.top + reach, rows);
  int level = 0;
  for (; right - left > 1 || top - bottom > 1; ++level)
    left /= 2, right /= 2, bottom /= 2, top /= 2;
  search_blocks(query, level, left, bottom, right, top);
}

// At most 2 x 2 blocks, the nearest first.
template <class Query>
void Obstacles::search_blocks(Query& query, int level, int left, int bottom, int right,
                              int top) const {
  struct Block {
    double bound;
    int column, row;
  };
  const Level& blocks = levels_[level];
  std::array<Block, 4> near;
  int count = 0;
  for (int row = bottom; row <= std::min(top, blocks.rows - 1); ++row) {
    for (int column = left; column <= std::min(right, blocks.columns - 1); ++column) {
      const Box& box = blocks.boxes[row * blocks.columns + column];
      if (box.empty()) continue;
      const double bound = query.bound(box);
      if (bound >= query.least) continue;
      int place = count++;
      for (; place > 0 && near[place - 1].bound > bound; --place) near[place] = near[place - 1];
      near[place] = {bound, column, row};
    }
  }
  for (int i = 0; i < count && near[i].bound < query.least; ++i) {
    const int x = near[i].column, y = near[i].row;
    if (level == 0) {
      search_tile(query, x, y);
    } else {
      search_blocks(query, level - 1, 2 * x, 2 * y, 2 * x + 1, 2 * y + 1);
    }
  }
}

// Each run of cells is one box, as high as the rows that are alike.
template <class Query>
void Obstacles::search_tile(Query& query, int column, int row) const {
  const uint64_t tile = tiles_[static_cast<size_t>(row) * levels_[0].columns + column];
  auto bits_of = [tile](int y) { return static_cast<unsigned>(tile >> y * kTile & 0xff); };
  const double x0 = column * kTile, y0 = row * kTile;
  for (int bottom = 0, top = 0; bottom < kTile; bottom = top) {
    while (top < kTile && bits_of(top) == bits_of(bottom)) ++top;
    for (unsigned bits = bits_of(bottom); bits;) {
      const int first = __builtin_ctz(bits), end = first + __builtin_ctz(~(bits >> first));
      query.meet(Box{x0 + first, y0 + bottom, x0 + end, y0 + top});
      bits = bits >> end << end;
    }
  }
}

template <class Query>
void Obstacles::search_edges(Query& query, size_t node) const {
  if (edges_.empty() || query.bound(edge_boxes_[node]) >= query.least) return;
  if (node >= edges_.size()) return query.meet(edges_[node - edges_.size()]);
  search_edges(query, 2 * node);
  search_edges(query, 2 * node + 1);
}

}  // namespace achci
