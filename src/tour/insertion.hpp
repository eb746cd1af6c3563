#pragma once

#include <vector>

#include "linked_route.hpp"
#include "neighbours.hpp"
#include "search.hpp"

namespace achci {

// Puts clusters back into a route, each at the cheapest place among the legs near it.
class Inserter {
 public:
  // The limits that an insertion respects. It always respects the precedences.
  struct Limits {
    bool range, room;
    bool nearby = true;  // or else, on a route without stations, every leg is tried
  };

  Inserter(const Problem& problem, LinkedRoute& route, Random& random, const Deadline& deadline);

  // Returns false if the cluster has no place that adds at most `allowance`. If the other end of
  // one of its shipments is out too, both go in together.
  bool insert(int cluster, Limits limits, double allowance);

  const std::vector<Neighbour>& neighbours(int stop) const { return neighbours_[stop]; }
  const std::vector<int>& earlier(int cluster) const { return earlier_[cluster]; }
  const std::vector<int>& later(int cluster) const { return later_[cluster]; }
  double work() const { return work_; }

 private:
  struct Place {
    double added;
    int stop = -1, visit = -1;  // the stop follows this visit,
    bool own_trip = false;      // or else gets a trip of its own in front of it
  };

  // A stop must follow the visit `first`, and precede `last`.
  struct Window {
    int first, last;
  };

  bool insert_both(const Shipment& shipment, double allowance);
  Window window_for(int cluster);
  int tightest_bound(int cluster, bool forward);
  void try_stop(int stop);
  void try_stations(int stop);
  void try_own_trip(int stop, int id);
  void try_leg(int stop, int id);
  double added_by(int stop, const LinkedRoute::Visit& from) const {
    return problem_.cost_into(from.node, stop) + problem_.cost(stop, route_[from.next].node) -
           from.leg;
  }
  bool can_carry(double load, int id) const {
    return (problem_.loaded && !limits_.room) || route_[id].aboard + load <= Problem::kCapacity;
  }
  bool has_room(int stop, int id) const {
    return !limits_.room || problem_.loads[stop] <= route_[route_[id].run].room;
  }

  const Problem& problem_;
  LinkedRoute& route_;
  Random& random_;
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<std::vector<int>> earlier_, later_;  // by cluster
  std::vector<int> pending_;
  std::vector<uint8_t> is_pending_;
  double work_ = 0;

  // Of the insertion under way, which must follow the visit `first_` and precede `last_`.
  Limits limits_{};
  int first_ = 0, last_ = 0;
  Place best_{};
};

}  // namespace achci
