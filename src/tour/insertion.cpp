#include "insertion.hpp"

#include <algorithm>

namespace achci {
namespace {

// Stops in the route whose legs are tried. Under a range, the nearest trips are often full.
constexpr int kNear = 12, kNearWithRange = 24;
constexpr int kListed = 32;      // neighbours for each stop
constexpr int kMostCalls = 64;   // calls at stations whose legs are tried
constexpr int kMostWalked = 30;  // legs that are tried along the route, if no near one is allowed
constexpr size_t kMostMembers = 8;  // of a group, that are tried
constexpr int kBlink = 100;         // one place in this many is overlooked

}  // namespace

Inserter::Inserter(const Problem& problem, LinkedRoute& route, Random& random,
                   const Deadline& deadline)
    : problem_(problem),
      route_(route),
      random_(random),
      neighbours_(problem.size),
      earlier_(problem.clusters.size()),
      later_(problem.clusters.size()),
      is_pending_(problem.clusters.size()) {
  for (auto [before, after] : problem.precedences) {
    later_[problem.cluster_of[before]].push_back(problem.cluster_of[after]);
    earlier_[problem.cluster_of[after]].push_back(problem.cluster_of[before]);
  }
  // Of a group only one member is in the route, so the lists grow with the groups.
  const size_t listed = kListed * std::min<size_t>(4, problem.size / problem.clusters.size());
  for (int stop = 1; stop < problem.size && !deadline.passed(); ++stop) {
    if (problem.cluster_of[stop] < 0) continue;
    auto& list = neighbours_[stop] = cheapest(1, problem.size, stop, listed, [&](int other) {
      const int cluster = problem.cluster_of[other];
      if (cluster < 0 || cluster == problem.cluster_of[stop]) return kInfinity;
      return std::min(problem.cost(stop, other), problem.cost_into(other, stop));
    });
    while (!list.empty() && list.back().cost == kInfinity) list.pop_back();
  }
}

bool Inserter::insert(int cluster, Limits limits, double allowance) {
  limits_ = limits;
  for (const Shipment& each : problem_.shipments_at[cluster]) {
    if (route_.visit_at(each.pickup) < 0 && route_.visit_at(each.drop_off) < 0) {
      return insert_both(each, allowance);
    }
  }
  const Window window = window_for(cluster);
  first_ = window.first, last_ = window.last, best_ = {allowance};
  if (route_[first_].rank >= route_[last_].rank) return false;
  const auto& members = problem_.clusters[cluster];
  if (members.size() <= kMostMembers) {
    for (int stop : members) try_stop(stop);
  } else {
    try_stop(route_.last_stop_of(cluster));
    for (size_t i = 1; i < kMostMembers; ++i) try_stop(members[random_.below(members.size())]);
  }
  if (best_.stop < 0) return false;
  route_.insert(best_.stop, best_.own_trip ? route_.repeat_call(best_.visit) : best_.visit);
  return true;
}

// One walk along the route finds the best two legs: it keeps the best place for the pick-up since
// the robot was last too full.
bool Inserter::insert_both(const Shipment& shipment, double allowance) {
  const int from = problem_.cluster_of[shipment.pickup],
            to = problem_.cluster_of[shipment.drop_off];
  const int pickup = route_.last_stop_of(from), drop_off = route_.last_stop_of(to);
  const Window early = window_for(from), late = window_for(to);
  const double picks_until = route_[early.last].rank, drops_from = route_[late.first].rank;
  const double between = problem_.cost(pickup, drop_off), until = route_[late.last].rank;
  Place picked{kInfinity};
  int pickup_after = -1, drop_after = -1;
  for (int id = early.first; route_[id].rank < until; id = route_[id].next) {
    ++work_;
    if (!can_carry(shipment.load, id)) {
      picked = {kInfinity};
      continue;
    }
    const auto& visit = route_[id];
    const double range = limits_.range ? route_[visit.trip].range : kInfinity;
    auto offer = [&](double added, double drain, int first, int second) {
      if (added >= allowance || drain > range || !has_room(drop_off, id)) return;
      if (random_.below(kBlink) != 0) allowance = added, pickup_after = first, drop_after = second;
    };
    const bool may_drop = visit.rank >= drops_from;
    if (may_drop && picked.added < allowance) {
      const double added = added_by(drop_off, visit), both = picked.added + added;
      offer(both, route_[picked.visit].trip == visit.trip ? both : added, picked.visit, id);
    }
    if (visit.rank >= picks_until || !has_room(pickup, id)) continue;
    if (may_drop) {
      const double both = problem_.cost_into(visit.node, pickup) + between +
                          problem_.cost(drop_off, route_[visit.next].node) - visit.leg;
      offer(both, both, id, pickup);
    }
    if (const double added = added_by(pickup, visit); added < picked.added && added <= range) {
      picked = {added, pickup, id};
    }
  }
  if (pickup_after < 0) return false;
  route_.insert(pickup, pickup_after), route_.insert(drop_off, drop_after);
  return true;
}

// By the precedences, and by how far its shipments can be carried from their other ends.
Inserter::Window Inserter::window_for(int cluster) {
  int first = tightest_bound(cluster, false), last = tightest_bound(cluster, true);
  for (auto [pickup, drop_off, load] : problem_.shipments_at[cluster]) {
    if (int id = route_.visit_at(drop_off); id >= 0) {
      while (route_[id].rank > route_[first].rank && can_carry(load, route_[id].prev)) {
        id = route_[id].prev, ++work_;
      }
      if (route_[id].rank > route_[first].rank) first = id;
    } else if (id = route_.visit_at(pickup); id >= 0) {
      while (route_[id].rank < route_[last].rank && can_carry(load, id)) {
        id = route_[id].next, ++work_;
      }
      if (route_[id].rank < route_[last].rank) last = id;
    }
  }
  return {first, last};
}

// The first visit that must follow the cluster, or the last that must precede it. Rules also bind
// by way of clusters that are out of the route.
int Inserter::tightest_bound(int cluster, bool forward) {
  const auto& rules = forward ? later_ : earlier_;
  int bound = forward ? route_.end() : 0;
  if (rules[cluster].empty()) return bound;
  pending_.assign(1, cluster);
  for (size_t i = 0; i < pending_.size(); ++i) {
    work_ += rules[pending_[i]].size();
    for (int other : rules[pending_[i]]) {
      if (const int stop = route_.stop_of(other); stop >= 0) {
        if ((route_[stop].rank < route_[bound].rank) == forward) bound = stop;
      } else if (!is_pending_[other]) {
        is_pending_[other] = true;
        pending_.push_back(other);
      }
    }
  }
  for (int other : pending_) is_pending_[other] = false;
  return bound;
}

void Inserter::try_stop(int stop) {
  const double low = route_[first_].rank, high = route_[last_].rank;
  const int wanted = problem_.range < kInfinity ? kNearWithRange : kNear;
  int near = 0, seen = 0;
  for (auto [distance, id] : neighbours_[stop]) {
    ++seen;
    const auto& visit = route_[id];
    if (visit.prev < 0 || visit.rank < low || visit.rank > high || !has_room(stop, id)) continue;
    // A leg adds at least this if `id` is its nearer end. If not, it has been tried already.
    if (id != last_ && 2 * distance - visit.leg < best_.added) try_leg(stop, id);
    if (id != first_ && 2 * distance - route_[visit.prev].leg < best_.added) {
      try_leg(stop, visit.prev);
    }
    if (++near == wanted) break;
  }
  work_ += seen;
  try_leg(stop, first_), try_leg(stop, route_[last_].prev);
  if (!problem_.stations.empty()) {
    // Little is left to gain once a place adds hardly more than the way to the nearest neighbour.
    const auto& list = neighbours_[stop];
    if (best_.stop < 0 || list.empty() || best_.added > 1.5 * list[0].cost) try_stations(stop);
  } else if (near == 0 || !limits_.nearby) {
    int legs = limits_.nearby ? kMostWalked : problem_.size;
    for (int id = first_; legs > 0 && id != last_; --legs, id = route_[id].next) try_leg(stop, id);
  }
}

// The legs to and from stations are long, and pass stops that are near neither end.
void Inserter::try_stations(int stop) {
  const double low = route_[first_].rank, high = route_[last_].rank;
  const int first = route_.end() + 1, count = route_.ids() - first;
  const int tried = std::min<int>(count, kMostCalls);
  work_ += tried;
  for (int i = 0, id = first + random_.below(count); i < tried; ++i) {
    if (++id == route_.ids()) id = first;
    const auto& call = route_[id];
    if (call.prev < 0 || call.rank < low || call.rank > high) continue;
    try_leg(stop, id), try_leg(stop, call.prev), try_own_trip(stop, id);
  }
  if (!problem_.open && last_ == route_.end()) try_own_trip(stop, last_);
}

void Inserter::try_own_trip(int stop, int id) {
  const int station = route_[id].node;
  const double both_ways = problem_.cost_into(station, stop) + problem_.cost(stop, station);
  if (both_ways + kCallCost >= best_.added || (limits_.range && both_ways > problem_.range)) return;
  if (station == 0 || has_room(stop, id)) best_ = {both_ways + kCallCost, stop, id, true};
}

void Inserter::try_leg(int stop, int id) {
  if (!has_room(stop, id)) return;
  ++work_;
  const auto& from = route_[id];
  const double added = added_by(stop, from);
  if (added >= best_.added) return;
  if (limits_.range && route_.drain(stop, id, added) > route_[from.trip].range) return;
  // Overlooking a place now and then makes the same ruin lead to new routes.
  if (random_.below(kBlink) != 0) best_ = {added, stop, id, false};
}

}  // namespace achci
