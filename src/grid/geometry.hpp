#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace achci {

// Grid coordinates, in cells from the outer corner of the unpadded grid.
struct Point {
  double x, y;
};
using Polyline = std::vector<Point>;

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double squared(Point a) { return dot(a, a); }
inline double length(Point a) { return std::sqrt(squared(a)); }

struct Segment {
  Point from, to;

  Point at(double share) const { return from + (to - from) * share; }
  // How far along, from 0 to 1, the segment comes nearest to `point`.
  double share_nearest(Point point) const {
    const double size = squared(to - from);
    return size == 0 ? 0 : std::clamp(dot(point - from, to - from) / size, 0.0, 1.0);
  }
  Point nearest(Point point) const { return at(share_nearest(point)); }
};

}  // namespace achci
