#include "lin_kernighan.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <deque>
#include <optional>

#include "cycle.hpp"
#include "neighbours.hpp"

namespace achci {
namespace {

double P(const char* name, double fallback) { const char* v = getenv(name); return v ? atof(v) : fallback; }

constexpr double kLeastGain = 1e-12;

template <bool kTwins>
class Search {
 public:
  const int kNeighbours = P("K", 5), kDepth = P("DEPTH", 10), kWalk = P("WALK", 10), kAlpha = P("ALPHA", 0), kSpan = P("SPAN", 0), kKick = P("KICK", 0);
  const double kHeat = P("HEAT", 0);

  Search(const TourProblem& problem, std::vector<int> tour, Budget budget)
      : problem_(problem),
        n_(problem.size),
        cycle_(std::move(tour)),
        budget_(budget),
        random_(budget.seed),
        queued_(cycle_.size()),
        last_(problem.open ? cycle_.size() - 1 : -1) {
    for (int node = 0; node < cycle_.size(); ++node) {
      const int first = kTwins && node < n_ ? n_ : 0;
      neighbours_.push_back(cheapest(first, first + n_, first + node % n_, kNeighbours,
                                     [&](int other) { return cost(node, other); }));
    }
    if (kAlpha && !kTwins) add_alpha();
  }

  void add_alpha() {
    int n = n_;
    std::vector<int> dad(n, 0), order; std::vector<float> key(n, 1e30f); std::vector<char> in(n, 0);
    int cur = 0; in[0] = 1; order.push_back(0);
    for (int k = 1; k < n; ++k) { int best = -1; 
      for (int j = 0; j < n; ++j) if (!in[j]) { float c = cost(cur, j); if (c < key[j]) key[j] = c, dad[j] = cur; if (best < 0 || key[j] < key[best]) best = j; }
      in[cur = best] = 1; order.push_back(cur); }
    std::vector<float> beta(n); std::vector<int> mark(n, -1);
    for (int i = 0; i < n; ++i) {
      beta[i] = 0; mark[i] = i;
      for (int k = i; k != 0; k = dad[k]) { beta[dad[k]] = std::max(beta[k], key[k]); mark[dad[k]] = i; }
      for (int j : order) if (mark[j] != i) beta[j] = std::max(beta[dad[j]], key[j]);
      auto list = cheapest(0, n, i, kAlpha, [&](int j) { return cost(i, j) * 1.001 - beta[j]; });
      auto& mine = neighbours_[i];
      for (auto nb : list) if (std::none_of(mine.begin(), mine.end(), [&](auto o) { return o.node == nb.node; })) mine.push_back({(float)cost(i, nb.node), nb.node});
      std::stable_sort(mine.begin(), mine.end(), [](auto a, auto b) { return a.cost < b.cost; });
    }
  }

  Improved run() {
    std::vector<int> best = cycle_.nodes();
    double length = 0;
    for (int node : best) {
      wake(node);
      if (!fixed(node, cycle_.next(node, true))) length += cost(node, cycle_.next(node, true));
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
    const bool forward = *valid_direction();
    for (int i = 0, node = 0; i < cycle_.size(); ++i, node = cycle_.next(node, forward)) best[i] = node;
    return {best, timed_out_};
  }

 private:
  // Removes (t1, t2), (t3, t4) and (t5, t6), and adds (t2, t3), (t4, t5) and (t6, t1).
  // A 2-opt move has no t5, and closes from t4.
  struct Move {
    int t3 = -1, t4 = -1, t5 = -1, t6 = -1;
    double gain = 0;  // of the chain so far, before the closing edge is paid for
    bool closes = false;
  };

  double cost(int a, int b) const {
    if (!kTwins) return problem_.cost(a, b);
    return a >= n_ ? problem_.cost(a - n_, b) : problem_.cost(b - n_, a);
  }
  // Twins stay together, and an open tour is a cycle that must hold the edge from end to start.
  bool fixed(int a, int b) const {
    return (kTwins && std::abs(a - b) == n_) || (a + b == last_ && (a == 0 || b == 0));
  }
  double spent() const { return work_ + cycle_.swaps() / 8.0; }
  bool out_of_time() {
    if (++polls_ % 32 == 0 && budget_.deadline.passed()) timed_out_ = true;
    return timed_out_;
  }

  // Which way round the array is a tour that keeps the precedences, if either is.
  std::optional<bool> valid_direction() {
    for (bool forward : {true, false}) {
      if (kTwins ? cycle_.next(0, forward) != n_ : cycle_.next(0, forward) == last_) continue;
      auto kept = [&](std::pair<int, int> rule) {
        ++work_;
        return cycle_.steps(0, rule.first, forward) < cycle_.steps(0, rule.second, forward);
      };
      if (std::all_of(problem_.precedences.begin(), problem_.precedences.end(), kept)) return forward;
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

  // Opens the edge (t1, t2) and makes moves until the cycle closes with a gain, or else undoes them.
  double chain(int t1, int t2) {
    if (fixed(t1, t2)) return 0;
    const size_t mark = cycle_.mark();
    added_.clear();
    double gain = cost(t1, t2);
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
        return gain - cost(t1, t2);
      }
    }
    cycle_.undo_to(mark);
    return 0;
  }

  bool removable(int a, int b) const {
    auto same = [&](std::pair<int, int> edge) { return edge == std::pair(a, b) || edge == std::pair(b, a); };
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
        if (fixed(t3, t4) || (loop && t4 == t1)) continue;
        const double gain2 = gain - cost23 + cost(t3, t4);
        if (!loop && gain2 - cost(t1, t4) > kLeastGain) return {t3, t4, -1, -1, gain2, true};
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
            if (fixed(t5, t6)) continue;
            const double gain3 = gain2 - cost45 + cost(t5, t6);
            if (gain3 - cost(t1, t6) > kLeastGain) return {t3, t4, t5, t6, gain3, true};
            if (gain3 > best.gain && gain3 > neighbours_[t6][0].cost && removable(t5, t6) && removable(t3, t4)) {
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

  // A double bridge on four edges that a random walk finds near each other. Returns its cost.
  double kick() {
    work_ += 4 * kWalk;
    std::array<int, 4> a, b;
    int node = random_.below(cycle_.size());
    const int origin = node;
    for (int& end : a) {
      if (kSpan) { node = cycle_.nodes()[(cycle_.place(node) + 1 + random_.below(kSpan)) % cycle_.size()]; }
      else {
      if (kKick) node = origin;
      for (int step = 0; step < kWalk; ++step) {
        node = neighbours_[node][random_.below(neighbours_[node].size())].node;
        if (kTwins || kKick == 2) node = cycle_.next(node, random_.below(2));
      }
      }
      end = node;
      while (fixed(end, cycle_.next(end, true))) end = cycle_.next(end, true);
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
      change += cost(a[i], b[(i + 2) % 4]) - cost(a[i], b[i]);
      wake(a[i]), wake(b[i]);
    }
    return change;
  }

  const TourProblem& problem_;
  const int n_;
  Cycle cycle_;
  Budget budget_;
  Random random_;
  std::vector<std::vector<Neighbour>> neighbours_;
  std::deque<int> queue_;
  std::vector<uint8_t> queued_;
  const int last_;                          // of an open tour, else -1
  std::vector<std::pair<int, int>> added_;  // by the current chain
  uint64_t work_ = 0, polls_ = 0;
  bool timed_out_ = false;
};

}  // namespace

Improved lin_kernighan(const TourProblem& problem, std::vector<int> tour, bool twins,
                       Budget budget) {
  if (problem.size < 4) return {tour, false};
  return twins ? Search<true>(problem, std::move(tour), budget).run()
               : Search<false>(problem, std::move(tour), budget).run();
}

}  // namespace achci
