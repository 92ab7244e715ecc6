#pragma once
/// A link stage over the cut links of one row, a cell at a time.

#include <meniscus/engine/sweep/row_kernel.hpp>

namespace meniscus::detail {

/// The cut links of one row and one set of populations, and for each what a link stage finds.
template <std::floating_point T>
struct link_job {
  row_place<T> at;
  const stretch* cells;  ///< The stretches of the row.
  std::span<const cut_link> links;
  const int* x;  ///< For each link; those of one cell follow each other.
  int set;
  T* returned;
  double* gains;          ///< What is returned beyond what has left.
  link_messages* passed;  ///< For each cell of the row, from the one before the tile on.
};

template <link_stage S, int Number, row_layout Layout, std::floating_point T>
[[gnu::noinline]] void run_links(stage_addresses stages, const link_job<T>& job) {
  using L = typename S::streamed::lattice_type;
  using cell_type = row_cell<S, Layout, T, double, false>;
  const S& body = *static_cast<const S*>(stages[Number]);
  const auto rows = locate<S, Layout>(job.at);
  const cell_type origin(job.at, rows, 0);
  vec<T*, L::size> slots;
  for (int i = 0; i < L::size; ++i)
    slots[opposite(i)] = origin.populations(typename S::streamed{}, job.set).collided(i);
  const stretch* cells = job.cells;
  for (std::size_t first = 0, last = 0; first < job.links.size(); first = last) {
    const int x = job.x[first];
    while (cells->end <= x) ++cells;
    const row_place<T> at = within_stretch(job.at, *cells, Layout.model.record);
    const cell_type cell(at, rows, x);
    const auto before = cell.populations(typename S::streamed{}, job.set).all();
    vec<T, L::size> arrived;
    for (; last < job.links.size() && job.x[last] == x; ++last) {
      arrived[last - first] = static_cast<T>(before[opposite(job.links[last].direction)]);
      job.returned[last] = slots[job.links[last].direction][x];
    }
    body(cell, cut_links<T>{job.links.subspan(first, last - first), job.set, arrived.values,
                            job.returned + first, slots.values, x, job.passed[x - job.at.tile_x + 1]});
    for (std::size_t k = first; k < last; ++k)
      job.gains[k] = double{job.returned[k]} - slots[job.links[k].direction][x];
  }
}

}  // namespace meniscus::detail
