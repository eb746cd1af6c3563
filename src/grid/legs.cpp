#include "legs.hpp"

#include "band.hpp"
#include "detour.hpp"
#include "lines.hpp"

namespace achci {
namespace {

// On a long leg, a detour may be this share of it.
constexpr double kDetourShare = 0.2;

double least_distance(const Obstacles& obstacles, const Polyline& line, double limit) {
  for (size_t i = 1; i < line.size(); ++i)
    limit = obstacles.distance({line[i - 1], line[i]}, limit);
  return limit;
}

// Leaves out the bends that save next to nothing, where the margin does not need them.
Polyline with_fewer_bends(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin,
                          const Polyline& line) {
  if (margin.slack == 0) return line;
  const std::vector<double> cost_to = costs_along(terrain, line);
  auto can_cut = [&](size_t i, size_t j) {
    return obstacles.distance({line[i], line[j]}, margin.wanted) == margin.wanted &&
           is_shortcut(terrain, {line[i], line[j]}, cost_to[j] - cost_to[i] + margin.slack);
  };
  Polyline kept;
  for (size_t index : shortcuts(line.size(), false, can_cut)) kept.push_back(line[index]);
  return kept;
}

}  // namespace

Polyline drivable_leg(const Terrain& terrain, const Obstacles& obstacles, Margin margin,
                      const std::vector<Cell>& cells, Segment stops) {
  auto along = [&](const std::vector<Cell>& way) {
    return through_cells(terrain, way, stops.from, stops.to);
  };
  auto cost = [&](const Polyline& line) { return costs_along(terrain, line).back(); };

  auto drivable = [&](const Polyline& line, bool is_taut) {
    const Band band = with_margin(terrain, obstacles, margin, line, is_taut);
    return Band{with_fewer_bends(terrain, obstacles, margin, band.line), band.penalty};
  };

  const Polyline on_grid = along(cells);
  const Polyline taut = bends_of(pulled_taut(terrain, obstacles, on_grid));
  if (margin.wanted == 0) return taut;
  if (margin.detour > 0) margin.detour = std::max(margin.detour, kDetourShare * cost(on_grid));
  const Band direct = drivable(taut, true);
  if (direct.penalty == 0) return direct.line;

  const double budget = cost(on_grid) + direct.penalty;
  const auto detour = find_detour(terrain, obstacles, margin, cells.front(), cells.back(), budget);
  // Pulled taut first, the line could jump back into the passage that it is to avoid.
  const Band other = drivable(bends_of(detour.empty() ? on_grid : along(detour)), false);
  const double gain = least_distance(obstacles, other.line, margin.tight) -
                      least_distance(obstacles, direct.line, margin.tight);
  if (std::abs(gain) > margin.tolerance) return gain > 0 ? other.line : direct.line;
  const bool better = cost(other.line) + other.penalty < cost(direct.line) + direct.penalty;
  return better ? other.line : direct.line;
}

}  // namespace achci
