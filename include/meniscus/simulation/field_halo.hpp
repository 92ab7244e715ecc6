#pragma once
/// The layer of cells round a rank's part of a scalar `field`.

#include <meniscus/core/row_loops.hpp>
#include <meniscus/engine/parallel/halo.hpp>

namespace meniscus::detail {

[[gnu::noinline]] inline halo_plan plan_of_one_layer(const grid& cells) {
  return {cells, [&](const region& part) { return part.grown(1, cells.dimensions()); }};
}

/// Fills the cells of `values` that `blocks` lists from their images. All ranks must call.
template <std::convertible_to<double> Value>
void fill_field_halo(const grid& cells, const halo_plan& blocks, field<Value>& values) {
  using block = halo_plan::block;
  // A mirrored block must be one cell thick, so that no row runs backwards.
  const auto row = [&](const cell_index& first) { return &values[cells.part.begin + first]; };
  mailbox<double> mail;
  for (const auto& [rank, list] : blocks.sent)
    halo_plan::for_each_row(
        list, [&, &to = mail.outgoing[rank]](const block& copy, const cell_index&, const cell_index& image) {
          to.insert(to.end(), row(image), row(image) + copy.target.extent(0));
        });
  for (const auto& [rank, list] : blocks.received)
    for (const block& copy : list)
      mail.incoming[rank].resize(mail.incoming[rank].size() + copy.target.cells());
  mail.start(*cells.ranks);
  halo_plan::for_each_row(blocks.local,
                          [&](const block& copy, const cell_index& first, const cell_index& image) {
                            std::copy_n(row(image), copy.target.extent(0), row(first));
                          });
  mail.finish(*cells.ranks);
  for (const auto& [rank, list] : blocks.received) {
    const double* next = mail.incoming[rank].data();
    halo_plan::for_each_row(list, [&](const block& copy, const cell_index& first, const cell_index&) {
      for (int x = 0; x < copy.target.extent(0); ++x) row(first)[x] = static_cast<Value>(*next++);
    });
  }
}

/// `values` covers the rank's part and one more layer.
template <std::convertible_to<double> Value>
void fill_field_halo(const grid& cells, field<Value>& values) {
  fill_field_halo(cells, plan_of_one_layer(cells), values);
}

/// A copy of a field over the rank's part, with one more layer. All ranks must call.
[[gnu::noinline]] inline field<> with_halo(const grid& cells, const field<>& values) {
  field<> result(cells.part.grown(1, cells.dimensions()));
  for_each_row(cells.part, cells.threads, [&](const cell_index& first, int length) {
    std::copy_n(&values[first], length, &result[first]);
  });
  fill_field_halo(cells, result);
  return result;
}

}  // namespace meniscus::detail
