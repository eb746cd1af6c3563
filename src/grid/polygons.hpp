#pragma once

#include "geometry.hpp"

namespace achci {

// Marks the whole-numbered points of a box that lie inside a polygon, by the even-odd rule.
// `inside` has a row for each y from `bottom` up to `top`, and a column for each x from `left` up
// to `right`.
void fill_polygon(const Polyline& corners, int left, int bottom, int right, int top, bool* inside);

}  // namespace achci
