// The two local searches. Each takes a route that keeps the problem's rules, and returns the best
// that it finds.

#pragma once

#include <cstdint>
#include <vector>

#include "../deadline.hpp"
#include "problem.hpp"

namespace achci {

constexpr double kLeastGain = 1e-12;

// How long a search goes on: a count of its basic steps, so that it repeats exactly.
struct Budget {
  double work;
  uint64_t seed;
  const Deadline& deadline;
};

using Improved = std::pair<std::vector<int>, bool>;  // the route, and whether time ran out

// Chains of 3-opt moves, which include 2-opt and Or-opt, and then kicks. The route must hold every
// node once, so precedences are the only rule.
//
// Without `twins` the costs must be symmetric. With them, it searches the Jonker-Volgenant graph:
// node i, where arcs arrive, then its twin size + i, where they leave. Twins are never parted, so
// no stretch changes direction and every move is right for directed costs.
Improved lin_kernighan(const Problem& problem, const std::vector<int>& route, bool twins,
                       Budget budget);

// Takes out short strings of nearby stops and puts each back in its cheapest place (after
// Christiaens and Vanden Berghe, Transportation Science 54, 2020). It looks only at nearby places,
// so a step takes no longer on a long route.
//
// `heat` is the loss, in mean legs between stops, that a step may keep at first.
Improved ruin_recreate(const Problem& problem, const std::vector<int>& route, double heat,
                       Budget budget);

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
