#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace achci::cover {

// A flag for each cell of a grid, row by row.
struct Cells {
  const bool* flags;
  int width, height;

  bool at(int x, int y) const { return flags[static_cast<size_t>(y) * width + x]; }
};

// The cells from `first` to `last`, among `count`, whose centres lie between two coordinates.
struct Range {
  int first, last;

  Range(double low, double high, int count)
      : first(std::clamp<double>(std::ceil(low - 0.5), 0, count)),
        last(std::clamp<double>(std::floor(high - 0.5), -1, count - 1)) {}
};

}  // namespace achci::cover
