#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace achci {

// Runs jobs 0 to count - 1. Each thread calls make_worker() once, so that a worker can own scratch
// memory, and then worker(job) until the jobs run out or `stop()` says so.
template <class MakeWorker, class Stop>
void run_jobs(size_t count, size_t threads, MakeWorker make_worker, Stop stop) {
  if (count == 0) return;
  std::atomic<size_t> next{0};
  std::exception_ptr failure;
  std::mutex failure_mutex;
  auto work = [&] {
    try {
      auto worker = make_worker();
      for (size_t job = next++; job < count && !stop(); job = next++) worker(job);
    } catch (...) {
      next = count;
      std::lock_guard<std::mutex> lock(failure_mutex);
      failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  helpers.reserve(std::min(threads, count));
  try {
    while (helpers.size() + 1 < std::min(threads, count)) helpers.emplace_back(work);
  } catch (const std::system_error&) {
    // The threads that did start share the jobs.
  }
  work();
  for (auto& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace achci
