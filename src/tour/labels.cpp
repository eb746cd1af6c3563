#include "labels.hpp"

#include <algorithm>
#include <cstdint>
#include <tuple>

namespace achci {

std::vector<int> Labels::cut(const std::vector<int>& clusters, const Deadline& deadline) {
  // Each label is offered to every station.
  begin(0, problem_.first_cargo,
        std::clamp<size_t>(2048 / (problem_.stations.size() + 1), 16, 256));
  for (int cluster : clusters) {
    if (deadline.passed()) return {};
    visit(problem_.clusters[cluster].data(), problem_.clusters[cluster].size());
  }
  return finish(problem_.goal(), true);
}

// Held and Karp's programme, with labels in the place of single costs. Bit i of a set is cluster i.
std::vector<int> Labels::optimum(double work, const Deadline& deadline) {
  const size_t count = problem_.clusters.size();
  std::vector<size_t> awaited(count);
  for (auto [before, after] : problem_.precedences) {
    awaited[problem_.cluster_of[after]] |= size_t{1} << problem_.cluster_of[before];
  }
  begin(0, problem_.first_cargo, SIZE_MAX);
  std::vector<Ids> ways(size_t{1} << count);
  ways[0] = ways_;
  for (size_t set = 1; set < ways.size(); ++set) {
    cargo_ = problem_.first_cargo;
    for (size_t cluster = 0; cluster < count; ++cluster) {
      if (set >> cluster & 1) cargo_ += problem_.cargo_change[cluster];
    }
    for (size_t cluster = 0; cluster < count; ++cluster) {
      const size_t before = set & ~(size_t{1} << cluster);
      if (before == set || (awaited[cluster] & ~before)) continue;
      for (int node : problem_.clusters[cluster]) {
        if (work_ > work || deadline.passed()) return {};
        extend(ways[before], node, width_, ways[set]);
      }
    }
    call_at_stations(ways[set]);
  }
  ways_ = ways.back();
  return finish(problem_.goal(), true);
}

void Labels::begin(int node, double cargo, size_t width) {
  labels_.assign(1, {0, problem_.range, Problem::kCapacity, node, -1});
  ways_.assign(1, 0), width_ = width, cargo_ = cargo;
  call_at_stations(ways_);
}

void Labels::visit(const int* nodes, size_t count) {
  cargo_ += problem_.cargo_change[problem_.cluster_of[nodes[0]]];
  next_ways_.clear();
  for (size_t i = 0; i < count; ++i) {
    extend(ways_, nodes[i], std::max<size_t>(2, width_ / count), next_ways_);
  }
  call_at_stations(next_ways_);
  ways_.swap(next_ways_);
}

// Adds to `into` the best ways from the labels `from` to `node`: about `width` at the most.
void Labels::extend(const Ids& from, int node, size_t width, Ids& into) {
  work_ += from.size();
  candidates_.clear();
  Label cheapest{kInfinity, 0, 0, node, -1};
  for (int id : from) {
    const Label& last = labels_[id];
    const double leg = problem_.cost(last.node, node);
    const Label next{last.cost + leg, last.range - leg, last.room - problem_.loads[node], node, id};
    if (next.range < 0 || next.room < cargo_ || cheapest.beats(next)) continue;
    if (next.cost < cheapest.cost) cheapest = next;
    candidates_.push_back(next);
  }
  keep_unbeaten();

  // Of too many, an even sample stays. So does the one with most range, which is sure to get on.
  const size_t step = 1 + candidates_.size() / width;
  auto less_range = [](const Label& a, const Label& b) { return a.range < b.range; };
  const size_t fullest =
      std::max_element(candidates_.begin(), candidates_.end(), less_range) - candidates_.begin();
  for (size_t i = 0; i < candidates_.size(); ++i) {
    if (step > 1 && i % step != 0 && i != fullest) continue;
    into.push_back(labels_.size());
    labels_.push_back(candidates_[i]);
  }
}

void Labels::keep_unbeaten() {
  std::sort(candidates_.begin(), candidates_.end(), [](const Label& a, const Label& b) {
    return std::tie(a.cost, b.range, b.room, a.parent) <
           std::tie(b.cost, a.range, a.room, b.parent);
  });
  work_ += 2 * candidates_.size();
  size_t kept = 0;
  double most_range = -1, most_room = -1;
  for (const Label& label : candidates_) {
    if (label.range <= most_range && label.room <= most_room) {
      size_t rival = kept;
      while (rival > 0 && !candidates_[rival - 1].beats(label)) --rival;
      work_ += (kept - rival) / 4;
      if (rival > 0) continue;
    }
    most_range = std::max(most_range, label.range);
    most_room = std::max(most_room, label.room);
    candidates_[kept++] = label;
  }
  candidates_.resize(kept);
}

// Adds to `ids` the best ways from them to each station, also by way of other stations.
void Labels::call_at_stations(Ids& ids) {
  const auto& stations = problem_.stations;
  auto go_on_from = [&](int id) {
    const Label last = labels_[id];
    work_ += stations.size();
    for (size_t k = 0; k < stations.size(); ++k) {
      const int node = stations[k];
      const double leg = problem_.cost(last.node, node);
      if (node == last.node || leg > last.range) continue;
      const double room = node == 0 ? Problem::kCapacity : last.room;
      offer_to_station(k, {last.cost + leg + kCallCost, problem_.range, room, node, id});
    }
  };
  first_call_ = labels_.size();
  beaten_.clear();
  for (int id : ids) go_on_from(id);
  for (size_t i = 0; i < beaten_.size(); ++i) {
    if (!beaten_[i]) go_on_from(first_call_ + i);
  }
  for (Ids& here : at_station_) {
    ids.insert(ids.end(), here.begin(), here.end());
    here.clear();
  }
}

void Labels::offer_to_station(size_t station, const Label& label) {
  Ids& here = at_station_[station];
  bool cheapest = true, roomiest = true;
  for (int id : here) {
    if (labels_[id].beats(label)) return;
    cheapest = cheapest && label.cost < labels_[id].cost;
    roomiest = roomiest && label.room > labels_[id].room;
  }
  work_ += here.size();
  if (here.size() * at_station_.size() >= width_ && !cheapest && !roomiest) return;
  size_t kept = 0;
  for (int id : here) {
    if (label.beats(labels_[id])) {
      beaten_[id - first_call_] = true;
    } else {
      here[kept++] = id;
    }
  }
  here.resize(kept);
  here.push_back(labels_.size());
  labels_.push_back(label);
  beaten_.push_back(false);
}

std::vector<int> Labels::finish(int node, bool ends_route) const {
  int best = -1;
  double least = kInfinity;
  for (int id : ways_) {
    const Label& last = labels_[id];
    const double leg = problem_.cost(last.node, node);
    const double needed = ends_route ? problem_.finish[last.node] : leg;
    if (needed <= last.range && problem_.loads[node] <= last.room && last.cost + leg < least) {
      best = id, least = last.cost + leg;
    }
  }
  if (best < 0) return {};
  std::vector<int> nodes{node};
  for (int id = best; id >= 0; id = labels_[id].parent) nodes.push_back(labels_[id].node);
  std::reverse(nodes.begin(), nodes.end());
  return nodes;
}

}  // namespace achci
