#pragma once

#include <vector>

#include "obstacles.hpp"
#include "terrain.hpp"

namespace achci {

// Whether a straight line keeps clear of blocked cells, and obeys every one-way cell it touches.
bool line_is_clear(const Terrain& terrain, Point from, Point to);

// The weighted length of `line`, up to each of its points.
std::vector<double> costs_along(const Terrain& terrain, const Polyline& line);

// Whether `chord` is clear, and costs no more than the stretch that it would replace.
bool is_shortcut(const Terrain& terrain, Segment chord, double replaced_cost);

// The line through `cells` that begins at `from` in the first and ends at `to` in the last.
Polyline through_cells(const Terrain& terrain, const std::vector<Cell>& cells, Point from,
                       Point to);

// Replaces stretches of `line` by shortcuts that cross no edge of a keep-out.
Polyline pulled_taut(const Terrain& terrain, const Obstacles& obstacles, Polyline line);

// `line` without repeated points, and without those that lie on a straight stretch.
Polyline bends_of(const Polyline& line);

// Which of `count` points to keep, in ascending order. From each, it goes to one as far along as a
// doubling search can find for which can_cut(earlier, later) holds. Backwards, it starts from the
// end, which moves the bends that a forward pass left past a corner.
template <class CanCut>
std::vector<size_t> shortcuts(size_t count, bool backwards, CanCut can_cut) {
  const size_t last = count - 1;
  auto cuts = [&](size_t i, size_t j) {
    return backwards ? can_cut(last - j, last - i) : can_cut(i, j);
  };
  std::vector<size_t> kept = {0};
  for (size_t i = 0; i < last; i = kept.back()) {
    size_t good = i + 1, bad = last + 1;
    // A miss near by does not rule out a hit farther on, so a few are forgiven.
    for (size_t step = 2, misses = 0; misses < 3; step *= 2) {
      const size_t j = std::min(i + step, last);
      if (j > good && cuts(i, j)) {
        good = j, bad = last + 1, misses = 0;
      } else if (misses++ == 0) {
        bad = j;
      }
      if (j == last) break;
    }
    while (bad > good + 1) {
      const size_t middle = (good + bad) / 2;
      (cuts(i, middle) ? good : bad) = middle;
    }
    kept.push_back(good);
  }
  if (backwards) {
    std::reverse(kept.begin(), kept.end());
    for (size_t& index : kept) index = last - index;
  }
  return kept;
}

}  // namespace achci
