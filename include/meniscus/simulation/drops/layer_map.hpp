#pragma once
/// The layers of drops that do not merge, read from the state. extras/separate_drops.hpp explains them.

#include <meniscus/fields/drop_layers.hpp>
#include <meniscus/geometry/domain_bodies.hpp>
#include <meniscus/simulation/wide_part.hpp>

namespace meniscus::detail {

/// A drop whose radius is below three quarters of the interface width is a *speck*. It has no inside, and can
/// hold no film.
inline double speck_volume(int dimensions, double width) {
  return (dimensions == 2 ? 1 : 4.0 / 3) * std::numbers::pi * std::pow(0.75 * width, dimensions);
}

/// All ranks must make the same calls in the same order. Solid cells have no drop, and the owner `no_owner`.
class layer_map {
 public:
  static constexpr int no_owner = -1;

  /// The steps along the axes in which a profile rises from 0.02 to 1/2.
  static int longest_ascent(const grid& cells, double width) {
    return int(std::ceil(width * std::sqrt(cells.dimensions()))) + 1;
  }

  /// The halo is deep enough for two ascents.
  [[gnu::cold]] layer_map(const grid& cells, double width)
      : cells_(cells),
        longest_(longest_ascent(cells, width)),
        wide_(cells, 2 * longest_ + 1),
        own(wide_.known()),
        other(wide_.known()),
        owner(wide_.known()) {}

  /// `place` is that of the drops' phase in the model.
  [[gnu::noinline]] void read(executor& engine, int place) {
    const std::array names{fields::fractions<2>::name, fields::other_drops::name, fields::drop_owner::name};
    engine.view_together(
        names, [&](int which, const cell_index& first, int component, std::span<const double> row) {
          if (which == 0 && component == place) std::ranges::copy(row, &own[first]);
          if (which == 1) std::ranges::copy(row, &other[first]);
          if (which == 2)
            std::ranges::transform(row, &owner[first],
                                   [](double x) { return x >= 0 && x < 0x1p30 ? int(x) : 0; });
        });
    for_each_row(cells_.part, cells_.threads, [&](const cell_index& first, int length) {
      const label* const labels = &cells_.labels[first];
      double *const c = &own[first], *const q = &other[first];
      int* const number = &owner[first];
      for (int x = 0; x < length; ++x) {
        const bool is_fluid = labels[x] == fluid_label;
        c[x] = is_fluid ? c[x] - q[x] : 0, q[x] = is_fluid ? q[x] : 0,
        number[x] = is_fluid ? number[x] : no_owner;
      }
    });
    wide_.fill_halo(own), wide_.fill_halo(other), wide_.fill_halo(owner);
  }

  const wide_part& wide() const { return wide_; }
  int faces() const { return 2 * cells_.dimensions(); }

  /// Writes `own` into the rank's part of `fraction`. Where two drops exceed 1/2 side by side, the lesser
  /// gets 1/2.
  [[gnu::noinline]] void copy_parted(field<>& fraction) const {
    for_each_row(cells_.part, cells_.threads, [&](const cell_index& first, int length) {
      double* const row = &fraction[first];
      std::copy_n(&own[first], length, row);
      const double* const q = &other[first];
      constexpr double faintest = 0.02;  // A neighbour that is half full leaves more than this.
      for (int x = 0; x < length; ++x)
        if (row[x] > body_fraction && q[x] > faintest && is_outdone(first + cell_index{x}))
          row[x] = body_fraction;
    });
  }

  /// The nearest cell of the drop that has the `other` layer of this one, by the steepest ascent of that
  /// layer.
  std::optional<cell_index> rival(cell_index cell) const {
    const int number = owner[cell];
    for (int steps = 0; steps < longest_; ++steps) {
      const std::size_t here = wide_.known().offset(cell);
      double most = other.values()[here];
      int best = -1;
      for (int k = 0; k < faces(); ++k) {
        const std::size_t there = here + wide_.jump(cell, k);
        const double value = (owner.values()[there] == number ? other : own).values()[there];
        if (value > most) most = value, best = k;
      }
      if (best < 0) return std::nullopt;
      cell = wide_.beyond(cell, best);
      if (owner[cell] != number) return cell;
    }
    return std::nullopt;
  }

 private:
  bool is_outdone(const cell_index& cell) const {
    for (int k = 0; k < faces(); ++k)
      if (const cell_index next = wide_.beyond(cell, k);
          owner[next] != owner[cell] && std::pair{own[next], owner[next]} > std::pair{own[cell], owner[cell]})
        return true;
    return false;
  }

  const grid& cells_;
  int longest_;
  wide_part wide_;

 public:
  field<> own, other;  ///< The fractions of the owner and of the other drops.
  field<int> owner;
};

}  // namespace meniscus::detail
