#pragma once
/// Looks at a run for what makes its results wrong: fields outside the physical range, a high Mach number,
/// drops that the lattice does not resolve, and interfaces that the model slows.

#include <meniscus/simulation/divergence_advice.hpp>
#include <meniscus/simulation/rank/fields.hpp>
#include <mutex>

namespace meniscus::detail {

/// Throws on all ranks if the executor of any has seen its state grow beyond all bounds.
inline void require_no_runaway(const rank_inputs& run, const rank_fields& state) {
  std::vector<runaway> found;
  if (const std::optional<runaway> own = state.engine().first_runaway()) found.push_back(*own);
  found = run.cells.ranks->gather(found);
  if (found.empty()) return;
  const runaway first = std::ranges::min(found, &runaway::precedes);
  throw divergence_error(
      fmt::format("the run has diverged by step {}: it began in cell {}, at about step {}; {}", state.steps,
                  run.cells.geometry.bounds().name_of(first.cell), state.steps - first.age,
                  advice_on_divergence(run, first.cell)));
}

/// Throws on all ranks unless every fluid cell of the field lies strictly between `low` and `high`, and names
/// the cell that is furthest out. `also` sees each row that does, from several threads.
[[gnu::noinline]] inline void require_range(const rank_inputs& run, const rank_fields& state,
                                            std::string_view name, double low, double high,
                                            row_reader also = {}) {
  struct fault {
    std::size_t place = std::numeric_limits<std::size_t>::max();
    int component = 0;
    cell_index cell = {};
    double value = 0;
    double excess = -1;  ///< Beyond the range.
    bool operator<(const fault& other) const {
      return std::tuple{-excess, place, component} < std::tuple{-other.excess, other.place, other.component};
    }
  };
  const grid& cells = run.cells;
  const box& bounds = cells.geometry.bounds();
  fault first;
  std::mutex guard;
  state.view(name, [&](const cell_index& start, int component, std::span<const double> values) {
    const label* const labels = &cells.labels[start];
    const auto is_bad = [&](int x) {
      return (int{is_finite(values[x])} & int{values[x] > low} & int{values[x] < high}) <
             int{labels[x] == fluid_label};
    };
    int bad = 0;
    for (int x = 0; x < std::ssize(values); ++x) bad += is_bad(x);
    if (bad == 0) return also ? also(start, component, values) : void();
    const std::lock_guard lock(guard);
    for (int x = 0; x < std::ssize(values); ++x) {
      if (!is_bad(x)) continue;
      const cell_index cell = start + cell_index{x};
      const double excess = is_finite(values[x]) ? std::max(low - values[x], values[x] - high)
                                                 : std::numeric_limits<double>::max();
      first = std::min(first, fault{bounds.whole().offset(cell), component, cell, values[x], excess});
    }
  });
  for (const fault& other : cells.ranks->gather(std::vector{first})) first = std::min(first, other);
  if (first.place == fault{}.place) return;

  const std::string what =
      name == fields::fractions<2>::name
          ? fmt::format("the fraction of phase {}", state.order().places()[first.component] + 1)
      : name == fields::velocity<3>::name ? fmt::format("the velocity along {}", "xyz"[first.component])
                                          : fmt::format("the {}", name);
  throw divergence_error(fmt::format("the run has diverged by step {}: in cell {}, {} is {:.4g}; {}",
                                     state.steps, bounds.name_of(first.cell), what, first.value,
                                     advice_on_divergence(run, first.cell)));
}

/// The size of a phase, from the cells in which it is more than a trace.
struct phase_extent {
  /// A smaller fraction is a trace, such as what dissolves round a drop.
  static constexpr double trace_fraction = 0.1;
  /// A phase that nowhere reaches this fraction has not formed a drop.
  static constexpr double core_fraction = 0.7;

  double volume = 0;
  double mixed = 0;  ///< Σ c (1 - c), which is W/4 times the area of the interfaces.
  double largest = 0;
  double absent = 0;  ///< The other fluid cells.

  void add(const phase_extent& other) {
    volume += other.volume, mixed += other.mixed, absent += other.absent;
    largest = std::max(largest, other.largest);
  }
};

inline std::vector<phase_extent> over_ranks(const rank_inputs& run, const std::vector<phase_extent>& own) {
  const std::vector<phase_extent> all = run.cells.ranks->gather(own);
  std::vector<phase_extent> whole(own.size());
  for (std::size_t k = 0; k < all.size(); ++k) whole[k % own.size()].add(all[k]);
  return whole;
}

/// The false viscosity of an interface changes no shape at rest, so only a driven flow is warned of it.
inline void warn_of_drag(rank_inputs& run, const rank_fields& state,
                         const std::vector<phase_extent>& phases) {
  const auto is_present = [](const phase_extent& each) { return each.largest > phase_extent::core_fraction; };
  if (run.has_warned("drag") || std::ranges::count_if(phases, is_present) < 2 ||
      exceeds(mixture_extremes(run.fluids).most_capillary_speed, gross_drag))
    return;
  const std::optional<std::string> text = drag_warning(run.fluids, run.model->about().stable_range);
  if (!text) return;
  const flow_drive drive = drive_of(run.asked, run.cells, run.units());
  if (run.is_launched || drive.speed > 0 || drive.pressure > 0 || drive.gravity > 0 || state.has_body_force())
    run.warn_once("drag", *text);
}

/// A ball has the radius d V / A in d dimensions. The estimate is too large by about W/4 where that matters.
inline void warn_of_small_drops(rank_inputs& run, const rank_fields& state,
                                const std::vector<phase_extent>& phases) {
  const double width = run.fluids.interface_width;
  for (std::size_t place = 0; place < phases.size(); ++place) {
    const phase_extent& whole = phases[place];
    // A section through the axis is a disc of the same radius, so an axisymmetric run counts as planar.
    const double radius = run.cells.dimensions() * whole.volume / (4 / width * std::max(whole.mixed, 1e-9));
    // A mixture that has yet to separate has no cells without the phase.
    const bool is_drop = whole.largest > phase_extent::core_fraction && whole.absent > whole.volume;
    const int own_place = state.order().places()[place];
    // A true radius of W is estimated as 1.25 W. The films between drops that stay apart are no drops.
    if (is_drop && radius < 1.25 * width && run.traits.separate_phase.value_or(own_place) == own_place)
      run.warn_of_small_drop(phase{own_place + 1}, state.steps);
  }
}

/// Throws a `divergence_error` if a fraction, the density or the velocity is far from anything physical.
/// Warns, once in a run, of the rest.
[[gnu::noinline]] inline void require_physical(rank_inputs& run, const rank_fields& state) {
  require_no_runaway(run, state);
  const grid& cells = run.cells;
  std::mutex guard;
  std::vector<phase_extent> extents(run.fluids.phases());
  require_range(run, state, fields::fractions<2>::name, -1, 2,
                [&](const cell_index& start, int place, std::span<const double> values) {
                  const label* const labels = &cells.labels[start];
                  phase_extent row;
                  for (std::size_t x = 0; x < values.size(); ++x)
                    if (const double c = values[x]; labels[x] == fluid_label)
                      row.add(c > phase_extent::trace_fraction ? phase_extent{c, c * (1 - c), c}
                                                               : phase_extent{.absent = 1});
                  const std::lock_guard lock(guard);
                  extents[place].add(row);
                });
  require_range(run, state, fields::density::name, 0, std::numeric_limits<double>::max());
  double fastest = 0;
  require_range(run, state, fields::velocity<3>::name, -1, 1,
                [&](const cell_index& start, int /*axis*/, std::span<const double> values) {
                  const label* const labels = &cells.labels[start];
                  double most = 0;
                  for (std::size_t x = 0; x < values.size(); ++x)
                    most = std::max(most, labels[x] == fluid_label ? std::abs(values[x]) : 0);
                  const std::lock_guard lock(guard);
                  fastest = std::max(fastest, most);
                });
  extents = over_ranks(run, extents);
  warn_of_small_drops(run, state, extents), warn_of_drag(run, state, extents);
  fastest = maximum_over(*cells.ranks, fastest);
  run.fastest_seen = std::max(run.fastest_seen, fastest);
  // In SI a burst of gas may pass the limit for the few steps until the step is shortened.
  constexpr double highest_burst = 0.5;
  if (const double mach = std::numbers::sqrt3 * fastest;
      mach > (run.is_in_si() ? highest_burst : highest_mach))
    run.warn_once("Mach",
                  fmt::format("the flow has reached Mach {:.2f} by step {}; errors of compressibility grow "
                              "above Mach {}, so drive it less hard or take a shorter time step{}",
                              mach, state.steps, highest_mach, run.is_in_si() ? " with max_time_step" : ""));
}

}  // namespace meniscus::detail
