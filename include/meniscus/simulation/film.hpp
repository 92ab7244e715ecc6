#pragma once
/// What a flow shows of drops that do not merge.

#include <array>
#include <functional>
#include <map>
#include <meniscus/core/field.hpp>

namespace meniscus {

/// Between two drops that touch: their surfaces are less than an interface width apart.
struct film {
  std::array<int, 2> drops;       ///< Their numbers, the lower first.
  std::array<double, 2> volumes;  ///< Of those.
  double area;                    ///< In which they are that near, were it flat.
  double thickness;               ///< The least.
  double age;                     ///< For how long they have touched.
};

/// The age at which a film breaks.
using film_lifetime = std::function<double(const film&)>;

/// The drops of a phase in the cells of one rank.
struct separate_drops_view {
  field<> fraction;   ///< That of the owner of each cell alone. No two drops exceed 1/2 side by side.
  field<int> owners;  ///< The number of the nearest drop. It means nothing far from all.
  /// By number, that inside the surface c = 1/2 if the drop were round. So it changes only with the amount of
  /// fluid.
  std::map<int, double> volumes;
  std::vector<film> films;  ///< All, on each rank.
};

/// The number of the drop that fills more than half of each cell, and 0 if none does.
inline field<> drop_numbers(const separate_drops_view& drops) {
  field<> numbers(drops.fraction.part());
  for_each_cell(numbers.part(), [&](const cell_index& cell) {
    numbers[cell] = drops.fraction[cell] > 0.5 ? drops.owners[cell] : 0;
  });
  return numbers;
}

namespace detail {
inline constexpr const char* no_separate_drops =
    "the drops of this model merge as soon as they touch; add the extra separate_drops";
}

}  // namespace meniscus
