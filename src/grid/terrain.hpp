#pragma once

#include <stddef.h>

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "geometry.hpp"

namespace achci {

// An index into the padded grid, whose blocked border saves every bounds check.
using Cell = int32_t;
constexpr int64_t kMaxCells = 1 << 30;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kSqrt2 = 1.4142135623730951;

// Move k points k * 45 degrees from the x axis, so the odd ones are diagonal.
constexpr std::array<int, 8> kMoveX = {1, 1, 0, -1, -1, -1, 0, 1};
constexpr std::array<int, 8> kMoveY = {0, 1, 1, 1, 0, -1, -1, -1};
constexpr std::array<double, 8> kMoveLength = {1, kSqrt2, 1, kSqrt2, 1, kSqrt2, 1, kSqrt2};
constexpr int turned(int move, int eighths) { return (move + eighths) & 7; }

// The length of the shortest way on an empty grid.
inline double octile(Point span) {
  const double x = std::abs(span.x), y = std::abs(span.y);
  return std::max(x, y) + (kSqrt2 - 1) * std::min(x, y);
}

// The floor: which cells are passable, what they weigh, and which moves they forbid.
class Terrain {
 public:
  // levels: for each cell an index into `weights`, where 0 is blocked.
  // forbidden: for each cell a bit per move that may neither leave nor enter it. May be null.
  Terrain(int width, int height, const uint16_t* levels, std::vector<double> weights,
          const uint8_t* forbidden);

  int stride() const { return stride_; }
  int rows() const { return rows_; }
  size_t size() const { return levels_.size(); }
  size_t passable_count() const { return passable_count_; }
  bool directed() const { return !forbidden_.empty(); }
  bool equal_weights() const { return weights_.size() <= 2; }
  const std::vector<double>& weights() const { return weights_; }

  Cell at(int x, int y) const { return (y + 1) * stride_ + x + 1; }
  Cell offset(int move) const { return offsets_[move]; }
  Point centre(Cell cell) const { return {cell % stride_ - 0.5, cell / stride_ - 0.5}; }
  bool on_passable_cell(Point point) const;
  // The cell that contains a point. Throws unless it is passable.
  Cell passable_cell(Point point) const;

  const uint16_t* levels() const { return levels_.data(); }
  const uint8_t* rules() const { return forbidden_.data(); }  // if `directed`
  uint16_t level(Cell cell) const { return levels_[cell]; }
  bool passable(Cell cell) const { return levels_[cell] != 0; }
  uint8_t forbidden(Cell cell) const { return directed() ? forbidden_[cell] : 0; }
  // Whether obstacles leave room for a move, and whether one-way zones allow it too.
  bool has_room(Cell from, int move) const {
    if (!passable(from) || !passable(from + offset(move))) return false;
    return move % 2 == 0 ||
           (passable(from + offset(turned(move, 1))) && passable(from + offset(turned(move, -1))));
  }
  bool can_move(Cell from, int move) const {
    return has_room(from, move) &&
           !((forbidden(from) | forbidden(from + offset(move))) >> move & 1);
  }
  double move_cost(Cell from, int move) const {
    return (weights_[level(from)] + weights_[level(from + offset(move))]) / 2 * kMoveLength[move];
  }
  // Of the moves from each of `cells` to the next. Infinite if there is no cell.
  double cost_of(const std::vector<Cell>& cells) const;

  // Marks, in an unpadded grid of false, the cells that `source` reaches, or that reach it.
  void flood(Cell source, bool backwards, bool* reached) const;

 private:
  int stride_, rows_;
  std::array<Cell, 8> offsets_;
  std::vector<uint16_t> levels_;
  std::vector<double> weights_;
  std::vector<uint8_t> forbidden_;
  size_t passable_count_ = 0;
};

}  // namespace achci
