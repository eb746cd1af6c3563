#include <algorithm>

#include "insertion.hpp"
#include "labels.hpp"
#include "linked_route.hpp"
#include "search.hpp"

namespace achci {
namespace {

constexpr int kLongestString = 20, kLongestWithLoads = 10, kMostStrings = 4;
constexpr int kStopWork = 30;    // to take a stop out and link it in again
constexpr size_t kCutWidth = 8;  // labels for each stop
// The shares of the work that go into loose steps.
constexpr double kLoose = 0.05, kLooseWithChargers = 0.3;
constexpr double kFar = 0.6;  // and into those that try every leg

class Search {
 public:
  Search(const Problem& problem, const std::vector<int>& nodes, Budget budget)
      : problem_(problem),
        budget_(budget),
        random_(budget.seed),
        route_(problem, nodes),
        inserter_(problem, route_, random_, budget.deadline),
        labels_(problem) {}

  Improved run(double first_heat) {
    std::vector<int> best = route_.nodes();
    double least = route_.cost(), next_copy = 0;
    const double leg = usual_leg(best);
    bool timed_out = false;
    while (spent() < budget_.work && !(timed_out = budget_.deadline.passed())) {
      // Copying the route at every gain would take longer than finding the gains.
      if (route_.cost() < least - kLeastGain && spent() >= next_copy) {
        best = route_.nodes(), least = route_.cost(), next_copy = spent() + 10 * best.size();
      }
      // Worse routes pass a threshold that falls to almost nothing, counted in usual legs.
      const double left = 1 - spent() / budget_.work;
      const double heat = first_heat * leg * (left * left + 0.01);
      if (step(route_.cost() + kLeastGain + heat * random_.fraction())) {
        route_.commit();
      } else {
        route_.undo();
      }
    }
    return {route_.cost() < least - kLeastGain ? route_.nodes() : best, timed_out};
  }

 private:
  double spent() const { return work_ + inserter_.work() + labels_.work(); }

  // The mean cost from one stop to the next. Legs to stations are longer, and count for little.
  double usual_leg(const std::vector<int>& nodes) const {
    double total = 0, weights = 0;
    for (size_t i = 1; i < nodes.size(); ++i) {
      const bool of_stops =
          std::min(problem_.cluster_of[nodes[i - 1]], problem_.cluster_of[nodes[i]]) >= 0;
      const double weight = of_stops ? 1 : 0.02;
      total += weight * std::min(1.0, problem_.cost(nodes[i - 1], nodes[i]));
      weights += weight;
    }
    return total / weights;
  }

  // Returns whether the changed route keeps the rules, and costs at most `threshold`.
  bool step(double threshold) {
    removed_.clear(), changed_.clear();
    ruin();
    sort_removed();
    // Most steps leave the calls at stations where they are. A loose one overfills trips, and then
    // cuts them anew.
    const double loose_share = problem_.has_chargers() ? kLooseWithChargers : kLoose;
    if (!problem_.stations.empty() && loose_work_ < loose_share * spent()) {
      const double before = spent();
      const bool keep_room = problem_.has_chargers() && random_.below(2);
      const bool done = recreate({false, keep_room}, kInfinity) && cut_changed();
      loose_work_ += spent() - before;
      return done && holds_up(threshold);
    }
    // Under directed costs the best leg need not be a near one, so some steps try them all.
    const double before = spent();
    const bool nearby = !may_look_far_ || far_work_ > kFar * before;
    const bool done = recreate({true, problem_.loaded, nearby}, threshold);
    if (!nearby) far_work_ += spent() - before;
    return done && holds_up(threshold);
  }

  bool holds_up(double threshold) {
    return tidy() && route_.cost() <= threshold && !(shipping_ && route_.overloaded());
  }

  void ruin() {
    const auto& members = problem_.clusters[random_.below(problem_.clusters.size())];
    const int seed = members[random_.below(members.size())];
    const int longest =
        1 + random_.below(problem_.loaded || shipping_ ? kLongestWithLoads : kLongestString);
    // A group comes to the seed's surroundings only if it is taken out from where it is.
    const bool fetch_groups = random_.below(2) == 0;
    const bool one_for_each_trip = !problem_.stations.empty() && random_.below(4) != 0;
    int strings = 1 + random_.below(kMostStrings);
    ruined_trips_.clear();
    const auto& near = inserter_.neighbours(seed);
    for (size_t k = 0; strings > 0 && k <= near.size(); ++k) {
      const int node = k == 0 ? seed : near[k - 1].node;
      const int stop = route_.stop_of(problem_.cluster_of[node]);
      if (stop < 0 || (stop != node && !fetch_groups && k > 0)) continue;
      const int trip = route_[stop].trip;
      if (one_for_each_trip && std::count(ruined_trips_.begin(), ruined_trips_.end(), trip)) {
        continue;
      }
      ruined_trips_.push_back(trip);
      take_string(stop, 1 + random_.below(longest));
      --strings;
    }
    // A stop can move past its partner only if both are out.
    if (!problem_.precedences.empty() && random_.below(shipping_ ? 8 : 2)) {
      for (size_t i = 0, count = removed_.size(); i < count; ++i) {
        const int cluster = problem_.cluster_of[removed_[i]];
        for (const auto* partners : {&inserter_.earlier(cluster), &inserter_.later(cluster)}) {
          if (partners->empty()) continue;
          const int stop = route_.stop_of((*partners)[random_.below(partners->size())]);
          if (stop >= 0) take_out(stop);
        }
      }
    }
  }

  // Takes out up to `count` stops in a row around `stop`, at times with some spared among them.
  void take_string(int stop, int count) {
    const int spared = count > 1 && random_.below(2) == 0 ? 1 + random_.below(count) : 0;
    int first = stop, last = stop, length = 1;
    auto grow = [&](int& end, bool forward, int wanted) {
      while (length < wanted) {
        const int id = forward ? route_[end].next : route_[end].prev;
        if (!route_.is_stop(id)) break;
        end = id, ++length;
      }
    };
    grow(first, false, 1 + random_.below(count + spared));
    grow(last, true, count + spared);
    grow(first, false, count + spared);
    const int gap = spared ? 1 + random_.below(count - 1) : count;
    const int gap_end = gap + std::max(0, length - count);
    for (int i = 0, id = first; i < length; ++i) {
      const int next = route_[id].next;
      if (i < gap || i >= gap_end) take_out(id);
      id = next;
    }
  }

  void take_out(int stop) {
    work_ += kStopWork;
    if (changed_.empty() || changed_.back() != route_[stop].prev) {
      changed_.push_back(route_[stop].prev);
    }
    removed_.push_back(stop);
    route_.remove(stop);
  }

  // At random, or with the heaviest, the farthest or the nearest first.
  void sort_removed() {
    for (size_t i = removed_.size(); i > 1; --i) {
      std::swap(removed_[i - 1], removed_[random_.below(i)]);
    }
    auto sort_by = [&](auto key) {
      std::sort(removed_.begin(), removed_.end(),
                [&](int a, int b) { return std::pair(key(a), a) < std::pair(key(b), b); });
    };
    const int draw = random_.below(11);
    if (draw < 4 && problem_.loaded) sort_by([&](int stop) { return -problem_.loads[stop]; });
    if (draw == 4 || draw == 5) sort_by([&](int stop) { return -problem_.cost(0, stop); });
    if (draw == 6) sort_by([&](int stop) { return problem_.cost(0, stop); });
  }

  // Gives up as soon as the route costs more than `threshold`.
  bool recreate(Inserter::Limits limits, double threshold) {
    for (int last_stop : removed_) {
      const int cluster = problem_.cluster_of[last_stop];
      const bool is_out = route_.stop_of(cluster) < 0;
      if (is_out && !inserter_.insert(cluster, limits, threshold - route_.cost())) return false;
      // Two ends that went in together may yet overrun a trip.
      if (!limits.range || shipping_) changed_.push_back(route_.stop_of(cluster));
    }
    return true;
  }

  // Clears away the trips that have lost all their stops. Returns whether the others are in range,
  // which leaving out a stop can change where costs are not metric.
  bool tidy() {
    if (problem_.stations.empty()) return true;
    for (size_t i = 0; i < changed_.size(); ++i) {
      const int id = changed_[i];
      if (!route_.holds(id)) continue;
      const int next = route_[id].next;
      if (route_.is_stop(id) || route_.is_stop(next)) {
        const auto& visit = route_[id];
        if (std::min(route_[visit.trip].range, route_[visit.run].room) < -kLeastGain) return false;
      } else if (id != 0 && route_[id].node == route_[next].node) {
        route_.drop_call(id);
      } else if (!cut_around(id)) {
        return false;
      }
    }
    return true;
  }

  bool cut_changed() {
    auto earlier = [&](int a, int b) {
      return std::pair(route_[a].rank, a) < std::pair(route_[b].rank, b);
    };
    std::sort(changed_.begin(), changed_.end(), earlier);
    int done_until = 0;
    for (int id : changed_) {
      if (!route_.holds(id) || route_[id].rank < route_[done_until].rank) continue;
      if (!cut_around(id)) return false;
      done_until = cut_end_;
    }
    return true;
  }

  // Chooses the calls anew for the trip that leaves the visit `id`, and for one on either side.
  // With loads, whole runs take the place of trips.
  bool cut_around(int id) {
    const int first = boundary(boundary(id, false, false), false, true);
    const int last = boundary(boundary(route_[id].next, true, false), true, true);
    labels_.begin(route_[first].node, route_[first].aboard, kCutWidth);
    for (int stop = first; stop != last; stop = route_[stop].next) {
      if (!route_.is_stop(stop)) continue;
      if (budget_.deadline.passed()) return false;
      work_ += kStopWork;
      labels_.visit(&stop, 1);
    }
    const auto nodes = labels_.finish(route_[last].node, last == route_.end());
    if (nodes.empty()) return false;
    route_.replace(first, last, nodes);
    cut_end_ = last;
    return true;
  }

  // The nearest visit from `id` on at which a trip, or with loads a run, begins or ends.
  int boundary(int id, bool forward, bool past_a_stop) const {
    for (; id != (forward ? route_.end() : 0); id = forward ? route_[id].next : route_[id].prev) {
      if (route_.is_stop(id)) {
        past_a_stop = false;
      } else if (!past_a_stop && (!problem_.loaded || route_[id].node == 0)) {
        break;
      }
    }
    return id;
  }

  const Problem& problem_;
  Budget budget_;
  Random random_;
  LinkedRoute route_;
  Inserter inserter_;
  Labels labels_;
  std::vector<int> removed_, ruined_trips_;
  std::vector<int> changed_;  // visits whose leg to the next this step has changed
  const bool shipping_ = !problem_.shipments.empty();
  int cut_end_ = 0;  // of the stretch that was last cut anew
  double work_ = 0, loose_work_ = 0, far_work_ = 0;
  const bool may_look_far_ =
      !problem_.symmetric && problem_.stations.empty() && problem_.precedences.empty();
};

}  // namespace

Improved ruin_recreate(const Problem& problem, const std::vector<int>& route, double heat,
                       Budget budget) {
  if (problem.clusters.empty()) return {route, false};
  return Search(problem, route, budget).run(heat);
}

}  // namespace achci
