#include "legs.hpp"

#include "band.hpp"
#include "detour.hpp"
#include "lines.hpp"

namespace achci {
namespace {

// On a long leg, a detour may be this share of it.
constexpr double kDetourShare = 0.2;
// Room is cheap if it costs this share of a leg, and what it adds to bends of one full turn.
constexpr double kCheapShare = 0.1, kFullTurn = 6.3;

double least_distance(const Obstacles& obstacles, const Polyline& line, double limit) {
  for (size_t i = 1; i < line.size(); ++i)
    limit = obstacles.distance({line[i - 1], line[i]}, limit);
  return limit;
}

// With the ample margin, unless that is dear, or leaves less than the wanted one would.
Band with_room(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin,
               const Polyline& line, bool is_taut) {
  Margin generous = margin;
  generous.wanted = margin.ample;
  const Band wide = with_margin(terrain, obstacles, generous, line, is_taut);
  if (margin.ample == margin.wanted) return wide;
  auto is_cheap_beside = [&](const Polyline& other) {
    return costs_along(terrain, wide.line).back() <=
           (1 + kCheapShare) * costs_along(terrain, other).back() +
               kFullTurn * (margin.ample - margin.wanted);
  };
  if (wide.narrowest >= margin.wanted - 2 * margin.tolerance && is_cheap_beside(line)) return wide;
  const Band plain = with_margin(terrain, obstacles, margin, line, is_taut);
  const double loss = least_distance(obstacles, plain.line, margin.wanted) -
                      least_distance(obstacles, wide.line, margin.wanted);
  return loss <= margin.tolerance && is_cheap_beside(plain.line) ? wide : plain;
}

// Half the width of the passage that a stop lies in, or `limit`.
double room_at(const Obstacles& obstacles, Point stop, double limit) {
  const auto [distance, wall] = obstacles.nearest(stop, limit);
  if (distance == 0 || distance == limit) return distance;
  return (limit + obstacles.nearest(wall + (stop - wall) * (limit / distance), limit).distance) / 2;
}

// Leaves out the bends that save next to nothing, where the margin does not need them.
Polyline with_fewer_bends(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin,
                          const Polyline& line) {
  if (margin.slack == 0) return line;
  const std::vector<double> cost_to = costs_along(terrain, line);
  auto can_cut = [&](size_t i, size_t j) {
    return obstacles.distance({line[i], line[j]}, margin.ample, margin.ample) == margin.ample &&
           is_shortcut(terrain, {line[i], line[j]}, cost_to[j] - cost_to[i] + margin.slack);
  };
  Polyline kept;
  for (size_t index : shortcuts(line.size(), false, can_cut)) kept.push_back(line[index]);
  return kept;
}

// A controller rounds each bend. At the edge of a one-way zone it would do so inside the zone and
// against it, so such a bend moves away from the zone, if there is room.
Polyline eased_at_one_ways(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin,
                           Polyline line) {
  if (!terrain.directed() || margin.detour == 0 || margin.wanted == margin.contact) return line;
  auto towards = [](Point from, Point to, double distance) {
    return from + (to - from) * std::min(distance / length(to - from), 1.0);
  };
  auto can_round = [&](Point before, Point bend, Point after, double share) {
    const double cut = 0.9 * share * margin.wanted;
    return line_is_clear(terrain, towards(bend, before, cut), towards(bend, after, cut));
  };
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    const Point before = line[i - 1], bend = line[i], after = line[i + 1];
    if (squared(bend - before) == 0 || squared(after - bend) == 0 ||
        can_round(before, bend, after, 1))
      continue;
    const double kept = least_distance(obstacles, {before, bend, after}, margin.wanted);
    // Along the line that it enters the zone on, or the one that it leaves on.
    const Point in = (bend - before) * (1 / length(bend - before));
    const Point out = (after - bend) * (1 / length(after - bend));
    for (Point shift : {out * -1, in, out * -0.5, in * 0.5}) {
      const Point moved = bend + shift * margin.wanted;
      if (terrain.on_passable_cell(moved) && line_is_clear(terrain, before, moved) &&
          line_is_clear(terrain, moved, after) && can_round(before, moved, after, length(shift)) &&
          least_distance(obstacles, {before, moved, after}, kept) >= kept) {
        line[i] = moved;
        break;
      }
    }
  }
  return line;
}

}  // namespace

Polyline drivable_leg(const Terrain& terrain, const Obstacles& obstacles, Margin margin,
                      const std::vector<Cell>& cells, Segment stops) {
  auto along = [&](const std::vector<Cell>& way) {
    return through_cells(terrain, way, stops.from, stops.to);
  };
  auto cost = [&](const Polyline& line) { return costs_along(terrain, line).back(); };

  auto drivable = [&](const Polyline& line, bool is_taut) {
    Band band = with_room(terrain, obstacles, margin, line, is_taut);
    const Polyline simple = with_fewer_bends(terrain, obstacles, margin, band.line);
    band.line = eased_at_one_ways(terrain, obstacles, margin, simple);
    return band;
  };

  const Polyline on_grid = along(cells);
  const Polyline taut = bends_of(pulled_taut(terrain, obstacles, on_grid));
  if (margin.wanted == 0) return taut;
  if (margin.detour > 0) margin.detour = std::max(margin.detour, kDetourShare * cost(on_grid));
  // No detour gives more room than the passages that the stops lie in.
  for (Point stop : {stops.from, stops.to}) {
    margin.roomy = std::clamp(room_at(obstacles, stop, margin.ample), margin.snug, margin.roomy);
  }
  const Band direct = drivable(taut, true);
  if (direct.penalty == 0) return direct.line;

  const double budget = cost(on_grid) + direct.penalty;
  const bool is_snug = direct.narrowest < margin.snug;
  const int stride = is_snug ? 1 : std::clamp((margin.roomy - margin.contact) / 2.5, 1.0, 16.0);
  const auto detour =
      find_detour(terrain, obstacles, margin, cells.front(), cells.back(), budget, stride);
  if (detour.empty() && !is_snug) return direct.line;
  // Pulled taut first, the line could jump back into the passage that it is to avoid.
  const Band other = drivable(bends_of(detour.empty() ? on_grid : along(detour)), false);
  const double gain = least_distance(obstacles, other.line, margin.tight) -
                      least_distance(obstacles, direct.line, margin.tight);
  if (std::abs(gain) > margin.tolerance) return gain > 0 ? other.line : direct.line;
  const bool better = cost(other.line) + other.penalty < cost(direct.line) + direct.penalty;
  const bool wider = other.narrowest > direct.narrowest + margin.tolerance;
  return better && (is_snug || wider) ? other.line : direct.line;
}

}  // namespace achci
