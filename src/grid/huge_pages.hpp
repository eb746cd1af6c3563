#pragma once

#include <stddef.h>
#include <sys/mman.h>

#include <new>
#include <vector>

namespace achci {

// Asks for huge pages for large arrays. A search touches another small page in every row of the
// map, far more than the processor can keep the addresses of.
template <class T>
struct HugeAllocator {
  using value_type = T;
  static constexpr size_t kPage = size_t{2} << 20;

  HugeAllocator() = default;
  template <class U>
  HugeAllocator(const HugeAllocator<U>&) {}

  static std::align_val_t alignment(size_t count) {
    return std::align_val_t{count * sizeof(T) < kPage ? alignof(T) : kPage};
  }
  T* allocate(size_t count) {
    void* memory = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
    if (count * sizeof(T) >= kPage) madvise(memory, count * sizeof(T), MADV_HUGEPAGE);
#endif
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, size_t count) { ::operator delete(memory, alignment(count)); }

  bool operator==(const HugeAllocator&) const { return true; }
  bool operator!=(const HugeAllocator&) const { return false; }
};

template <class T>
using HugeVector = std::vector<T, HugeAllocator<T>>;

}  // namespace achci
