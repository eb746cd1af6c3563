#pragma once

#include <cstdint>
#include <vector>

#include "terrain.hpp"

namespace achci {

// A set of cells, kept as bits by row and by column, to find the next one along a straight line 64
// cells at a time. It must hold the terrain's border.
class StopLines {
 public:
  template <class IsStop>
  StopLines(const Terrain& terrain, IsStop is_stop)
      : stride_(terrain.stride()),
        rows_(terrain.rows()),
        by_row_(terrain.size() / 64 + 1),
        by_column_(by_row_.size()) {
    for (int y = 0; y < rows_; ++y) {
      for (int x = 0; x < stride_; ++x) {
        if (is_stop(y * stride_ + x)) add(x, y);
      }
    }
  }

  void add(Cell cell) { add(cell % stride_, cell / stride_); }
  bool holds(Cell cell) const { return by_row_[cell / 64] >> cell % 64 & 1; }

  // The number of straight moves from (x, y) of the padded grid to the next cell of the set.
  int steps_to_stop(int x, int y, int move) const {
    const bool across = kMoveY[move] == 0;
    const uint64_t* words = across ? by_row_.data() : by_column_.data();
    const int from = across ? y * stride_ + x : x * rows_ + y;
    if (move < 4) {
      int word = (from + 1) / 64;
      uint64_t bits = words[word] & ~uint64_t{0} << (from + 1) % 64;
      while (!bits) bits = words[++word];
      return word * 64 + __builtin_ctzll(bits) - from;
    }
    int word = (from - 1) / 64;
    uint64_t bits = words[word] & ~uint64_t{0} >> (63 - (from - 1) % 64);
    while (!bits) bits = words[--word];
    return from - (word * 64 + 63 - __builtin_clzll(bits));
  }

 private:
  void add(int x, int y) {
    const int along_row = y * stride_ + x, along_column = x * rows_ + y;
    by_row_[along_row / 64] |= uint64_t{1} << along_row % 64;
    by_column_[along_column / 64] |= uint64_t{1} << along_column % 64;
  }

  int stride_, rows_;
  std::vector<uint64_t> by_row_, by_column_;
};

}  // namespace achci
