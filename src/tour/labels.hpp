#pragma once

#include <vector>

#include "../deadline.hpp"
#include "problem.hpp"

namespace achci {

// A dynamic programme over routes. A *label* is a way to get to a node. It is kept
// unless another way there, with the same clusters done, is as good in cost, range and room.
class Labels {
 public:
  static constexpr size_t kMostClusters = 12;

  explicit Labels(const Problem& problem)
      : problem_(problem), at_station_(problem.stations.size()) {}

  // The cheapest route that visits the clusters in this order: it chooses each one's node and the
  // calls at stations. Empty if there is no such route, or if the deadline has passed.
  std::vector<int> cut(const std::vector<int>& clusters, const Deadline& deadline);
  // The cheapest route of all, for up to kMostClusters. Empty if there is none, if the deadline has
  // passed, or if it would take more than `work`.
  std::vector<int> optimum(double work, const Deadline& deadline);

  // The steps of a cut. It begins at the station `node`, with only `cargo` on board. Where there
  // are over `width` ways to arrive at a stop, it follows a sample of them.
  void begin(int node, double cargo, size_t width);
  // Goes on to one of `count` nodes.
  void visit(const int* nodes, size_t count);
  // The nodes of the cheapest way on to `node`, or none. `ends_route` tells the route's end from a
  // call at a station.
  std::vector<int> finish(int node, bool ends_route) const;

  double work() const { return work_; }

 private:
  using Ids = std::vector<int>;

  struct Label {
    double cost, range, room;
    int node, parent;

    bool beats(const Label& other) const {
      return cost <= other.cost && range >= other.range && room >= other.room;
    }
  };

  void extend(const Ids& from, int node, size_t width, Ids& into);
  void keep_unbeaten();
  void call_at_stations(Ids& ids);
  void offer_to_station(size_t station, const Label& label);

  const Problem& problem_;
  std::vector<Label> labels_, candidates_;
  Ids ways_, next_ways_;
  size_t width_ = 0;
  double cargo_ = 0;  // on leaving the stop in hand. It takes the same room on every way there.
  std::vector<Ids> at_station_;
  std::vector<bool> beaten_;  // for the labels that call_at_stations is making
  size_t first_call_ = 0;     // the first of those
  double work_ = 0;
};

}  // namespace achci
