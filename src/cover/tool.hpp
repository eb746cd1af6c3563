#pragma once

#include <cstdint>

#include "cells.hpp"

namespace achci::cover {

// Whether the line from (x, y) to (x + dx, y + dy) meets a wall. Both ends are on the grid.
inline bool is_shaded(const Cells& walls, double x, double y, double dx, double dy) {
  const int steps = 2 * std::max(std::abs(dx), std::abs(dy)) + 1;
  for (int step = steps - 1; step > 0; --step) {
    if (walls.at(x + dx * step / steps, y + dy * step / steps)) return true;
  }
  return false;
}

// Clears in `dirty` the cells whose centres are within `reach` of a segment on the grid, which is
// (x, y, x, y), and returns their number. Walls shield those that are farther than `unshaded`.
inline int64_t sweep(bool* dirty, const Cells& walls, const double* segment, double reach,
                     double unshaded) {
  const double x = segment[0], y = segment[1], dx = segment[2] - x, dy = segment[3] - y;
  const double squared = dx * dx + dy * dy;
  const Range rows(std::min(y, y + dy) - reach, std::max(y, y + dy) + reach, walls.height);
  int64_t count = 0;
  for (int row = rows.first; row <= rows.last; ++row) {
    const double up = row + 0.5 - y;
    const double from = dy == 0 ? x : x + dx * std::clamp((up - reach) / dy, 0.0, 1.0);
    const double to = dy == 0 ? x + dx : x + dx * std::clamp((up + reach) / dy, 0.0, 1.0);
    const Range columns(std::min(from, to) - reach, std::max(from, to) + reach, walls.width);
    bool* line = dirty + static_cast<size_t>(row) * walls.width;
    for (int column = columns.first; column <= columns.last; ++column) {
      if (!line[column]) continue;
      const double right = column + 0.5 - x;
      const double t = squared == 0 ? 0 : std::clamp((right * dx + up * dy) / squared, 0.0, 1.0);
      const double off_x = right - t * dx, off_y = up - t * dy;
      const double off = off_x * off_x + off_y * off_y;
      if (off > reach * reach) continue;
      if (off > unshaded * unshaded && is_shaded(walls, x + t * dx, y + t * dy, off_x, off_y))
        continue;
      line[column] = false, ++count;
    }
  }
  return count;
}

}  // namespace achci::cover
