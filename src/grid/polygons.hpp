#pragma once

#include <cstring>

#include "geometry.hpp"

namespace achci {

// Marks the whole-numbered points of a box that lie inside a polygon, by the even-odd rule.
// `inside` has a row for each y from `bottom` up to `top`, and a column for each x from `left` up
// to `right`.
inline void fill_polygon(const Polyline& corners, int left, int bottom, int right, int top,
                         bool* inside) {
  const size_t width = right - left;
  bool* const end = inside + width * (top - bottom);
  std::fill(inside, end, false);
  auto ceiling = [](double value, int low, int high) {
    return static_cast<int>(std::clamp<double>(std::ceil(value), low, high));
  };
  // Each edge flips the first point beyond it in each row that it crosses.
  for (size_t i = 0; i < corners.size(); ++i) {
    Point low = corners[i], high = corners[(i + 1) % corners.size()];
    if (low.y > high.y) std::swap(low, high);
    for (int y = ceiling(low.y, bottom, top), last = ceiling(high.y, bottom, top); y < last; ++y) {
      const double crossing = low.x + (y - low.y) / (high.y - low.y) * (high.x - low.x);
      const int x = ceiling(crossing, left, right);
      if (x < right) inside[(y - bottom) * width + x - left] ^= true;
    }
  }
  auto next_flip = [](bool* from, bool* to) {
    void* found = std::memchr(from, true, to - from);
    return found ? static_cast<bool*>(found) : to;
  };
  for (bool* row = inside; row != end; row += width) {
    for (bool* enter = next_flip(row, row + width); enter != row + width;) {
      bool* leave = next_flip(enter + 1, row + width);
      std::fill(enter, leave, true);
      if (leave != row + width) *leave = false;
      enter = next_flip(leave, row + width);
    }
  }
}

}  // namespace achci
