#include "lines.hpp"

#include <algorithm>
#include <cmath>

namespace achci {
namespace {

// In cells. Lines keep this far from blocked cells, so that rounding cannot put them inside one.
constexpr double kClearance = 0.01;
constexpr double kTiny = 1e-9;
constexpr int kPulls = 6;

int whole(double value) { return static_cast<int>(value + 1) - 1; }  // floor, from -1 up

// The one or two grid moves that make up a direction. Where both are allowed, so is the direction.
uint8_t moves_along(Point direction) {
  const double size = length(direction);
  uint8_t moves = 0;
  for (int move = 0; move < 8 && size > kTiny; ++move) {
    const double along = (direction.x * kMoveX[move] + direction.y * kMoveY[move]);
    moves |= (along / kMoveLength[move] > size * (1 / kSqrt2 + kTiny)) << move;
  }
  return moves;
}

// The length of the line in each cell that it crosses, times that cell's weight.
double line_cost(const Terrain& terrain, Point from, Point to) {
  const Point span = to - from;
  if (terrain.equal_weights()) return length(span) * terrain.weights().back();
  auto crossing = [](double start, double extent, int cell) {
    return extent == 0 ? kInfinity : (cell + (extent > 0) - start) / extent;
  };
  int x = whole(from.x), y = whole(from.y);
  double sum = 0;
  double next_x = crossing(from.x, span.x, x), next_y = crossing(from.y, span.y, y);
  for (double done = 0; done < 1;) {
    const double next = std::min({next_x, next_y, 1.0});
    sum += (next - done) * terrain.weights()[terrain.level(terrain.at(x, y))];
    done = next;
    if (next_x == next) next_x = crossing(from.x, span.x, x += span.x > 0 ? 1 : -1);
    if (next_y == next) next_y = crossing(from.y, span.y, y += span.y > 0 ? 1 : -1);
  }
  return sum * length(span);
}

Polyline subdivided(const Polyline& line) {
  Polyline points = {line.front()};
  for (size_t i = 1; i < line.size(); ++i) {
    const Point span = line[i] - line[i - 1];
    const int parts = static_cast<int>(2 * length(span)) + 1;
    for (int part = 1; part < parts; ++part) {
      points.push_back(line[i - 1] + span * (static_cast<double>(part) / parts));
    }
    points.push_back(line[i]);
  }
  return points;
}

Polyline pull(const Terrain& terrain, const Obstacles& obstacles, const Polyline& line,
              bool backwards) {
  const std::vector<double> cost_to = costs_along(terrain, line);
  auto can_cut = [&](size_t i, size_t j) {
    return is_shortcut(terrain, {line[i], line[j]}, cost_to[j] - cost_to[i]) &&
           obstacles.distance_to_edges({line[i], line[j]}, kClearance) == kClearance;
  };
  Polyline kept;
  for (size_t index : shortcuts(line.size(), backwards, can_cut)) kept.push_back(line[index]);
  return kept;
}

}  // namespace

bool line_is_clear(const Terrain& terrain, Point from, Point to) {
  const uint8_t moves = terrain.directed() ? moves_along(to - from) : 0;
  if (from.y > to.y) std::swap(from, to);
  const double slope = to.y - from.y > kTiny ? (to.x - from.x) / (to.y - from.y) : kInfinity;
  for (int y = whole(from.y - kClearance); y <= whole(to.y + kClearance); ++y) {
    double enter = from.x, leave = to.x;
    if (slope != kInfinity) {
      enter = from.x + slope * (std::clamp(y - kClearance, from.y, to.y) - from.y);
      leave = from.x + slope * (std::clamp(y + 1 + kClearance, from.y, to.y) - from.y);
    }
    const Cell last = terrain.at(whole(std::max(enter, leave) + kClearance), y);
    for (Cell cell = terrain.at(whole(std::min(enter, leave) - kClearance), y); cell <= last;
         ++cell) {
      if (!terrain.passable(cell) || terrain.forbidden(cell) & moves) return false;
    }
  }
  return true;
}

std::vector<double> costs_along(const Terrain& terrain, const Polyline& line) {
  std::vector<double> costs(line.size());
  for (size_t i = 1; i < line.size(); ++i) {
    costs[i] = costs[i - 1] + line_cost(terrain, line[i - 1], line[i]);
  }
  return costs;
}

bool is_shortcut(const Terrain& terrain, Segment chord, double replaced_cost) {
  return line_is_clear(terrain, chord.from, chord.to) &&
         (terrain.equal_weights() ||
          line_cost(terrain, chord.from, chord.to) <= replaced_cost + kTiny);
}

Polyline through_cells(const Terrain& terrain, const std::vector<Cell>& cells, Point from,
                       Point to) {
  if (cells.size() == 1) return {from, to};
  // Each point stays inside its cell, so each step stays inside the cells that its move needs.
  Polyline line;
  for (Cell cell : cells) line.push_back(terrain.centre(cell));
  const Point from_offset = from - line.front(), to_offset = to - line.back();
  line.front() = from;
  line.back() = to;
  // Joining the cell centres from off centre can point against a one-way zone. The line then keeps
  // its offset until it can join them.
  auto wrong_way = [&](size_t i) {
    const uint8_t forbidden = terrain.forbidden(cells[i]) | terrain.forbidden(cells[i + 1]);
    return forbidden && forbidden & moves_along(line[i + 1] - line[i]);
  };
  size_t first = 1, last = line.size() - 2;
  for (; first <= last && wrong_way(first - 1); ++first) line[first] = line[first] + from_offset;
  for (; last >= first && wrong_way(last); --last) line[last] = line[last] + to_offset;
  return line;
}

Polyline pulled_taut(const Terrain& terrain, const Obstacles& obstacles, Polyline line) {
  line = pull(terrain, obstacles, line, false);
  for (int round = 1; round < kPulls && line.size() > 2; ++round) {
    line = pull(terrain, obstacles, subdivided(line), round % 2);
  }
  return pull(terrain, obstacles, line, false);
}

Polyline bends_of(const Polyline& line) {
  Polyline bends = {line.front()};
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    const Point in = line[i] - bends.back(), out = line[i + 1] - line[i];
    const bool straight_on = std::abs(cross(in, out)) <= kTiny && dot(in, out) >= -kTiny;
    if (!straight_on) bends.push_back(line[i]);
  }
  bends.push_back(line.back());
  return bends;
}

}  // namespace achci
