#pragma once

#include <stddef.h>

#include <cstdint>
#include <queue>
#include <vector>

namespace achci {

// Dijkstra's queue for graphs whose edges cost at least 1. Buckets are 1 wide, so nothing in the
// current one can improve anything else in it, and they need no sorting.
class BucketQueue {
 public:
  struct Entry {
    double distance;
    int32_t node;
    int32_t tag;
    bool operator>(const Entry& other) const { return distance > other.distance; }
  };

  void clear() {
    for (int64_t bucket = current_; in_ring_ > 0; ++bucket) empty_out(bucket);
    far_ = {};
    current_ = 0;
  }

  void push(double distance, int32_t node, int32_t tag) {
    const auto bucket = static_cast<int64_t>(distance);
    if (bucket - current_ < kRing) {
      ring_[bucket & (kRing - 1)].push_back({distance, node, tag});
      ++in_ring_;
    } else {
      far_.push({distance, node, tag});
    }
  }

  // Calls visit(entry) for each entry of the next bucket, and foresee(entry) a little earlier.
  // False when the queue has run empty.
  template <class Visit, class Foresee>
  bool drain_bucket(Visit visit, Foresee foresee) {
    if (in_ring_ == 0) {
      if (far_.empty()) return false;
      current_ = static_cast<int64_t>(far_.top().distance);
    }
    for (; !far_.empty() && far_.top().distance < current_ + kRing; far_.pop()) {
      push(far_.top().distance, far_.top().node, far_.top().tag);
    }
    while (ring_[current_ & (kRing - 1)].empty()) ++current_;
    auto& bucket = ring_[current_ & (kRing - 1)];
    for (const Entry *entry = bucket.data(), *end = entry + bucket.size(); entry != end; ++entry) {
      if (end - entry > kForesight) foresee(entry[kForesight]);
      visit(*entry);
    }
    empty_out(current_++);
    // The memory that is in the cache now goes to a bucket that is about to fill.
    auto& soon = ring_[(current_ + 1) & (kRing - 1)];
    if (soon.capacity() < bucket.capacity()) {
      bucket.assign(soon.begin(), soon.end());
      soon.clear();
      soon.swap(bucket);
    }
    if (bucket.capacity() > kKept) std::vector<Entry>().swap(bucket);
    return true;
  }

  // No entry that is yet to be pushed can be nearer than this.
  double horizon() const { return current_ + 1.0; }

 private:
  static constexpr int64_t kRing = 2048;
  static constexpr int kForesight = 8;
  static constexpr size_t kKept = 64;  // entries that a bucket keeps room for, once it is drained

  void empty_out(int64_t bucket) {
    auto& entries = ring_[bucket & (kRing - 1)];
    in_ring_ -= entries.size();
    entries.clear();
  }

  std::vector<std::vector<Entry>> ring_{kRing};
  std::priority_queue<Entry, std::vector<Entry>, std::greater<Entry>> far_;
  int64_t current_ = 0;
  size_t in_ring_ = 0;
};

}  // namespace achci
