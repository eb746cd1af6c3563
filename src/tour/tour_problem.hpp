#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "../deadline.hpp"

namespace achci {

// What both local searches work on. Node 0 is the start. An open tour ends at node size - 1.
struct TourProblem {
  const float* costs;  // size x size, finite, scaled so that the largest allowed arc costs 1
  int size;
  bool open;
  std::vector<std::pair<int, int>> precedences;  // (before, after)

  double cost(int from, int to) const { return costs[static_cast<size_t>(from) * size + to]; }
};

// How long a search goes on: a count of its basic steps, so that it repeats exactly.
struct Budget {
  double work;
  uint64_t seed;
  const Deadline& deadline;
};

struct Improved {
  std::vector<int> tour;
  bool timed_out;
};

// SplitMix64. The standard distributions differ from one C++ library to the next.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}
  int below(size_t bound) { return static_cast<int>((next() >> 32) * bound >> 32); }
  double fraction() { return (next() >> 11) * 0x1p-53; }

 private:
  uint64_t next() {
    uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }

  uint64_t state_;
};

}  // namespace achci
