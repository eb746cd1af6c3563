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
  Search(const TourProblem& problem, Budget budget)
      : problem_(problem),
        budget_(budget),
        random_(budget.seed),
        stops_end_(problem.size - problem.open),
        places_(problem.size),
        out_(problem.size) {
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
      recreate();
      const double candidate = measure();
      // Worse tours pass a threshold that falls to nothing, counted in mean legs.
      const double left = 1 - work_ / budget_.work;
      const double heat = first_heat * shortest / problem_.size * left * left;
      if (candidate > length + kLeastGain + heat * random_.fraction()) continue;
      current = tour_, length = candidate;
      if (length < shortest - kLeastGain) best = current, shortest = length;
    }
    return {best, false};
  }

 private:
  // Returns the tour's cost, and brings legs_ up to date.
  double measure() {
    work_ += tour_.size();
    legs_.resize(tour_.size());
    double total = 0;
    for (size_t i = 1; i < tour_.size(); ++i) {
      total += legs_[i] = problem_.cost(tour_[i - 1], tour_[i]);
    }
    return total;
  }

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
    auto is_out = [&](int node) { return out_[node]; };
    tour_.erase(std::remove_if(tour_.begin(), tour_.end(), is_out), tour_.end());
  }

  void recreate() {
    for (size_t i = removed_.size(); i > 1; --i)
      std::swap(removed_[i - 1], removed_[random_.below(i)]);
    if (const int order = random_.below(4); order < 2) {
      auto key = [&](int stop) { return problem_.cost(0, stop) * (order ? 1 : -1); };
      std::stable_sort(removed_.begin(), removed_.end(),
                       [&](int a, int b) { return key(a) < key(b); });
    }
    measure();
    for (int stop : removed_) insert(stop);
    removed_.clear();
  }

  void insert(int stop) {
    work_ += tour_.size();
    int best_place = 0;
    double least = kNever;
    for (size_t i = 1; i < tour_.size(); ++i) {
      const double added =
          problem_.cost(tour_[i - 1], stop) + problem_.cost(stop, tour_[i]) - legs_[i];
      // Overlooking a place now and then makes the same ruin lead to new tours.
      if (added >= least || (best_place && random_.below(kBlink) == 0)) continue;
      least = added, best_place = i;
    }
    tour_.insert(tour_.begin() + best_place, stop);
    legs_.insert(legs_.begin() + best_place, problem_.cost(tour_[best_place - 1], stop));
    legs_[best_place + 1] = problem_.cost(stop, tour_[best_place + 1]);
    out_[stop] = false;
  }

  const TourProblem& problem_;
  Budget budget_;
  Random random_;
  const int stops_end_;  // the nodes from 1 up to here may move
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<int> tour_, places_, removed_;
  std::vector<uint8_t> out_;
  std::vector<double> legs_;  // the cost of the leg into each place
  double work_ = 0;
};

}  // namespace

Improved ruin_recreate(const TourProblem& problem, std::vector<int> tour, double heat,
                       Budget budget) {
  if (problem.size - problem.open < 3) return {tour, false};
  return Search(problem, budget).run(std::move(tour), heat);
}

}  // namespace achci
