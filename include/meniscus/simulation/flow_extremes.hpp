#pragma once
/// One look at a flow, for what bounds its time step.

#include <meniscus/simulation/rank/fields.hpp>
#include <mutex>

namespace meniscus::detail {

/// Lattice units.
struct flow_extremes {
  /// Of the fastest cell. A gas has next to no momentum, and may be faster, so its speed counts by
  /// `gas_share`.
  double speed = 0;
  double mean_speed = 0;  ///< The root mean square over the cells of a phase, for the fastest phase.
  double highest = std::numeric_limits<double>::lowest(), lowest = -highest;  ///< The pressure.
  std::vector<std::int64_t> cells;  ///< In which each phase, in the user's order, is more than half.

  static constexpr double gas_share = 0.4;

  /// All ranks must call.
  [[gnu::noinline]] flow_extremes(const rank_inputs& run, const rank_fields& state)
      : cells(run.fluids.phases()) {
    const int dimensions = run.cells.dimensions();
    const double gas_density =
        has_gas(run.fluids) ? std::ranges::max(run.fluids.density) / high_density_ratio : 0;
    const std::array names{fields::density::name, fields::velocity<3>::name, fields::pressure::name,
                           fields::fractions<2>::name};
    std::mutex guard;
    double squared_speed = 0;
    // Whole numbers add up in any order.
    constexpr double quantum = 0x1p-34;
    std::vector<std::int64_t> quanta(cells.size());
    // One thread shows all components of a row in turn.
    state.engine().view_together(
        names, [&](int which, const cell_index& first, int component, std::span<const double> row) {
          thread_local std::vector<double> weights, squares;
          const label* const labels = &run.cells.labels[first];
          const auto largest = [&](const auto& term) {
            double most = std::numeric_limits<double>::lowest();
            for (std::size_t x = 0; x < row.size(); ++x)
              most = labels[x] == fluid_label ? std::max(most, term(x)) : most;
            return most;
          };
          if (which == 0) {
            weights.resize(row.size()), squares.assign(row.size(), 0);
            for (std::size_t x = 0; x < row.size(); ++x) weights[x] = row[x] < gas_density ? gas_share : 1;
          } else if (which == 1) {
            for (std::size_t x = 0; x < row.size(); ++x) squares[x] += row[x] * row[x];
            if (component + 1 < dimensions) return;
            const double most = largest([&](std::size_t x) { return weights[x] * weights[x] * squares[x]; });
            const std::lock_guard lock(guard);
            squared_speed = std::max(squared_speed, most);
          } else if (which == 2) {
            const double most = largest([&](std::size_t x) { return row[x]; }),
                         least = -largest([&](std::size_t x) { return -row[x]; });
            const std::lock_guard lock(guard);
            highest = std::max(highest, most), lowest = std::min(lowest, least);
          } else {
            std::int64_t count = 0, sum = 0;
            for (std::size_t x = 0; x < row.size(); ++x)
              if (labels[x] == fluid_label && row[x] > 0.5 && squares[x] < 1)
                ++count, sum += std::int64_t(squares[x] / quantum);
            const int place = state.order().places()[component];
            const std::lock_guard lock(guard);
            cells[place] += count, quanta[place] += sum;
          }
        });
    const communicator& ranks = *run.cells.ranks;
    speed = std::sqrt(maximum_over(ranks, squared_speed));
    highest = maximum_over(ranks, highest), lowest = -maximum_over(ranks, -lowest);
    cells = counts_over(ranks, cells), quanta = counts_over(ranks, quanta);
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (cells[i] > 0)
        mean_speed = std::max(mean_speed, std::sqrt(quantum * double(quanta[i]) / double(cells[i])));
  }
};

}  // namespace meniscus::detail
