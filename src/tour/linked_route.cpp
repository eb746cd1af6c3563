#include "linked_route.hpp"

#include <algorithm>

namespace achci {
namespace {
constexpr double kLeastGap = 1e-14;  // between ranks, which run from 0 to 1
}

LinkedRoute::LinkedRoute(const Problem& problem, const std::vector<int>& nodes)
    : problem_(problem),
      visits_(problem.size + 1),
      stops_(problem.clusters.size(), -1),
      last_stops_(stops_) {
  for (int node = 0; node < problem.size; ++node) visits_[node].node = node;
  visits_[end()].node = problem.goal();
  visits_[end()].rank = 1;
  visits_[0].aboard = problem.first_cargo;
  join(0, end());
  replace(0, end(), nodes);
  commit();
}

std::vector<int> LinkedRoute::nodes() const {
  std::vector<int> nodes;
  for (int id = 0; id >= 0; id = visits_[id].next) nodes.push_back(visits_[id].node);
  return nodes;
}

bool LinkedRoute::overloaded() const {
  return std::any_of(old_visits_.begin(), old_visits_.end(), [&](const auto& old) {
    return holds(old.first) && visits_[old.first].aboard > Problem::kCapacity;
  });
}

void LinkedRoute::insert(int stop, int after) {
  const double before = visits_[after].leg;
  const double added = problem_.cost_into(visits_[after].node, stop) +
                       problem_.cost(stop, visits_[visits_[after].next].node) - before;
  Visit& visit = edit(stop);
  visit.trip = visits_[after].trip, visit.run = visits_[after].run;
  visit.aboard = visits_[after].aboard;
  edit(visit.trip).range -= drain(stop, after, added);
  edit(visit.run).room -= problem_.loads[stop];
  link(stop, after);
  carry(stop, 1);
}

void LinkedRoute::remove(int stop) {
  const Visit& visit = visits_[stop];
  const int prev = visit.prev;
  const double both_legs = static_cast<double>(visits_[prev].leg) + visit.leg;
  last_stops_[problem_.cluster_of[stop]] = stop;
  carry(stop, -1);
  unlink(stop);
  edit(visit.trip).range += drain(stop, prev, both_legs - visits_[prev].leg);
  edit(visit.run).room += problem_.loads[stop];
}

int LinkedRoute::repeat_call(int id) {
  const int call = new_call(visits_[id].node), prev = visits_[id].prev;
  Visit& visit = edit(call);
  visit.trip = call, visit.range = problem_.range;
  visit.run = problem_.loaded && visit.node == 0 ? call : visits_[prev].run;
  visit.room = Problem::kCapacity, visit.aboard = visits_[id].aboard;
  link(call, prev);
  return call;
}

void LinkedRoute::drop_call(int id) { unlink(id); }

void LinkedRoute::replace(int first, int last, const std::vector<int>& nodes) {
  while (visits_[first].next != last) unlink(visits_[first].next);
  // Ranks come last, since halving the same gap for each node would soon use it up.
  int prev = first;
  for (size_t i = 1; i + 1 < nodes.size(); ++i) {
    const bool is_call = problem_.cluster_of[nodes[i]] < 0;
    const int id = is_call ? new_call(nodes[i]) : nodes[i];
    if (is_call) {
      cost_ += kCallCost;
    } else {
      set_stop(id, id);
    }
    join(prev, id);
    prev = id;
  }
  join(prev, last);
  spread_ranks(first, last);
  measure(first, last);
}

void LinkedRoute::commit() {
  old_visits_.clear(), old_stops_.clear();
  old_cost_ = cost_;
  ++change_;
}

void LinkedRoute::undo() {
  for (const auto& [id, visit] : old_visits_) visits_[id] = visit;
  for (auto old = old_stops_.rbegin(); old != old_stops_.rend(); ++old) {
    stops_[old->first] = old->second;
  }
  cost_ = old_cost_;
  commit();
}

LinkedRoute::Visit& LinkedRoute::edit(int id) {
  Visit& visit = visits_[id];
  if (visit.saved_in != change_) {
    old_visits_.emplace_back(id, visit);
    visit.saved_in = change_;
  }
  return visit;
}

void LinkedRoute::set_stop(int node, int stop) {
  const int cluster = problem_.cluster_of[node];
  old_stops_.emplace_back(cluster, stops_[cluster]);
  stops_[cluster] = stop;
}

// Puts on board, or with a `sign` of -1 takes off, the stop's load and those of its shipments whose
// other end is in the route.
void LinkedRoute::carry(int stop, double sign) {
  if (problem_.shipments.empty()) return;
  for (auto [pickup, drop_off, load] : problem_.shipments_at[problem_.cluster_of[stop]]) {
    const int first = visit_at(pickup), last = visit_at(drop_off);
    if (first < 0 || last < 0) continue;
    for (int id = first; id != last; id = visits_[id].next) edit(id).aboard += sign * load;
  }
  if (problem_.loads[stop] == 0) return;
  for (int id = stop; id != end() && visits_[id].node != 0; id = visits_[id].next) {
    edit(id).aboard += sign * problem_.loads[stop];
  }
}

int LinkedRoute::new_call(int node) {
  int id = end() + 1;
  while (id < ids() && holds(id)) ++id;
  if (id == ids()) visits_.emplace_back();
  edit(id).node = node;
  return id;
}

void LinkedRoute::join(int from, int to) {
  Visit& visit = edit(from);
  cost_ -= visit.leg;
  visit.next = to, visit.leg = problem_.cost(visit.node, visits_[to].node);
  cost_ += visit.leg;
  edit(to).prev = from;
}

void LinkedRoute::link(int id, int after) {
  const int next = visits_[after].next;
  join(after, id), join(id, next);
  if (is_stop(id)) {
    set_stop(id, id);
  } else {
    cost_ += kCallCost;
  }
  const double gap = (visits_[next].rank - visits_[after].rank) / 2;
  visits_[id].rank = visits_[after].rank + gap;
  if (gap < kLeastGap) spread_ranks(0, end());
}

void LinkedRoute::unlink(int id) {
  Visit& visit = edit(id);
  join(visit.prev, visit.next);
  cost_ -= visit.leg;
  visit.prev = -1, visit.leg = 0;
  if (is_stop(id)) {
    set_stop(id, -1);
  } else {
    cost_ -= kCallCost;
  }
}

void LinkedRoute::spread_ranks(int first, int last) {
  int legs = 0;
  for (int id = first; id != last; id = visits_[id].next) ++legs;
  const double gap = (visits_[last].rank - visits_[first].rank) / legs;
  if (gap < kLeastGap) return spread_ranks(0, end());
  for (int i = 1, id = visits_[first].next; id != last; ++i, id = visits_[id].next) {
    edit(id).rank = visits_[first].rank + i * gap;
  }
}

void LinkedRoute::measure(int first, int last) {
  int trip = first, run = visits_[first].run;
  double cargo = visits_[first].aboard, collected = 0;
  for (int id = first; id != last; id = visits_[id].next) {
    Visit& visit = edit(id);
    if (!is_stop(id)) {
      trip = id, visit.range = problem_.range;
      if (problem_.loaded && visit.node == 0) run = id, visit.room = Problem::kCapacity;
    }
    if (is_stop(id)) cargo += problem_.cargo_change[problem_.cluster_of[id]];
    collected = visit.node == 0 ? 0 : collected + problem_.loads[visit.node];
    if (!problem_.shipments.empty()) visit.aboard = cargo + collected;
    visit.trip = trip, visit.run = run;
    edit(trip).range -= visit.next == end() ? problem_.finish[visit.node] : visit.leg;
    edit(run).room -= problem_.loads[visit.node];
  }
  if (last == end()) edit(run).room -= problem_.loads[problem_.goal()];
}

}  // namespace achci
