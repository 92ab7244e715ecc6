#pragma once
/// Threaded loops over the rows of a region.

#include <exception>
#include <meniscus/core/box.hpp>
#include <meniscus/core/function_ref.hpp>
#include <vector>

namespace meniscus::detail {

/// Cuts `part` into at most `threads` slabs of whole rows, and calls `work(number of the slab, slab)` for
/// each on a thread of its own. `work` must not communicate. If it throws, so does this function.
[[gnu::noinline]] inline void for_each_slab(const region& part, int threads,
                                            function_ref<void(int, const region&)> work) {
  constexpr std::size_t fewest_cells = 4096;  // Fewer do not pay for waking a thread.
  const int axis = part.extent(2) > 1 ? 2 : 1, layers = part.extent(axis);
  const auto slabs =
      static_cast<int>(std::min<std::size_t>(std::min(threads, layers), part.cells() / fewest_cells));
  if (slabs <= 1) return work(0, part);
  std::vector<std::exception_ptr> failures(slabs);  // No exception may leave an OpenMP region.
#ifdef _OPENMP
#pragma omp parallel for num_threads(slabs)
#endif
  for (int number = 0; number < slabs; ++number) {
    region slab = part;
    slab.begin[axis] = part.begin[axis] + layers * number / slabs;
    slab.end[axis] = part.begin[axis] + layers * (number + 1) / slabs;
    try {
      work(number, slab);
    } catch (...) {
      failures[number] = std::current_exception();
    }
  }
  for (const std::exception_ptr& failure : failures)
    if (failure) std::rethrow_exception(failure);
}

/// The same for a list: calls `work(begin, end)` for ranges that make up the places below `count`.
inline void for_each_range(std::size_t count, int threads,
                           function_ref<void(std::size_t, std::size_t)> work) {
  constexpr std::size_t block = 1024;
  for_each_slab({{}, {int(block), int(count / block) + 1, 1}}, threads, [&](int, const region& slab) {
    work(block * slab.begin[1], std::min(block * slab.end[1], count));
  });
}

/// Calls `visit(first cell, number of cells)` for each row of `part`, in storage order.
template <std::invocable<const cell_index&, int> Visit>
void for_each_row(const region& part, const Visit& visit) {
  if (part.cells() == 0) return;
  for (int z = part.begin[2]; z < part.end[2]; ++z)
    for (int y = part.begin[1]; y < part.end[1]; ++y) visit(cell_index{part.begin[0], y, z}, part.extent(0));
}

/// The same on several threads, in any order.
template <std::invocable<const cell_index&, int> Visit>
void for_each_row(const region& part, int threads, const Visit& visit) {
  for_each_slab(part, threads, [&](int, const region& slab) { for_each_row(slab, visit); });
}

}  // namespace meniscus::detail
