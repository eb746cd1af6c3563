#include "detour.hpp"

#include <memory>
#include <queue>

namespace achci {
namespace {

constexpr size_t kMostExpansions = 2'000'000;  // past this, the detour is given up
constexpr double kLookAhead = 16;              // cells; what is seen spares the next ones a look

struct Visit {
  float cost = std::numeric_limits<float>::infinity();
  float distance = -1;  // from obstacles, at least; exact unless it is roomy
  uint8_t move = 0, steps = 0;
  bool done = false;
};

// Takes memory only for the parts of the map that a search touches.
class Visits {
 public:
  explicit Visits(size_t cells) : pages_(cells / kPage + 1) {}

  Visit& operator[](Cell cell) {
    auto& page = pages_[cell / kPage];
    if (!page) page = std::make_unique<Visit[]>(kPage);
    return page[cell % kPage];
  }

 private:
  static constexpr size_t kPage = 128;
  std::vector<std::unique_ptr<Visit[]>> pages_;
};

// A path may run anywhere in a cell. Where cells are large, that matters more than their centres.
double room_in(const Obstacles& obstacles, const Margin& margin, Point centre) {
  double room = obstacles.nearest(centre, margin.roomy + kLookAhead).distance;
  if (room >= margin.roomy || margin.contact > 2) return room;
  for (int move = 0; move < 8; ++move) {
    const Point rim = centre + Point{kMoveX[move] * 0.5, kMoveY[move] * 0.5};
    room = std::max(room, obstacles.nearest(rim, margin.roomy).distance);
  }
  return room;
}

}  // namespace

// A*. A move pays for each rise in the penalty, so a passage costs that of its narrowest place.
std::vector<Cell> find_detour(const Terrain& terrain, const Obstacles& obstacles,
                              const Margin& margin, Cell source, Cell target, double budget,
                              int stride) {
  Visits visits(terrain.size());
  for (Cell end : {source, target}) {
    visits[end].distance = room_in(obstacles, margin, terrain.centre(end));
  }
  const Point goal = terrain.centre(target);
  const double last_penalty = margin.penalty(visits[target].distance);
  budget += last_penalty;

  using Entry = std::pair<double, Cell>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<Entry>> open;
  visits[source].cost = 0;
  open.push({0, source});
  for (size_t expanded = 0; !open.empty() && open.top().second != target;) {
    const Cell cell = open.top().second;
    open.pop();
    Visit& here = visits[cell];
    if (here.done) continue;
    if (++expanded > kMostExpansions) return {};
    here.done = true;
    const Point centre = terrain.centre(cell);
    const double penalty_here = margin.penalty(here.distance);
    const int steps = octile(goal - centre) < 2 * stride ? 1 : stride;
    for (int move = 0; move < 8; ++move) {
      Cell next = cell;
      double way = 0;
      int made = 0;
      for (; made < steps && terrain.can_move(next, move); ++made, next += terrain.offset(move))
        way += terrain.move_cost(next, move);
      if (made < steps) continue;
      Visit& there = visits[next];
      if (there.done) continue;
      const Point point = centre + Point{kMoveX[move] * 1.0, kMoveY[move] * 1.0} * steps;
      if (there.distance < 0) {
        const double known = here.distance - kMoveLength[move] * steps;
        there.distance = known >= margin.roomy ? known : room_in(obstacles, margin, point);
      }
      const double penalty = margin.penalty(there.distance);
      const float cost = here.cost + way + std::max(penalty - penalty_here, 0.0);
      const double total = cost + octile(goal - point) + std::max(last_penalty - penalty, 0.0);
      if (cost >= there.cost || total >= budget) continue;
      there.cost = cost, there.move = move, there.steps = steps;
      open.push({total, next});
    }
  }
  if (open.empty()) return {};
  std::vector<Cell> cells = {target};
  while (cells.back() != source) {
    const Visit last = visits[cells.back()];
    for (int i = 0; i < last.steps; ++i) cells.push_back(cells.back() - terrain.offset(last.move));
  }
  std::reverse(cells.begin(), cells.end());
  return cells;
}

}  // namespace achci
