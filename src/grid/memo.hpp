#pragma once

#include <stddef.h>

#include <map>
#include <mutex>

namespace achci {

// The latest results of a function that depends on its key alone, so that what is remembered
// changes only the time. It holds about `bytes` at most, and is safe for several threads.
template <class Key, class Value>
class Memo {
 public:
  explicit Memo(size_t bytes) : most_(bytes / 2) {}

  template <class Compute>
  Value get(const Key& key, Compute compute) {
    std::unique_lock<std::mutex> lock(mutex_);
    if (auto found = newer_.find(key); found != newer_.end()) return found->second;
    auto known = older_.extract(key);
    lock.unlock();
    const Value value = known ? std::move(known.mapped()) : compute();
    const size_t bytes = kEntryBytes + value.size() * sizeof(typename Value::value_type);
    lock.lock();
    if (held_ + bytes > most_) older_ = std::move(newer_), newer_.clear(), held_ = 0;
    if (bytes <= most_) newer_.emplace(key, value), held_ += bytes;
    return value;
  }

 private:
  static constexpr size_t kEntryBytes = sizeof(Key) + sizeof(Value) + 64;

  std::mutex mutex_;
  std::map<Key, Value> newer_, older_;
  size_t most_, held_ = 0;
};

}  // namespace achci
