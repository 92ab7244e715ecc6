#pragma once
/// Some numbers for each fluid cell of a rank. In a rock they take a fraction of the memory of a `field`.

#include <meniscus/core/row_loops.hpp>
#include <meniscus/engine/executor.hpp>

namespace meniscus::detail {

/// Different threads may set and get different cells.
class fluid_values {
 public:
  fluid_values(const grid& cells, int components) : cells_(cells) {
    for_each_row(cells.part, [&](const cell_index& first, int length) {
      starts_.push_back(starts_.back() + fluid_among(first, length));
    });
    values_.assign(components, {});
    for (std::vector<double>& each : values_) each.resize(starts_.back());
  }

  /// `row` has a value for each cell from `first` on, solid or not.
  void set(const cell_index& first, int component, std::span<const double> row) {
    double* next = values_[component].data() + starts_[number(first)];
    if (is_open(first)) return void(std::ranges::copy(row, next + (first[0] - cells_.part.begin[0])));
    next += fluid_among({cells_.part.begin[0], first[1], first[2]}, first[0] - cells_.part.begin[0]);
    const label* const labels = &cells_.labels[first];
    for (std::size_t x = 0; x < row.size(); ++x)
      if (labels[x] == fluid_label) *next++ = row[x];
  }

  /// The whole row that starts at `first`, with zero in its solid cells.
  void get(const cell_index& first, int component, std::span<double> row) const {
    const double* next = values_[component].data() + starts_[number(first)];
    if (is_open(first)) return void(std::copy_n(next, row.size(), row.begin()));
    const label* const labels = &cells_.labels[first];
    for (std::size_t x = 0; x < row.size(); ++x) row[x] = labels[x] == fluid_label ? *next++ : 0;
  }

 private:
  std::size_t fluid_among(const cell_index& first, int length) const {
    if (cells_.geometry.solids() == 0) return length;
    return std::count(&cells_.labels[first], &cells_.labels[first] + length, fluid_label);
  }
  std::size_t number(const cell_index& cell) const {
    return cells_.part.offset(cell) / cells_.part.extent(0);
  }
  bool is_open(const cell_index& cell) const {
    return starts_[number(cell) + 1] - starts_[number(cell)] == std::size_t(cells_.part.extent(0));
  }

  const grid& cells_;
  std::vector<std::size_t> starts_{0};       ///< Of each row, and the end.
  std::vector<std::vector<double>> values_;  ///< By component.
};

}  // namespace meniscus::detail
