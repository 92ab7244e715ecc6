#pragma once
/// The definitions for measure/pressure.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/engine/parallel/threads.hpp>
#include <meniscus/measure/cell_sums.hpp>
#include <meniscus/measure/pressure.hpp>

namespace meniscus::detail {

/// The fluid cells in which a fraction exceeds 1/2, from which layers are peeled. Solids and walls peel
/// nothing.
class bulk_cells {
 public:
  bulk_cells(const flow_view& flow, const field<>& fraction)
      : flow_(flow), fluid_(fluid_mask_with_halo(flow)), kept_(fluid_.part()), next_(fluid_.part()) {
    for_each_row(flow.part(), flow.threads(), [&](const cell_index& first, int length) {
      const double* const share = &fraction[first];
      const std::uint8_t* const fluid = &fluid_[first];
      std::uint8_t* const kept = &kept_[first];
      for (int x = 0; x < length; ++x) kept[x] = (share[x] > 0.5 ? 1 : 0) | (fluid[x] ^ 1);
    });
  }

  bool empty() const { return !has_fluid(kept_); }

  /// Drops each cell that shares a face with a fluid cell outside. Does nothing, and gives false, if no cell
  /// would be left.
  bool peel() {
    fill_mask_halo(flow_, kept_);
    const std::ptrdiff_t row = kept_.part().extent(0);
    const std::ptrdiff_t layer = flow_.bounds().dimensions() == 3 ? row * kept_.part().extent(1) : 0;
    for_each_row(flow_.part(), flow_.threads(), [&](const cell_index& first, int length) {
      const std::uint8_t *const in = &kept_[first], *const fluid = &fluid_[first];
      const std::uint8_t *const south = in - row, *const north = in + row, *const below = in - layer,
                                *const above = in + layer;
      std::uint8_t* const out = &next_[first];
      MENISCUS_OMP(omp simd)
      for (int x = 0; x < length; ++x)
        out[x] = (in[x - 1] & in[x] & in[x + 1] & south[x] & north[x] & below[x] & above[x]) | (fluid[x] ^ 1);
    });
    if (!has_fluid(next_)) return false;
    std::swap(kept_, next_);
    return true;
  }

  double mean_of(const field<>& values) const {
    const auto [total] =
        sum_slabs<1>(flow_, flow_.part(), [&](const region& slab, std::array<exact_sum, 1>& sum) {
          std::vector<double> terms(slab.extent(0));
          for_each_row(slab, [&](const cell_index& first, int length) {
            const std::uint8_t *const kept = &kept_[first], *const fluid = &fluid_[first];
            const double* const value = &values[first];
            for (int x = 0; x < length; ++x) terms[x] = (kept[x] & fluid[x]) * value[x];
            sum[0].add(terms);
          });
        });
    return total / count(kept_);
  }

 private:
  /// Whether `mask` holds a fluid cell on any rank.
  bool has_fluid(const field<std::uint8_t>& mask) const {
    std::uint8_t found = 0;
    for_each_row(flow_.part(), [&](const cell_index& first, int length) {
      if (found != 0) return;
      const std::uint8_t *const kept = &mask[first], *const fluid = &fluid_[first];
      std::uint8_t in_row = 0;
      for (int x = 0; x < length; ++x) in_row |= kept[x] & fluid[x];
      found = in_row;
    });
    return maximum_over(flow_.ranks(), found) > 0;
  }

  /// The fluid cells of `mask`, on all ranks.
  double count(const field<std::uint8_t>& mask) const {
    return sum_slabs<1>(flow_, flow_.part(), [&](const region& slab, std::array<exact_sum, 1>& sum) {
      std::int64_t cells = 0;
      for_each_row(slab, [&](const cell_index& first, int length) {
        const std::uint8_t *const kept = &mask[first], *const fluid = &fluid_[first];
        int in_row = 0;
        for (int x = 0; x < length; ++x) in_row += kept[x] & fluid[x];
        cells += in_row;
      });
      sum[0] += static_cast<double>(cells);
    })[0];
  }

  const flow_view& flow_;
  field<std::uint8_t> fluid_, kept_, next_;  ///< With halos. Solid cells count as kept.
};

/// The mean of `pressure` over the cells where `fraction` exceeds 1/2, after peeling off `widths` interface
/// widths in layers, or as many layers as leave some cells.
inline double bulk_mean(const flow_view& flow, const field<>& pressure, const field<>& fraction,
                        double widths, std::string_view name) {
  bulk_cells bulk(flow, fraction);
  if (bulk.empty()) cannot_measure("there is no pressure in {}: it fills more than half of no cell", name);
  for (int layer = 0; layer < widths * flow.fluids().interface_width; ++layer)
    if (!bulk.peel()) break;
  return bulk.mean_of(pressure);
}

inline double bulk_difference(const flow_view& flow, phase inner, std::optional<phase> outer, double widths) {
  flow.fluids().require(inner);
  if (outer) flow.fluids().require(*outer);
  if (outer == inner) refuse("phase {} is named twice; a jump lies between two phases", inner.number);
  const field<> pressure = flow.pressure();
  field<> fraction = flow.fraction(inner);
  const double inside = bulk_mean(flow, pressure, fraction, widths, fmt::format("phase {}", inner.number));
  if (outer)
    fraction = {}, fraction = flow.fraction(*outer);  // The two are not held at once.
  else
    for (double& value : fraction.values()) value = 1 - value;
  const std::string name =
      outer ? fmt::format("phase {}", outer->number) : fmt::format("what surrounds phase {}", inner.number);
  return inside - bulk_mean(flow, pressure, fraction, widths, name);
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE double pressure_jump(const flow_view& flow, phase inner, std::optional<phase> outer) {
  return detail::bulk_difference(flow, inner, outer, 3);
}

MENISCUS_INLINE double capillary_pressure(const flow_view& flow, phase non_wetting, phase wetting) {
  return detail::bulk_difference(flow, non_wetting, wetting, 1.5);
}

}  // namespace meniscus::measure
