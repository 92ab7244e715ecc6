#pragma once
/// Finds the first cell in which a run has left the physical range.

#include <limits>
#include <meniscus/simulation/rank_state.hpp>
#include <mutex>

namespace meniscus::detail {

/// Throws on all ranks unless every fluid cell of the field lies strictly between `low` and `high`.
inline void require_range(rank_state& state, std::string_view name, double low, double high) {
  struct fault {
    std::size_t place = std::numeric_limits<std::size_t>::max();
    int component = 0;
    cell_index cell = {};
    double value = 0;
    bool operator<(const fault& other) const {
      return std::pair{place, component} < std::pair{other.place, other.component};
    }
  };
  const box& bounds = state.cells.geometry.bounds();
  fault first;
  std::mutex guard;
  state.running().view(name, [&](const cell_index& start, int component, std::span<const double> values) {
    for (int x = 0; x < std::ssize(values); ++x) {
      const cell_index cell{start[0] + x, start[1], start[2]};
      if ((is_finite(values[x]) && values[x] > low && values[x] < high) || !state.is_fluid(cell)) continue;
      const std::lock_guard lock(guard);
      first = std::min(first, fault{bounds.whole().offset(cell), component, cell, values[x]});
      return;
    }
  });
  for (const fault& other : state.cells.ranks->gather(std::vector{first})) first = std::min(first, other);
  if (first.place == fault{}.place) return;
  const std::string what =
      name == fields::fractions<2>::name
          ? fmt::format("the fraction of phase {}", state.order().places()[first.component] + 1)
      : name == fields::velocity<3>::name ? fmt::format("the velocity along {}", "xyz"[first.component])
                                          : fmt::format("the {}", name);
  throw divergence_error(
      fmt::format("the run has diverged by step {}: in cell {}, {} is {:.4g}; lower the speeds or the "
                  "tension, or raise the viscosity or the "
                  "interface width",
                  state.steps, bounds.name_of(first.cell), what, first.value));
}

/// Throws a `divergence_error` if a fraction, the density or the velocity is far from anything physical.
inline void require_physical(rank_state& state) {
  require_range(state, fields::fractions<2>::name, -1, 2);
  require_range(state, fields::density::name, 0, std::numeric_limits<double>::max());
  require_range(state, fields::velocity<3>::name, -1, 1);
}

}  // namespace meniscus::detail
