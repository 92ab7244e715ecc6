// Counts the calls of operator new in this program, and in the models that it loads.
#include "common.hpp"

std::atomic<std::int64_t> meniscus::testing::allocations = 0;

#ifndef __clang_analyzer__
void* operator new(std::size_t bytes) {
  ++meniscus::testing::allocations;
  if (void* const memory = std::malloc(std::max<std::size_t>(bytes, 1))) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
#endif
