#pragma once

#include <cstdint>
#include <vector>

#include "cells.hpp"

namespace achci::cover {

// What a sensor sees all round. The faces of the obstacles near it are drawn into a depth buffer
// over the directions, and each target is then looked up there.
class Sight {
 public:
  // The targets are the cells in every `stride`th row and column, and are numbered row by row.
  Sight(const Cells& opaque, double range, int stride)
      : opaque_(opaque), range_(range), stride_(stride), faces_(opaque.height) {
    depths_.resize(4 * static_cast<size_t>(kBinsPerCell * range + 1));
    for (int y = 0; y < opaque.height; ++y) {
      for (int x = 0; x < opaque.width; ++x) {
        if (opaque.at(x, y) &&
            (is_open(x - 1, y) || is_open(x + 1, y) || is_open(x, y - 1) || is_open(x, y + 1)))
          faces_[y].push_back(x);
      }
    }
  }

  // Adds to `runs` the first target, and one past the last, of each run along a row that is seen
  // from the centre of an open cell.
  void look(int x, int y, std::vector<int32_t>& runs) {
    const Range rows(y + 0.5 - range_, y + 0.5 + range_, opaque_.height);
    auto columns_of = [&](int row) {
      const double half = std::sqrt(std::max(range_ * range_ - squared(0, row - y), 0.0));
      return Range(x + 0.5 - half, x + 0.5 + half, opaque_.width);
    };
    std::fill(depths_.begin(), depths_.end(), INT64_MAX);
    for (int row = rows.first; row <= rows.last; ++row) {
      const Range columns = columns_of(row);
      auto face = std::lower_bound(faces_[row].begin(), faces_[row].end(), columns.first);
      for (; face != faces_[row].end() && *face <= columns.last; ++face) shade(*face - x, row - y);
    }
    for (int j = target_from(rows.first); j * stride_ <= rows.last; ++j) {
      const int row = j * stride_;
      const Range columns = columns_of(row);
      bool was_seen = false;
      for (int i = target_from(columns.first); i * stride_ <= columns.last; ++i) {
        const int dx = i * stride_ - x, dy = row - y;
        const bool seen = !opaque_.at(x + dx, row) && squared(dx, dy) < depths_[bin(dx, dy)];
        const int32_t target = j * target_from(opaque_.width) + i;
        if (seen && !was_seen) runs.insert(runs.end(), {target, target});
        if (seen) ++runs.back();
        was_seen = seen;
      }
    }
  }

 private:
  static constexpr double kBinsPerCell = 6;  // in a right angle, for each cell of the range

  static int64_t squared(int64_t dx, int64_t dy) { return dx * dx + dy * dy; }
  int target_from(int cell) const { return (cell + stride_ - 1) / stride_; }
  bool is_open(int x, int y) const {
    return x >= 0 && y >= 0 && x < opaque_.width && y < opaque_.height && !opaque_.at(x, y);
  }

  // Grows with the angle, and needs no function that rounds differently on another machine.
  size_t bin(double dx, double dy) const {
    if (dx == 0 && dy == 0) return 0;
    const double share = dx / (std::abs(dx) + std::abs(dy));
    const size_t index = (dy >= 0 ? 1 - share : 3 + share) * (depths_.size() / 4);
    return std::min(index, depths_.size() - 1);
  }

  // Between the two corners that bound the cell's square as the sensor sees it.
  void shade(int dx, int dy) {
    const int sx = (dx > 0) - (dx < 0), sy = (dy > 0) - (dy < 0);
    const size_t first = bin(dx + 0.5 * (sy ? sy : -sx), dy - 0.5 * (sx ? sx : sy));
    const size_t last = bin(dx - 0.5 * (sy ? sy : sx), dy + 0.5 * (sx ? sx : -sy));
    for (size_t i = first;; i = i + 1 == depths_.size() ? 0 : i + 1) {
      depths_[i] = std::min(depths_[i], squared(dx, dy));
      if (i == last) break;
    }
  }

  Cells opaque_;
  double range_;
  int stride_;
  std::vector<std::vector<int>> faces_;  // for each row, the opaque cells beside an open one
  std::vector<int64_t> depths_;          // squared
};

}  // namespace achci::cover
