#include "terrain.hpp"

#include <algorithm>
#include <stdexcept>

namespace achci {

Terrain::Terrain(int width, int height, const uint16_t* levels, std::vector<double> weights,
                 const uint8_t* forbidden)
    : stride_(width + 2), rows_(height + 2), weights_(std::move(weights)) {
  if (width < 1 || height < 1 || int64_t{stride_} * rows_ > kMaxCells) {
    throw std::invalid_argument("the grid is empty or too large");
  }
  for (double weight : weights_) {
    if (!(weight >= 1 && weight <= 1e6)) throw std::invalid_argument("a weight is not 1 to 1e6");
  }
  for (int move = 0; move < 8; ++move) offsets_[move] = kMoveY[move] * stride_ + kMoveX[move];
  levels_.resize(static_cast<size_t>(stride_) * rows_);
  if (forbidden) forbidden_.resize(size());
  for (int y = 0; y < height; ++y) {
    std::copy_n(levels + y * width, width, &levels_[at(0, y)]);
    if (forbidden) std::copy_n(forbidden + y * width, width, &forbidden_[at(0, y)]);
  }
  uint16_t highest = 0;
  uint32_t passable = 0;
  for (uint16_t level : levels_) {
    highest = std::max(highest, level);
    passable += level != 0;
  }
  passable_count_ = passable;
  if (highest >= weights_.size()) throw std::invalid_argument("a level has no weight");
}

bool Terrain::on_passable_cell(Point point) const {
  return point.x >= 0 && point.x < stride_ - 2 && point.y >= 0 && point.y < rows_ - 2 &&
         passable(at(static_cast<int>(point.x), static_cast<int>(point.y)));
}

Cell Terrain::passable_cell(Point point) const {
  if (!on_passable_cell(point)) throw std::invalid_argument("a point is not on a passable cell");
  return at(static_cast<int>(point.x), static_cast<int>(point.y));
}

double Terrain::cost_of(const std::vector<Cell>& cells) const {
  double cost = cells.empty() ? kInfinity : 0;
  for (size_t i = 1; i < cells.size(); ++i) {
    const auto move = std::find(offsets_.begin(), offsets_.end(), cells[i] - cells[i - 1]);
    cost += move_cost(cells[i - 1], move - offsets_.begin());
  }
  return cost;
}

void Terrain::flood(Cell source, bool backwards, bool* reached) const {
  std::vector<uint8_t> seen(size());
  auto leads_on = [&](Cell cell, int move) {
    const Cell next = cell + offset(move);
    if (seen[next] || !passable(next)) return false;
    return !directed() || (backwards ? can_move(next, turned(move, 4)) : can_move(cell, move));
  };
  auto near_one_way = [&](Cell first, Cell last) {
    uint8_t rules = 0;
    for (Cell row : {-stride_, 0, stride_}) {
      for (Cell cell = first + row - 1; cell <= last + row + 1; ++cell) rules |= forbidden_[cell];
    }
    return rules != 0;
  };
  std::vector<Cell> seeds = {source};
  while (!seeds.empty()) {
    Cell first = seeds.back(), last = first;
    seeds.pop_back();
    if (seen[first]) continue;
    while (leads_on(first, 4)) --first;
    while (leads_on(last, 0)) ++last;
    std::fill(&seen[first], &seen[last + 1], 1);
    for (int move : {2, 6, 1, 3, 5, 7}) {
      // Away from one-way cells, a diagonal reaches nothing that two straight moves do not. One
      // seed fills its whole run.
      if (move % 2 && !(directed() && near_one_way(first, last))) break;
      bool in_run = false;
      for (Cell cell = first; cell <= last; ++cell) {
        const bool open = leads_on(cell, move);
        const bool joined = in_run && (!directed() || leads_on(cell + offset(move) - 1, 0));
        if (open && !joined) seeds.push_back(cell + offset(move));
        in_run = open;
      }
    }
  }
  const int width = stride_ - 2;
  for (int y = 0; y < rows_ - 2; ++y) std::copy_n(&seen[at(0, y)], width, reached + y * width);
}

}  // namespace achci
