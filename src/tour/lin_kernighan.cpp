#include <algorithm>
#include <array>
#include <deque>
#include <optional>

#include "candidates.hpp"
#include "cycle.hpp"
#include "cycle_costs.hpp"
#include "search.hpp"

namespace achci {
namespace {

constexpr int kDepth = 15;     // moves in a chain
constexpr int kSpan = 400;     // nodes between the edges of the widest kicks
constexpr int kHalvings = 5;   // how many widths of kick there are
constexpr double kHeat = 0.5;  // the loss that a kick may at first keep, in mean legs

template <bool kTwins>
class Search {
 public:
  Search(const Problem& problem, const std::vector<int>& route, Budget budget)
      : problem_(problem),
        n_(problem.size),
        costs_(problem),
        cycle_(cycle_of(route)),
        budget_(budget),
        random_(budget.seed),
        neighbours_(prepare_candidates(costs_, cycle_.nodes(), budget.deadline)),
        queued_(cycle_.size()) {}

  Improved run() {
    std::vector<int> best = cycle_.nodes();
    if (budget_.deadline.passed()) return {route(), true};  // the candidates may be incomplete
    double length = 0;
    for (int node : best) {
      wake(node);
      if (!costs_.fixed(node, cycle_.next(node, true)))
        length += costs_.plain(node, cycle_.next(node, true));
    }
    length -= descend();
    best = cycle_.nodes();
    double shortest = length;
    while (spent() < budget_.work && !out_of_time()) {
      cycle_.forget();
      const double loss = kick();
      const double change = loss - descend();
      const double heat = kHeat * shortest / n_ * (1 - spent() / budget_.work);
      if (change > kLeastGain + heat * random_.fraction()) {
        cycle_.undo_to(0);
        continue;
      }
      length += change;
      if (length < shortest - kLeastGain) shortest = length, best = cycle_.nodes();
    }
    cycle_ = Cycle(best);
    return {route(), timed_out_};
  }

 private:
  // Removes (t1, t2), (t3, t4) and (t5, t6), and adds (t2, t3), (t4, t5) and (t6, t1).
  // A 2-opt move has no t5, and closes from t4.
  struct Move {
    int t3 = -1, t4 = -1, t5 = -1, t6 = -1;
    double gain = -1e30;  // of the chain so far, before the closing edge is paid for
    bool closes = false;
  };

  std::vector<int> cycle_of(const std::vector<int>& route) const {
    std::vector<int> nodes;
    for (int i = 0; i < n_; ++i) {
      nodes.push_back(route[i]);
      if (kTwins) nodes.push_back(n_ + route[i]);
    }
    return nodes;
  }

  std::vector<int> route() {
    const bool forward = *valid_direction();
    std::vector<int> nodes;
    for (int i = 0, node = 0; i < cycle_.size(); ++i, node = cycle_.next(node, forward)) {
      if (node < n_) nodes.push_back(node);
    }
    if (!problem_.open) nodes.push_back(0);
    return nodes;
  }

  double spent() const { return work_ + cycle_.swaps() / 8.0; }
  bool out_of_time() {
    if (++polls_ % 32 == 0 && budget_.deadline.passed()) timed_out_ = true;
    return timed_out_;
  }

  // Which way round the array is a tour that keeps the precedences, if either is.
  std::optional<bool> valid_direction() {
    for (bool forward : {true, false}) {
      if (kTwins ? cycle_.next(0, forward) != n_ : cycle_.next(0, forward) == costs_.last())
        continue;
      auto kept = [&](std::pair<int, int> rule) {
        ++work_;
        return cycle_.steps(0, rule.first, forward) < cycle_.steps(0, rule.second, forward);
      };
      if (std::all_of(problem_.precedences.begin(), problem_.precedences.end(), kept))
        return forward;
    }
    return std::nullopt;
  }
  bool valid() { return problem_.precedences.empty() || valid_direction(); }

  void wake(int node) {
    if (!queued_[node]) queue_.push_back(node);
    queued_[node] = true;
  }

  // Tries chains from every woken node until none gains. Returns the gain.
  double descend() {
    double total = 0;
    // The bound on work matters only if rounding makes a round of moves look like a gain.
    while (!queue_.empty() && !out_of_time() && spent() < budget_.work + 1e5 * n_) {
      const int t1 = queue_.front();
      queue_.pop_front();
      queued_[t1] = false;
      for (bool forward : {true, false}) {
        const double gain = chain(t1, cycle_.next(t1, forward));
        total += gain;
        if (gain > 0) break;
      }
    }
    return total;
  }

  // Opens the edge (t1, t2) and makes moves until the cycle closes with a gain, or else undoes
  // them.
  double chain(int t1, int t2) {
    if (costs_.fixed(t1, t2)) return 0;
    const size_t mark = cycle_.mark();
    added_.clear();
    double gain = costs_(t1, t2);
    for (int depth = 0; depth < kDepth; ++depth) {
      const Move move = best_move(t1, t2, gain);
      if (move.t3 < 0 || (!move.closes && depth + 1 == kDepth)) break;
      apply(t1, t2, move);
      added_.emplace_back(t2, move.t3);
      if (move.t5 >= 0) added_.emplace_back(move.t4, move.t5);
      t2 = move.t5 < 0 ? move.t4 : move.t6;
      gain = move.gain;
      if (move.closes && valid()) {
        for (auto [a, b] : added_) wake(a), wake(b);
        wake(t1), wake(t2);
        return gain - costs_(t1, t2);
      }
    }
    cycle_.undo_to(mark);
    return 0;
  }

  bool removable(int a, int b) const {
    auto same = [&](std::pair<int, int> edge) {
      return edge == std::pair(a, b) || edge == std::pair(b, a);
    };
    return std::none_of(added_.begin(), added_.end(), same);
  }

  // The first move that closes with a gain, or else the one that leaves most to go on with.
  Move best_move(int t1, int t2, double gain) {
    const bool forward = cycle_.next(t1, true) == t2;
    const int after_t2 = cycle_.next(t2, forward);
    Move best;
    for (auto [cost23, t3] : neighbours_[t2]) {
      if (gain - cost23 <= kLeastGain) break;
      if (t3 == t1 || t3 == after_t2) continue;
      const int to_t3 = cycle_.steps(t2, t3, forward);
      // With t4 before t3 the cycle can be closed at once. With t4 after it, t2 to t3 has become a
      // loop of its own, which the third exchange has to break.
      for (bool loop : {false, true}) {
        const int t4 = cycle_.next(t3, loop == forward);
        if (costs_.fixed(t3, t4) || (loop && t4 == t1)) continue;
        const double gain2 = gain - cost23 + costs_(t3, t4);
        if (!loop && gain2 - costs_(t1, t4) > kLeastGain) return {t3, t4, -1, -1, gain2, true};
        const int beside_t4 = cycle_.next(t4, loop == forward);
        for (auto [cost45, t5] : neighbours_[t4]) {
          if (gain2 - cost45 <= kLeastGain) break;
          ++work_;
          if (t5 == t3 || t5 == beside_t4 || t5 == t1) continue;
          const bool inside = cycle_.steps(t2, t5, forward) < to_t3;
          if (loop && !inside) continue;
          for (bool onward : {true, false}) {
            if (loop ? !onward && t5 == t2 : onward != inside) continue;
            const int t6 = cycle_.next(t5, onward == forward);
            if (costs_.fixed(t5, t6)) continue;
            const double gain3 = gain2 - cost45 + costs_(t5, t6);
            if (gain3 - costs_(t1, t6) > kLeastGain) return {t3, t4, t5, t6, gain3, true};
            if (gain3 > best.gain && gain3 > neighbours_[t6][0].cost && removable(t5, t6) &&
                removable(t3, t4)) {
              best = {t3, t4, t5, t6, gain3, false};
            }
          }
        }
      }
    }
    return best;
  }

  void apply(int t1, int t2, const Move& move) {
    const int t3 = move.t3, t4 = move.t4, t5 = move.t5, t6 = move.t6;
    const bool forward = cycle_.next(t1, true) == t2;
    if (cycle_.next(t3, forward) != t4) {
      cycle_.exchange(t1, t2, t4, t3);
      if (t5 >= 0) cycle_.exchange(t1, t4, t6, t5);
    } else if (cycle_.next(t5, forward) == t6) {  // t2..t5 and t6..t3 change places
      cycle_.exchange(t1, t2, t3, t4);
      cycle_.exchange(t1, t3, t6, t5);
      cycle_.exchange(t3, t5, t2, t4);
    } else {  // t2..t6 and t5..t3 are each reversed
      cycle_.exchange(t1, t2, t6, t5);
      cycle_.exchange(t2, t5, t3, t4);
    }
  }

  // A double bridge on four edges, often close together along the tour. Returns its cost.
  double kick() {
    work_ += 40;
    std::array<int, 4> a, b;
    const int span = kSpan >> random_.below(kHalvings);
    int place = random_.below(cycle_.size());
    for (int& end : a) {
      place = (place + 1 + random_.below(span)) % cycle_.size();
      end = cycle_.nodes()[place];
      while (costs_.fixed(end, cycle_.next(end, true))) end = cycle_.next(end, true);
    }
    std::sort(a.begin(), a.end(), [&](int x, int y) { return cycle_.place(x) < cycle_.place(y); });
    if (std::adjacent_find(a.begin(), a.end()) != a.end()) return 0;
    for (int i = 0; i < 4; ++i) b[i] = cycle_.next(a[i], true);
    cycle_.exchange(a[0], b[0], a[3], b[3]);
    cycle_.exchange(a[0], a[3], b[2], a[2]);
    cycle_.exchange(a[3], a[2], b[1], a[1]);
    cycle_.exchange(a[2], a[1], b[0], b[3]);
    if (!valid()) {
      cycle_.undo_to(0);
      return 0;
    }
    double change = 0;
    for (int i = 0; i < 4; ++i) {
      change += costs_(a[i], b[(i + 2) % 4]) - costs_(a[i], b[i]);
      wake(a[i]), wake(b[i]);
    }
    return change;
  }

  const Problem& problem_;
  const int n_;
  CycleCosts<kTwins> costs_;
  Cycle cycle_;
  Budget budget_;
  Random random_;
  NeighbourLists neighbours_;
  std::deque<int> queue_;
  std::vector<uint8_t> queued_;
  std::vector<std::pair<int, int>> added_;  // by the current chain
  uint64_t work_ = 0, polls_ = 0;
  bool timed_out_ = false;
};

}  // namespace

Improved lin_kernighan(const Problem& problem, const std::vector<int>& route, bool twins,
                       Budget budget) {
  if (problem.size < 4) return {route, false};
  return twins ? Search<true>(problem, route, budget).run()
               : Search<false>(problem, route, budget).run();
}

}  // namespace achci
