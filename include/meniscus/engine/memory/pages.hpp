#pragma once
/// Memory straight from the operating system: zero at first, and not resident until it is written.

#include <sys/mman.h>
#include <unistd.h>
#include <cstdint>

#include <concepts>
#include <cstddef>
#include <memory>
#include <meniscus/core/error.hpp>

namespace meniscus::detail {

inline constexpr int line_bytes = 64;

template <std::integral Number>
constexpr Number round_up(Number value, std::type_identity_t<Number> unit) {
  return (value + unit - 1) / unit * unit;
}

/// Asks for the line of `value`, into the second cache. An address that is never read does no harm.
inline void prefetch(const void* value) {
  __builtin_prefetch(value, 0, 2);
  asm volatile("");  // g++ takes a function that only prefetches for one without effect, and drops the call.
}

/// Asks for all lines from `first` through `last`.
inline void prefetch_range(const void* first, const void* last) {
  for (const char* line = static_cast<const char*>(first); line < static_cast<const char*>(last) + line_bytes;
       line += line_bytes)
    prefetch(line);
}

/// A `dense` array is written all over, and gets huge pages. A `sparse` one is written here and there.
enum class page_use { dense, sparse };

/// An array that starts on a cache line. A vector load may reach a little beyond either end.
template <std::floating_point T>
class pages {
 public:
  pages() = default;
  pages(std::size_t count, page_use use) {
    // Huge pages start at multiples of their size. They keep the rings of a sweep from colliding in the
    // cache.
    const std::size_t used = count * sizeof(T) + 2 * guard,
                      unit = use == page_use::dense && used > huge / 8 ? huge : line_bytes;
    const std::size_t bytes = round_up(used, unit) + unit;
    void* const start =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
      refuse("{:.3g} GiB of memory cannot be had; use a smaller box or more ranks",
             double(bytes) / (1 << 30));
    held_ = {static_cast<char*>(start), unmap{bytes}};
    first_ = held_.get() + (unit - reinterpret_cast<std::uintptr_t>(start) % unit) % unit + guard;
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, use == page_use::dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
#endif
  }

  bool empty() const { return held_ == nullptr; }
  T* data() const { return reinterpret_cast<T*>(first_); }

 private:
  static constexpr std::size_t guard = 4 * line_bytes, huge = std::size_t{2} << 20U;
  struct unmap {
    std::size_t bytes;
    void operator()(char* start) const { munmap(start, bytes); }
  };
  std::unique_ptr<char, unmap> held_{nullptr, unmap{0}};
  char* first_ = nullptr;
};

}  // namespace meniscus::detail
