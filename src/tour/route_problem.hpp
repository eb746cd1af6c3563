#pragma once

#include <limits>
#include <vector>

#include "tour_problem.hpp"

namespace achci {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// What each call at a station costs. It is just over the rounding of the costs, so that a route
// does not call at one merely because it lies on the way.
constexpr double kCallCost = 2e-7;

// A tour under a mission's rules.
//
// A *job* is done by visiting one of its nodes: it is a single stop, or a group. A *station*
// refills the range, and station 0, the start, also unloads. A *route* begins with 0, holds a node
// of each job and any calls at stations, and ends with goal(). A *trip* runs from one station to
// the next.
struct RouteProblem : TourProblem {
  std::vector<std::vector<int>> jobs;
  std::vector<int> job_of;     // for each node, or -1. A precedence binds the jobs of its nodes.
  std::vector<int> stations;   // none, if the route may not return to the start
  std::vector<double> loads;   // for each node, as shares of the capacity
  std::vector<double> finish;  // the range that the last leg needs, by the node that it leaves
  double range;                // may be infinite
  double charge;               // the range of the first trip
  bool loaded;                 // whether any load is above 0
  bool symmetric;

  static constexpr double kCapacity = 1 + 1e-9;

  int goal() const { return open ? size - 1 : 0; }
  bool has_chargers() const { return stations.size() > 1; }
  // The same as cost(from, to), but read from the row of `to` where that is possible.
  double cost_into(int from, int to) const { return symmetric ? cost(to, from) : cost(from, to); }
};

}  // namespace achci
