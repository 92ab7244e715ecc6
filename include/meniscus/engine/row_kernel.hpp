#pragma once
/// One stage over one row of cells, a batch at a time. Every cell of every sweep passes through this one
/// compiled copy of its stage, which is what makes results independent of threads and ranks.

#include <cstdint>
#include <memory>
#include <meniscus/engine/row_cell.hpp>
#include <vector>

namespace meniscus::detail {

/// The cells of a row from `begin` up to `end`; both are multiples of the batch size.
struct stretch {
  int begin, end;
};

/// Cache lines of the rows that the sweep reads next. Each stage asks for a few of them with every batch, so
/// that the memory bus stays busy while the stage computes.
struct prefetch_queue {
  static constexpr int unit = 4;  ///< `each_batch` is a multiple of this.
  const char* origin = nullptr;
  const std::int32_t *next = nullptr, *end = nullptr;  ///< In words of 8 bytes from `origin`.
  int each_batch = 0;
};

template <std::floating_point T>
struct row_job {
  row_place<T> at;
  std::span<const stretch> stretches;
  stretch limits;
  prefetch_queue* ahead;
};

/// Beside a wall the stage runs a second time, and overwrites just the cells that have a solid in reach.
template <stage S, row_layout Layout, std::floating_point T, bool BesideWall>
[[gnu::noinline, gnu::flatten]] void run_row(const void* erased, const row_job<T>& job) {
  // Local copies, which the stores cannot alias.
  const S body = *static_cast<const S*>(erased);
  const row_place<T> at = job.at;
  prefetch_queue ahead = *job.ahead;
  for (const stretch& cells : job.stretches) {
    const std::ptrdiff_t end = std::min(cells.end, job.limits.end);
    for (std::ptrdiff_t x = std::max(cells.begin, job.limits.begin); x < end; x += batch<T>::size) {
      if constexpr (!BesideWall) {
#pragma GCC unroll 1
        for (const auto* const last = std::min(ahead.next + ahead.each_batch, ahead.end); ahead.next < last;
             ahead.next += ahead.unit)
          for (int i = 0; i < ahead.unit; ++i)
            __builtin_prefetch(ahead.origin + std::ptrdiff_t{8} * ahead.next[i], 0, 2);
      }
      const row_cell<S, Layout, T, batch<T>, BesideWall> cell(at, x);
      body(cell);
    }
  }
  job.ahead->next = ahead.next;
}

/// The cut links of one row and one set of populations.
template <std::floating_point T>
struct link_job {
  row_place<T> at;
  std::span<const cut_link> links;
  const int* x;  ///< For each link; those of one cell follow each other.
  int set;
  const T* arrived;
  T* returned;
};

template <link_stage S, row_layout Layout, std::floating_point T>
[[gnu::noinline]] void run_links(const void* erased, const link_job<T>& job) {
  const S& body = *static_cast<const S*>(erased);
  T* const* slots = job.at.slots + Layout.column[0] + job.set * S::streamed::lattice_type::size;
  for (std::size_t first = 0, last = 0; first < job.links.size(); first = last) {
    const int x = job.x[first];
    while (last < job.links.size() && job.x[last] == x) ++last;
    const row_cell<S, Layout, T, double, false> cell(job.at, x);
    body(cell, cut_links<T>{job.links.subspan(first, last - first), job.set, job.arrived + first,
                            job.returned + first, slots, x + job.at.shift});
  }
}

/// A stage and its row loops, without its type: the sweep makes one call for each row and stage.
template <std::floating_point T>
struct compiled_stage {
  std::shared_ptr<const void> body;
  void (*bulk)(const void*, const row_job<T>&) = nullptr;
  void (*beside_wall)(const void*, const row_job<T>&) = nullptr;
  void (*links)(const void*, const link_job<T>&) = nullptr;
};

template <std::floating_point T, class Pipeline>
std::vector<compiled_stage<T>> compile(const Pipeline& stages) {
  std::vector<compiled_stage<T>> result(Pipeline::graph.stages.size());
  stages.for_each_stage([&]<int Number, class S>(constant<Number>, const S& body) {
    constexpr row_layout layout = layout_of(Pipeline::graph, Number);
    compiled_stage<T>& code = result[Number];
    code.body = std::shared_ptr<const void>(
        static_cast<const void*>(new S(body)), +[](const void* held) { delete static_cast<const S*>(held); });
    if constexpr (link_stage<S>) {
      code.links = &run_links<S, layout, T>;
    } else {
      code.bulk = &run_row<S, layout, T, false>;
      if constexpr (layout.radius > 0) code.beside_wall = &run_row<S, layout, T, true>;
    }
  });
  return result;
}

}  // namespace meniscus::detail
