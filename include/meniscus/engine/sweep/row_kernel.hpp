#pragma once
/// One `loop` of stages over one row of cells, a batch at a time. Every cell of a sweep passes through this
/// one compiled copy of its loop, which is what makes results independent of threads and ranks.

#include <limits>
#include <meniscus/engine/sweep/row_cell.hpp>

namespace meniscus::detail {

/// The cells of a row from `begin` up to `end`; both are multiples of the batch size.
struct stretch {
  int begin, end;
  /// The cells of the row that lie before it and are not stored, since their batches are wholly solid.
  int skipped = 0;
  friend bool operator==(const stretch&, const stretch&) = default;
};

/// With `{}` in its place, g++ would clear a whole `row_job` before it fills it.
inline constexpr std::span<const stretch> no_cells = {};

/// `at` for the cells of one stretch.
template <std::floating_point T>
row_place<T> within_stretch(row_place<T> at, const stretch& cells, int record) {
  at.state -= std::ptrdiff_t{cells.skipped} * record;
  at.skipped = cells.skipped;
  return at;
}

/// Calls `visit(x, place)` for each batch of some stretches that lies within `limits`. Its `place` is among
/// the stored cells of the row.
template <std::floating_point T, std::invocable<std::ptrdiff_t, std::ptrdiff_t> Visit>
void for_each_batch(std::span<const stretch> stretches, const stretch& limits, const Visit& visit) {
  for (const stretch cells : stretches) {
    const std::ptrdiff_t end = std::min(cells.end, limits.end);
    for (std::ptrdiff_t x = std::max(cells.begin, limits.begin); x < end; x += batch<T>::size)
      visit(x, x - cells.skipped);
  }
}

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

/// A bit for each line of a row of a ring. A line is as many cells as one cache line holds of one value.
using line_bits = std::uint64_t;
inline constexpr line_bits all_lines = ~line_bits{};

template <std::floating_point T>
struct row_job {
  row_place<T> at;
  std::span<const stretch> cells;
  std::span<const stretch> beside_wall;  ///< Those in which a stage can see a solid.
  stretch limits;
  bool has_links;              ///< Whether link stages run on this row afterwards.
  line_bits near = all_lines;  ///< The lines that may have an awake cell within one cell.
};

/// The address of each stage of a model, in the order of `stage_graph::stages`.
using stage_addresses = const void* const*;

template <int Count, value V, int N>
void copy_first(const vec<V, N>& from, vec<V, N>& to) {
  unroll<Count>([&](int k) { to[k] = from[k]; });
}

/// The copy of a stage that knows of walls, on one batch. `values` are those that it holds.
template <stage S, row_layout Layout, std::floating_point T>
[[gnu::noinline, gnu::flatten]] void run_beside_wall(const S& body, const row_place<T>& row,
                                                     const stretch& cells, std::ptrdiff_t x,
                                                     bool is_far_from_awake,
                                                     vec<batch<T>, std::max(Layout.held, 1)>& values) {
  const row_place<T> at = within_stretch(row, cells, Layout.model.record);
  const auto rows = locate<S, Layout>(at);
  row_cell<S, Layout, T, batch<T>, true> cell(at, rows, x);
  cell.is_far_from_awake = is_far_from_awake;
  copy_first<Layout.before>(values, cell.held);
  body(std::as_const(cell));
  unroll<Layout.held - Layout.before>(
      [&](int k) { values[Layout.before + k] = cell.held[Layout.before + k]; });
}

/// The stage `S` at work on one row. It has this `Number` in its model, and finds its fields by `Layout`, or
/// beside a wall by `Wall`.
template <stage S, int Number, row_layout Layout, row_layout Wall, std::floating_point T>
struct placed {
  static constexpr row_layout layout = Layout, wall = Wall;
  template <line_set Lines>
  using cell = row_cell<S, Layout, T, batch<T>, false, Lines>;

  placed(stage_addresses stages, const row_place<T>& at)
      : original(*static_cast<const S*>(stages[Number])), body(original), rows(locate<S, Layout>(at)) {}

  const S& original;
  S body;  ///< A local copy, which the stores of a loop cannot alias.
  vec<row_pointers<T>, std::max(Layout.count, 1)> rows;
};

/// What the stages of a loop share while they work on one batch of cells.
template <std::floating_point T>
struct batch_job {
  const row_place<T>&row, &at;  ///< The second is for the stretch `cells`.
  const stretch& cells;
  std::ptrdiff_t x;
  bool sees_wall, has_links, is_far_from_awake;
};

/// One stage of a loop on one batch. `held` are the fields that the stages pass on to each other.
template <class Placed, std::floating_point T, line_set Lines, int Held>
void run_stage(const Placed& own, const batch_job<T>& job, const prefetcher<Lines, T>& ask_for,
               vec<batch<T>, Held>& held) {
  // Copies in and out stay in registers, where a pointer to `held` would not.
  typename Placed::template cell<Lines> prepared(job.at, own.rows, job.x, &ask_for);
  prepared.is_far_from_awake = job.is_far_from_awake;
  const auto& cell = prepared;
  copy_first<Placed::layout.before>(held, cell.held);
  if constexpr (Placed::layout.radius == 0) {
    own.body(cell);
  } else {
    vec<batch<T>, std::max(Placed::wall.held, 1)> at_wall;
    bool is_wholly = false;
    if (job.sees_wall) [[unlikely]] {
      cell.template hand_over<Placed::wall>(at_wall);
      run_beside_wall<std::remove_cvref_t<decltype(own.body)>, Placed::wall>(
          own.original, job.row, job.cells, job.x, job.is_far_from_awake, at_wall);
      is_wholly = cell.is_wholly_beside_wall();
    }
    if (is_wholly) [[unlikely]] {
      cell.template take_back<Placed::wall, true>(at_wall);
    } else {
      own.body(cell);
      if (job.sees_wall) [[unlikely]]
        cell.template take_back<Placed::wall, false>(at_wall);
    }
  }
  if constexpr (Placed::layout.stores_for(readers::links))
    if (job.has_links) [[unlikely]]
      cell.template store_for<readers::links>();
  if constexpr (Placed::layout.stores_for(readers::sleepers))
    if (job.has_links || !job.is_far_from_awake) cell.template store_for<readers::sleepers>();
  copy_first<Placed::layout.after>(cell.held, held);
}

template <line_set Lines, std::floating_point T, class First, class... Others>
void run_stages(const row_job<T>& job, const First& first, const Others&... others) {
  const prefetcher<Lines, T> ask_for(job.at);
  const bool has_links = job.has_links;
  stretch_cursor beside_wall{job.beside_wall};
  const line_bits near = job.near;
  const int origin = job.at.tile_x - ring_margin(First::layout.model.depth, sizeof(T));
  for (const stretch& listed : job.cells) {
    const stretch cells = listed;
    const row_place<T> at = within_stretch(job.at, cells, First::layout.model.record);
    const std::ptrdiff_t end = std::min(cells.end, job.limits.end);
    for (std::ptrdiff_t x = std::max(cells.begin, job.limits.begin); x < end; x += batch<T>::size) {
      vec<batch<T>, std::max(First::layout.held, 1)> held;
      const bool sees_wall =
          (First::layout.radius + ... + Others::layout.radius) > 0 && beside_wall.reaches(x);
      const batch_job<T> here{job.at,
                              at,
                              listed,
                              x,
                              sees_wall,
                              has_links,
                              (near >> (std::size_t(x - origin) / (line_bytes / sizeof(T))) & 1U) == 0};
      run_stage(first, here, ask_for, held), (run_stage(others, here, ask_for, held), ...);
    }
  }
}

/// One loop over a row. Each of `Placed` is a `placed` stage.
template <std::floating_point T, line_set Lines, class... Placed>
[[gnu::noinline, gnu::flatten]] void run_row(stage_addresses stages, const row_job<T>& job) {
  run_stages<Lines>(job, Placed(stages, job.at)...);
}

}  // namespace meniscus::detail
