#include "ruin_recreate.hpp"

#include <algorithm>
#include <limits>

#include "neighbours.hpp"

namespace achci {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
constexpr double kLeastGain = 1e-12;
constexpr int kNeighbours = 40;
constexpr int kLongestString = 20, kMostStrings = 4;
constexpr int kBlink = 50;  // one place in this many is overlooked

class Search {
 public:
  Search(const TourProblem& problem, double range, const std::vector<double>& reserve,
         Budget budget)
      : problem_(problem),
        range_(range),
        reserve_(reserve),
        budget_(budget),
        random_(budget.seed),
        stops_end_(problem.size - problem.open),
        earlier_(problem.size),
        later_(problem.size),
        places_(problem.size),
        out_(problem.size) {
    for (auto [before, after] : problem.precedences) {
      later_[before].push_back(after);
      earlier_[after].push_back(before);
    }
    neighbours_.resize(stops_end_);
    for (int stop = 1; stop < stops_end_; ++stop) {
      neighbours_[stop] = cheapest(1, stops_end_, stop, kNeighbours, [&](int other) {
        return std::min(problem.cost(stop, other), problem.cost(other, stop));
      });
    }
  }

  Improved run(std::vector<int> current, double first_heat) {
    tour_ = current;
    std::vector<int> best = current;
    double length = measure(), shortest = length;
    while (work_ < budget_.work) {
      if (budget_.deadline.passed()) return {best, true};
      tour_ = current;
      ruin();
      if (!recreate()) continue;
      const double candidate = measure();
      // Worse tours pass a threshold that falls to nothing, counted in mean legs.
      const double left = 1 - work_ / budget_.work;
      const double heat = first_heat * shortest / problem_.size * left * left;
      if (!in_range() || candidate > length + kLeastGain + heat * random_.fraction()) continue;
      current = tour_, length = candidate;
      if (length < shortest - kLeastGain) best = current, shortest = length;
    }
    return {best, false};
  }

 private:
  // What the leg into place i takes from its trip's range.
  double drain(int from, int to, size_t i) const {
    return i + 1 == tour_.size() ? reserve_[from] : problem_.cost(from, to);
  }

  // Returns the tour's cost, and brings legs_, places_ and trips_ up to date.
  double measure() {
    work_ += tour_.size();
    legs_.resize(tour_.size());
    trips_.clear();
    double total = 0;
    for (size_t i = 1; i < tour_.size(); ++i) {
      if (tour_[i - 1] == 0) trips_.push_back(0);
      total += legs_[i] = problem_.cost(tour_[i - 1], tour_[i]);
      trips_.back() += drain(tour_[i - 1], tour_[i], i);
      places_[tour_[i]] = i;
    }
    return total;
  }

  bool in_range() const { return *std::max_element(trips_.begin(), trips_.end()) <= range_; }

  void take_out(int stop) {
    if (stop == 0 || stop >= stops_end_ || out_[stop]) return;
    out_[stop] = true;
    removed_.push_back(stop);
  }

  void ruin() {
    for (size_t i = 0; i < tour_.size(); ++i) places_[tour_[i]] = i;
    const int seed = 1 + random_.below(stops_end_ - 1);
    const int longest = 1 + random_.below(kLongestString);
    int strings = 1 + random_.below(kMostStrings);
    for (size_t k = 0; strings > 0 && k <= neighbours_[seed].size(); ++k) {
      const int stop = k == 0 ? seed : neighbours_[seed][k - 1].node;
      if (out_[stop]) continue;
      const int count = 1 + random_.below(longest);
      const int first = std::max(0, places_[stop] - random_.below(count));
      const int last = std::min<int>(first + count, tour_.size());
      for (int i = first; i < last; ++i) take_out(tour_[i]);
      --strings;
    }
    // A stop can move past its partner only if both are out.
    if (!problem_.precedences.empty() && random_.below(2)) {
      for (size_t i = 0, count = removed_.size(); i < count; ++i) {
        for (const auto* partners : {&earlier_[removed_[i]], &later_[removed_[i]]}) {
          if (!partners->empty()) take_out((*partners)[random_.below(partners->size())]);
        }
      }
    }
    size_t kept = 1;
    for (size_t i = 1; i < tour_.size(); ++i) {
      const bool empty_trip = tour_[i] == 0 && tour_[kept - 1] == 0;
      if (!out_[tour_[i]] && !empty_trip) tour_[kept++] = tour_[i];
    }
    tour_.resize(kept);
    if (kept == 1) tour_.push_back(0);
  }

  bool recreate() {
    for (size_t i = removed_.size(); i > 1; --i)
      std::swap(removed_[i - 1], removed_[random_.below(i)]);
    if (const int order = random_.below(4); order < 2) {
      auto key = [&](int stop) { return problem_.cost(0, stop) * (order ? 1 : -1); };
      std::stable_sort(removed_.begin(), removed_.end(),
                       [&](int a, int b) { return key(a) < key(b); });
    }
    measure();
    bool placed = true;
    for (int stop : removed_) {
      placed = placed && insert(stop);
      out_[stop] = false;
    }
    removed_.clear();
    return placed;
  }

  // Calls visit(place) for the stops in the tour that `stop` is bound to, also by way of stops that
  // are out of it.
  template <class Visit>
  void bound_places(int stop, const std::vector<std::vector<int>>& rules, Visit visit) {
    if (rules[stop].empty()) return;
    pending_.assign(1, stop);
    for (size_t i = 0; i < pending_.size(); ++i) {
      work_ += rules[pending_[i]].size();
      for (int other : rules[pending_[i]]) {
        if (!out_[other]) {
          visit(places_[other]);
        } else if (std::find(pending_.begin(), pending_.end(), other) == pending_.end()) {
          pending_.push_back(other);
        }
      }
    }
  }

  bool insert(int stop) {
    const int end = tour_.size() - 1;
    int first = 1, last = end;  // the stop may go in front of these places
    bound_places(stop, earlier_, [&](int place) { first = std::max(first, place + 1); });
    bound_places(stop, later_, [&](int place) { last = std::min(last, place); });
    work_ += tour_.size();
    const bool limited = range_ != kNever;
    int trip = limited ? std::count(tour_.begin() + 1, tour_.begin() + first, 0) : 0;
    int best_place = 0, best_trip = 0;
    double least = kNever, best_drain = 0;
    for (int i = first; i <= last; trip += tour_[i++] == 0) {
      const double into = problem_.cost(tour_[i - 1], stop);
      const double added = into + problem_.cost(stop, tour_[i]) - legs_[i];
      // Overlooking a place now and then makes the same ruin lead to new tours.
      if (added >= least || (best_place && random_.below(kBlink) == 0)) continue;
      const double drained = into + drain(stop, tour_[i], i) - drain(tour_[i - 1], tour_[i], i);
      if (trips_[trip] + drained > range_) continue;
      least = added, best_place = i, best_trip = trip, best_drain = drained;
    }
    if (limited && problem_.cost(0, stop) + problem_.cost(stop, 0) < least &&
        add_trip(stop, first, last))
      return true;
    if (!best_place) return false;
    trips_[best_trip] += best_drain;
    tour_.insert(tour_.begin() + best_place, stop);
    legs_.insert(legs_.begin() + best_place, problem_.cost(tour_[best_place - 1], stop));
    legs_[best_place + 1] = problem_.cost(stop, tour_[best_place + 1]);
    if (!problem_.precedences.empty()) {
      for (size_t i = best_place; i < tour_.size(); ++i) places_[tour_[i]] = i;
    }
    return true;
  }

  // Gives the stop a trip of its own, between two others or at either end, if its rules allow.
  bool add_trip(int stop, int first, int last) {
    int place = first;
    while (place <= last && tour_[place - 1] != 0) ++place;
    if (place <= last) {
      tour_.insert(tour_.begin() + place, {stop, 0});
    } else if (last + 1 == static_cast<int>(tour_.size())) {
      tour_.insert(tour_.begin() + last, {0, stop});
    } else {
      return false;
    }
    measure();
    return true;
  }

  const TourProblem& problem_;
  const double range_;
  const std::vector<double>& reserve_;
  Budget budget_;
  Random random_;
  const int stops_end_;  // the nodes from 1 up to here may move
  std::vector<std::vector<int>> earlier_, later_;
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<int> tour_, places_, removed_, pending_;
  std::vector<uint8_t> out_;
  std::vector<double> legs_;   // the cost of the leg into each place
  std::vector<double> trips_;  // the range that each trip takes
  double work_ = 0;
};

}  // namespace

Improved ruin_recreate(const TourProblem& problem, std::vector<int> tour, double range,
                       const std::vector<double>& reserve, double heat, Budget budget) {
  if (problem.size - problem.open < 3) return {tour, false};
  return Search(problem, range, reserve, budget).run(std::move(tour), heat);
}

}  // namespace achci
