#pragma once
/// One `loop` of stages over one row of cells, a batch at a time. Every cell of a sweep passes through this
/// one compiled copy of its loop, which is what makes results independent of threads and ranks.

#include <boost/hana/basic_tuple.hpp>
#include <limits>
#include <meniscus/engine/row_cell.hpp>

namespace meniscus::detail {

/// The cells of a row from `begin` up to `end`; both are multiples of the batch size.
struct stretch {
  int begin, end;
  friend bool operator==(const stretch&, const stretch&) = default;
};

/// Tells whether batches, asked for in order, lie in some stretches.
struct stretch_cursor {
  std::span<const stretch> left;
  std::ptrdiff_t next = std::numeric_limits<int>::min();

  bool reaches(std::ptrdiff_t x) {
    if (x < next) [[likely]]
      return false;
    while (!left.empty() && left.front().end <= x) left = left.subspan(1);
    next = left.empty() ? std::numeric_limits<int>::max() : left.front().begin;
    return x >= next;
  }
};

template <std::floating_point T>
struct row_job {
  row_place<T> at;
  std::span<const stretch> cells;
  std::span<const stretch> beside_wall;  ///< Those in which a stage can see a solid.
  stretch limits;
  bool has_links;  ///< Whether link stages run on this row afterwards.
};

/// A stage, and where it finds its fields.
template <stage S, row_layout Layout>
struct placed {
  static constexpr row_layout layout = Layout;
  template <std::floating_point T, bool BesideWall>
  using cell = row_cell<S, Layout, T, batch<T>, BesideWall>;
  S body;
};

template <row_layout Layout, stage S>
placed<S, Layout> place(const S& body) {
  return {body};
}

/// Runs before the stage's loop, which then takes these results for the cells that have a solid in reach.
template <class Placed, std::floating_point T>
[[gnu::noinline, gnu::flatten]] void run_beside_wall(const void* erased, const row_job<T>& job) {
  const Placed own = *static_cast<const Placed*>(erased);
  const row_place<T> at = job.at;
  for (const stretch& cells : job.cells) {
    const std::ptrdiff_t end = std::min(cells.end, job.limits.end);
    for (std::ptrdiff_t x = std::max(cells.begin, job.limits.begin); x < end; x += batch<T>::size) {
      const typename Placed::template cell<T, true> cell(at, x);
      own.body(cell);
    }
  }
}

template <std::floating_point T, class First, class... Others>
[[gnu::noinline, gnu::flatten]] void run_row(const void* erased, const row_job<T>& job) {
  // Local copies, which the stores cannot alias.
  const auto members = *static_cast<const boost::hana::basic_tuple<First, Others...>*>(erased);
  const row_place<T> at = job.at;
  const bool has_links = job.has_links;
  stretch_cursor beside_wall{job.beside_wall};
  for (const stretch& cells : job.cells) {
    const std::ptrdiff_t end = std::min(cells.end, job.limits.end);
    for (std::ptrdiff_t x = std::max(cells.begin, job.limits.begin); x < end; x += batch<T>::size) {
      vec<batch<T>, std::max(First::layout.held, 1)> held;
      const bool sees_wall =
          (First::layout.radius + ... + Others::layout.radius) > 0 && beside_wall.reaches(x);
      const auto run = [&]<class Placed>(const Placed& own) {
        // Copies in and out stay in registers, where a pointer to `held` would not.
        const typename Placed::template cell<T, false> cell(at, x);
        unroll<Placed::layout.before>([&](auto k) { cell.held[k] = held[k]; });
        own.body(cell);
        if constexpr (Placed::layout.radius > 0)
          if (sees_wall) [[unlikely]]
            cell.adopt_beside_wall();
        cell.store_results(readers::loops);
        if constexpr (Placed::layout.is_read_by_links())
          if (has_links) [[unlikely]]
            cell.store_results(readers::links);
        unroll<Placed::layout.after>([&](auto k) { held[k] = cell.held[k]; });
      };
      unroll<1 + sizeof...(Others)>([&](auto k) { run(boost::hana::at_c<k>(members)); });
    }
  }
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
  T* const* slots = job.at.slots + Layout.fields[0].column + job.set * S::streamed::lattice_type::size;
  for (std::size_t first = 0, last = 0; first < job.links.size(); first = last) {
    const int x = job.x[first];
    while (last < job.links.size() && job.x[last] == x) ++last;
    const row_cell<S, Layout, T, double, false> cell(job.at, x);
    body(cell, cut_links<T>{job.links.subspan(first, last - first), job.set, job.arrived + first,
                            job.returned + first, slots, x + job.at.shift});
  }
}

}  // namespace meniscus::detail
