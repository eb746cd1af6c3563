#pragma once

#include <vector>

#include "route_problem.hpp"

namespace achci {

// The steps of a dynamic programme over routes. A *label* is a way to get to a node. It is kept
// unless another way there, with the same jobs done, is as good in cost, range and room.
class Labels {
 public:
  using Ids = std::vector<int>;

  explicit Labels(const RouteProblem& problem)
      : problem_(problem), at_station_(problem.stations.size()) {}

  // Forgets all labels, and returns the one that stands at `node`, empty, with `range` left.
  Ids begin(int node, double range);
  // Adds to `into` the best ways from the labels `from` to `node`: about `width` at the most.
  void extend(const Ids& from, int node, size_t width, Ids& into);
  // Adds to `ids` the best ways from them to each station, also by way of other stations.
  void call_at_stations(Ids& ids, size_t width);
  // The nodes of the cheapest way from the beginning over one of `from` to `node`, or none.
  // `ends_route` tells the route's end from a call at a station.
  std::vector<int> finish(const Ids& from, int node, bool ends_route) const;

  double work() const { return work_; }

 private:
  struct Label {
    double cost, range, room;
    int node, parent;

    bool beats(const Label& other) const {
      return cost <= other.cost && range >= other.range && room >= other.room;
    }
  };

  void keep_unbeaten();
  void offer_to_station(size_t station, const Label& label, size_t width);

  const RouteProblem& problem_;
  std::vector<Label> labels_, candidates_;
  std::vector<Ids> at_station_;
  std::vector<bool> beaten_;  // for the labels that call_at_stations is making
  size_t first_call_ = 0;     // the first of those
  double work_ = 0;
};

}  // namespace achci
