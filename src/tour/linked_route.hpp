#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "problem.hpp"

namespace achci {

// A route as a linked list of visits, whose changes since the last commit() can be undone.
//
// Visit 0 is the outset, and a stop's visit has the number of its node. Then come the route's end,
// and the calls at stations.
class LinkedRoute {
 public:
  struct Visit {
    int node = 0, prev = -1, next = -1;  // prev is -1 while the visit is not in the route
    int trip = 0;                        // the visit that last refilled the range, maybe this one
    int run = 0;                         // the visit that last unloaded, maybe this one
    float leg = 0;                       // the cost to the next
    double rank = 0;                     // grows along the route
    double range = 0, room = 0;          // left at the end of the trip or run that begins here
    double aboard = 0;                   // loads and cargo on leaving, if the problem has shipments
    uint64_t saved_in = 0;               // the last change that has its old state
  };

  LinkedRoute(const Problem& problem, const std::vector<int>& nodes);

  const Visit& operator[](int id) const { return visits_[id]; }
  int end() const { return problem_.size; }
  int ids() const { return visits_.size(); }
  bool holds(int id) const { return id == 0 || visits_[id].prev >= 0; }
  bool is_stop(int id) const { return id > 0 && id < end(); }
  int stop_of(int cluster) const { return stops_[cluster]; }  // -1 while the cluster is out
  int last_stop_of(int cluster) const { return last_stops_[cluster]; }  // while it is out
  // The visit at an end of a shipment, or -1 while it is out.
  int visit_at(int node) const {
    const int cluster = problem_.cluster_of[node];
    return cluster >= 0 ? stops_[cluster] : node == 0 ? 0 : end();
  }
  // Whether a change since the last commit() has put too much on board.
  bool overloaded() const;
  double cost() const { return cost_; }
  std::vector<int> nodes() const;

  // The range that it would take to visit `node` after the visit `id`, at a cost of `added`.
  double drain(int node, int id, double added) const {
    const Visit& from = visits_[id];
    if (from.next != end()) return added;
    return problem_.cost(from.node, node) + problem_.finish[node] - problem_.finish[from.node];
  }

  void insert(int stop, int after);
  void remove(int stop);
  // Puts an empty trip in front of a call at a station, and returns the visit that begins it.
  int repeat_call(int id);
  // Takes out a call that another at the same station follows.
  void drop_call(int id);
  // Makes `nodes` the way from visit `first` to `last`, both included. Each must begin a trip, and
  // with loads a run, or be the end.
  void replace(int first, int last, const std::vector<int>& nodes);

  void commit();
  void undo();

 private:
  Visit& edit(int id);
  void set_stop(int node, int stop);
  void carry(int stop, double sign);
  int new_call(int node);
  void join(int from, int to);
  void link(int id, int after);
  void unlink(int id);
  void spread_ranks(int first, int last);
  void measure(int first, int last);

  const Problem& problem_;
  std::vector<Visit> visits_;
  std::vector<int> stops_, last_stops_;
  std::vector<std::pair<int, Visit>> old_visits_;
  std::vector<std::pair<int, int>> old_stops_;
  double cost_ = 0, old_cost_ = 0;
  uint64_t change_ = 1;
};

}  // namespace achci
