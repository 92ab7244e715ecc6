#pragma once
/// Exact sums over the cells of a flow.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::detail {

/// N sums over all threads and ranks. `add(slab, sums)` adds the terms of one slab of `part`.
template <std::size_t N, std::invocable<const region&, std::array<exact_sum, N>&> Add>
std::array<double, N> sum_slabs(const flow_view& flow, const region& part, const Add& add) {
  std::vector<std::array<exact_sum, N>> slabs(flow.threads());
  for_each_slab(part, flow.threads(), [&](int number, const region& slab) { add(slab, slabs[number]); });
  std::array<exact_sum, N> own;
  for (const std::array<exact_sum, N>& sums : slabs)
    for (std::size_t i = 0; i < N; ++i) own[i] += sums[i];
  return sum_over(flow.ranks(), own);
}

/// The sum of `term` times the cell's volume, over the cells of all ranks. It is called from several threads.
template <std::invocable<const cell_index&> Term>
double sum_cells(const flow_view& flow, const Term& term) {
  const domain& where = flow.geometry();
  return sum_slabs<1>(flow, flow.part(), [&](const region& slab, std::array<exact_sum, 1>& total) {
    std::vector<double> terms(slab.extent(0));
    for_each_row(slab, [&](const cell_index& first, int length) {
      for (int x = 0; x < length; ++x)
        terms[x] = where.girth(first[0] + x + 0.5) * term(cell_index{first[0] + x, first[1], first[2]});
      total[0].add(terms);
    });
  })[0];
}

/// The volume of the box in cells, solids included.
inline double volume_of(const domain& where) {
  return static_cast<double>(where.bounds().cells()) * where.girth(where.bounds().centre()[0]);
}

/// 1 in fluid cells and 0 in solid ones.
inline field<> fluid_mask(const flow_view& flow) {
  const field<label> solid = flow.solid();
  field<> mask(flow.part());
  for_each_row(mask.part(), flow.threads(), [&](const cell_index& first, int length) {
    std::transform(&solid[first], &solid[first] + length, &mask[first],
                   [](label which) { return which == fluid_label ? 1 : 0; });
  });
  return mask;
}

/// The same in a byte a cell, with a halo.
inline field<std::uint8_t> fluid_mask_with_halo(const flow_view& flow) {
  const field<label> solid = flow.solid();
  field<std::uint8_t> mask(flow.part().grown(1, flow.bounds().dimensions()));
  for_each_row(flow.part(), flow.threads(), [&](const cell_index& first, int length) {
    std::transform(&solid[first], &solid[first] + length, &mask[first],
                   [](label which) { return which == fluid_label; });
  });
  fill_mask_halo(flow, mask);
  return mask;
}

}  // namespace meniscus::detail
