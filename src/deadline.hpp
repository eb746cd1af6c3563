#pragma once

#include <atomic>
#include <chrono>

namespace achci {

// A time limit that starts when it is made, and that another thread may cancel.
class Deadline {
 public:
  explicit Deadline(double seconds) : seconds_(seconds), began_(Clock::now()) {}

  double seconds() const { return seconds_; }
  void cancel() { cancelled_ = true; }
  bool cancelled() const { return cancelled_; }
  bool passed() const {
    return cancelled_ || std::chrono::duration<double>(Clock::now() - began_).count() >= seconds_;
  }

 private:
  using Clock = std::chrono::steady_clock;
  double seconds_;
  Clock::time_point began_;
  std::atomic<bool> cancelled_{false};
};

}  // namespace achci
