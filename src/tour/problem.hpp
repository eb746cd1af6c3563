#pragma once

#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

namespace achci {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// What each call at a station costs. It is just over the rounding of the costs, so that a route
// does not call at one merely because it lies on the way.
constexpr double kCallCost = 2e-7;

// On board from one node's cluster to another's. It may also begin at 0, or end at an open goal.
struct Shipment {
  int pickup, drop_off;
  double load;  // a share of the capacity
};

// What every search works on. Node 0 is the start. An open tour ends at node size - 1.
//
// A *cluster* is a single stop, or a group of which one is visited. A *station* refills the range,
// and station 0, the start, also unloads. A *route* begins with 0, holds a node of each cluster and
// any calls at stations, and ends with goal(). A *trip* runs from one station to the next.
struct Problem {
  const float* costs;  // size x size, finite, scaled so that the largest allowed arc costs 1
  int size;
  bool open, symmetric;
  std::vector<std::pair<int, int>> precedences;  // (before, after). Each binds its nodes' clusters.
  std::vector<std::vector<int>> clusters;
  std::vector<int> cluster_of;  // for each node, or -1
  std::vector<int> stations;    // none, if the route may not return to the start
  std::vector<double> loads;    // for each node, as shares of the capacity
  std::vector<double> finish;   // the range that the last leg needs, by the node that it leaves
  double range;                 // may be infinite
  bool loaded;                  // whether any load is above 0
  std::vector<Shipment> shipments{};
  std::vector<std::vector<Shipment>> shipments_at{};  // by cluster
  std::vector<double> cargo_change{};  // by cluster. *Cargo* is the shipments on board.
  double first_cargo = 0;

  static constexpr double kCapacity = 1 + 2e-7;  // loads may have been rounded to float32

  int goal() const { return open ? size - 1 : 0; }
  bool has_chargers() const { return stations.size() > 1; }
  double cost(int from, int to) const { return costs[static_cast<size_t>(from) * size + to]; }
  // The same as cost(from, to), but read from the row of `to` where that is possible.
  double cost_into(int from, int to) const { return symmetric ? cost(to, from) : cost(from, to); }
};

}  // namespace achci
