#pragma once
/// Keeps the time step, the mobility and the added inertia of a run in SI suited to its flow.
///
/// A new step changes the lattice value of each quantity by the ratio of its scales. The state is rebuilt as
/// in a `state_edit`, so it keeps its viscous stress. On the lattice that is τ times the rate of strain, for
/// the relaxation time τ.

#include <meniscus/simulation/flow_extremes.hpp>
#include <meniscus/simulation/rank/start.hpp>

namespace meniscus::detail {

/// In lattice units every call does nothing. All ranks must make the same calls in the same order.
class rank_pace {
 public:
  /// A look costs about three steps.
  static constexpr int interval = 100;

  rank_pace(rank_inputs& inputs, rank_fields& state, rank_walls& walls, rank_start& start)
      : inputs_(inputs), state_(state), walls_(walls), start_(start) {}

  double time() const { return inputs_.time_at(state_.steps); }
  /// The steps before the present one have been the nearest to all times up to this.
  double time_covered() const { return time() - step_before() / 2; }

  /// Call before the first step, and then every `interval` steps.
  [[gnu::noinline]] void look() {
    if (!inputs_.is_in_si()) return;
    const flow_extremes found(inputs_, start_.running());
    // No step saves a run that has come so far, and the next check says where it began.
    constexpr double hopeless = 0.5;
    if (!(found.speed < hopeless && found.highest - found.lowest < 1 / hopeless)) return;
    // A peak is forgotten over some thousand steps, so that the step does not follow each swing.
    constexpr double memory = 0.96;
    flow_history& seen = inputs_.history;
    const double speed = found.speed * inputs_.units().velocity(), kept = state_.steps > 0 ? memory : 1;
    seen.speed = std::max(speed, kept * seen.speed);
    const double mean_speed = found.mean_speed * inputs_.units().velocity();
    seen.mean_speed = std::max(mean_speed, kept * seen.mean_speed);
    seen.pressure =
        std::max((found.highest - found.lowest) * inputs_.units().pressure(), kept * kept * seen.pressure);
    note_phases(found.cells);
    fit();
    start_.running();
  }

  /// Call before the user changes the flow, and gives it up to this `speed`, in SI.
  void disturb(double speed = 0) {
    if (!inputs_.is_in_si()) return;
    inputs_.history.disturbed_at = time();
    inputs_.history.speed = std::max(inputs_.history.speed, maximum_over(*inputs_.cells.ranks, speed));
    fit();
  }

  /// The same before a body force of up to this size is set.
  void expect_force(double force) {
    if (!inputs_.is_in_si()) return;
    inputs_.history.force = maximum_over(*inputs_.cells.ranks, force);
    disturb();
  }

  /// Changes the numerics, and the state with them.
  [[gnu::cold]] void adopt(const numerics& next) {
    const scales was = inputs_.units();
    if (next.units == was) return take(next);
    const auto ratio = [&](quantity unit) { return was.of(unit) / next.units.of(unit); };
    field<> stress_ratios;
    const auto rescale_fields = [&](starting_state& now) {
      for (point& u : now.velocity.values()) u *= ratio(quantity::velocity);
      for (double& p : now.pressure.values()) p *= ratio(quantity::pressure);
      if (state_.steps > 0)
        stress_ratios = ratios_of_stress(now, ratio(quantity::viscosity), ratio(quantity::rate));
    };
    const auto rescale_rest = [&](const field_info& info, std::span<field<>> values) {
      if (info.name == fields::flow_populations)
        return rescale_flow(info, values, stress_ratios, ratio(quantity::pressure));
      for (field<>& component : values)
        for (double& value : component.values()) value *= ratio(info.unit);
    };
    start_.rework(rescale_fields, rescale_rest, [&] {
      inputs_.clock = {state_.steps, time(), step_before()};
      inputs_.pressure_level *= ratio(quantity::pressure);
      inputs_.fastest_seen *= ratio(quantity::velocity);
      start_.rescale_given(ratio);
      take(next);
    });
    warn_of_coarse_cells();
  }

  /// The time at which a run for `seconds` more is to end. Such runs end at whole steps, so each counts from
  /// where the last was to end, unless there have been steps since.
  double goal_after(double seconds) const {
    return (goal_.step == state_.steps ? goal_.time : time()) + seconds;
  }
  /// Call when a run has reached this `goal`.
  void note_goal(double goal) { goal_ = {state_.steps, goal}; }

  /// For a checkpoint; empty in lattice units. docs/checkpoints.md lists the numbers.
  [[gnu::cold]] std::vector<double> record() const {
    if (!inputs_.is_in_si()) return {};
    const scales& units = inputs_.units();
    std::vector<double> list{time(),
                             units.time,
                             units.density,
                             units.inertia,
                             inputs_.numbers.mobility.value_or(0),
                             double(inputs_.clock.step),
                             inputs_.clock.time,
                             double(goal_.step),
                             goal_.time,
                             inputs_.clock.earlier};
    for (const auto member : flow_history::members()) list.push_back(inputs_.history.*member);
    return list;
  }

  /// Whether `list` can be a `record` of a run in SI.
  [[gnu::cold]] static bool is_record(const std::vector<double>& list) {
    const auto is_sound = [](double number) { return number >= 0 && number < 0x1p61; };
    return list.size() == record_head + flow_history::members().size() &&
           std::ranges::all_of(list, is_sound) && list[1] > 0 && list[2] > 0 && list[3] >= 1;
  }

  /// Takes the numerics of a `record`, and leaves the state alone.
  [[gnu::cold]] void restore(const std::vector<double>& list) {
    if (!inputs_.is_in_si()) return;
    numerics stored = inputs_.numbers;
    stored.units.time = list[1], stored.units.density = list[2], stored.units.inertia = list[3];
    stored.mobility = list[4] > 0 ? std::optional(list[4]) : std::nullopt;
    inputs_.clock = {std::int64_t(list[5]), list[6], list[9]}, goal_ = {std::int64_t(list[7]), list[8]};
    for (std::size_t k = 0; k < flow_history::members().size(); ++k)
      inputs_.history.*flow_history::members()[k] = list[record_head + k];
    take(stored);
  }

 private:
  static constexpr std::size_t record_head = 10;

  double step_before() const {
    return state_.steps > 0 && inputs_.clock.step == state_.steps ? inputs_.clock.earlier
                                                                  : inputs_.units().time;
  }

  void fit() {
    if (const numerics next = inputs_.chooser().revised(inputs_.numbers, time()); next != inputs_.numbers)
      adopt(next);
  }

  /// Gives the inputs, the walls and the executor other numerics.
  [[gnu::cold]] void take(const numerics& next) {
    const double ratio = next.units.time / inputs_.units().time;
    inputs_.take(next);
    if (state_.has_engine()) {
      state_.engine().retune(inputs_.stages(state_.order()));
      state_.engine().survey_links(false);
    }
    walls_.rescale(ratio);
  }

  void note_phases(const std::vector<std::int64_t>& cells) {
    const mixture& fluids = inputs_.asked.fluids;
    flow_history& seen = inputs_.history;
    const auto all = double(std::accumulate(cells.begin(), cells.end(), std::int64_t{}));
    seen.mean_density = seen.mean_viscosity = seen.heaviest = seen.tension = 0;
    for (int i = 0; i < fluids.phases(); ++i) {
      if (cells[i] == 0) continue;
      const double mass = double(cells[i]) / all * fluids.density[i];
      seen.mean_density += mass, seen.mean_viscosity += mass * fluids.viscosity[i];
      seen.heaviest = std::max(seen.heaviest, fluids.density[i]);
      for (int j = 0; j < i; ++j)
        if (cells[j] > 0) seen.tension = std::max(seen.tension, fluids.tension_between(i, j));
    }
  }

  /// For each cell, when the lattice values of viscosities and of rates change by these ratios.
  [[gnu::cold]] field<> ratios_of_stress(const starting_state& now, double of_viscosity,
                                         double of_rate) const {
    const mixture& fluids = inputs_.fluids;
    field<> ratios(inputs_.cells.part);
    for_each_cell(ratios.part(), [&](const cell_index& cell) {
      if (!inputs_.is_fluid(cell)) return;
      double fluidity = 0;
      for (int i = 0; i < fluids.phases(); ++i)
        fluidity += std::max(now.fractions[i][cell], 0.0) / (fluids.density[i] * fluids.viscosity[i]);
      const double nu = 1 / (fluidity * now.density_at(cell, fluids.density));
      ratios[cell] = of_rate * (0.5 + 3 * of_viscosity * nu) / (0.5 + 3 * nu);
    });
    return ratios;
  }

  /// The sum of the populations is a pressure, and the rest is stress.
  [[gnu::cold]] static void rescale_flow(const field_info& info, std::span<field<>> values,
                                         const field<>& of_stress, double of_pressure) {
    std::vector<double> at_rest(info.values);
    info.pack(info.weight, at_rest.data());
    for_each_cell(of_stress.part(), [&](const cell_index& cell) {
      const double sum = values[0][cell];
      for (int k = 0; k < info.values; ++k)
        values[k][cell] =
            of_stress[cell] * (values[k][cell] - sum * at_rest[k]) + of_pressure * sum * at_rest[k];
    });
  }

  [[gnu::cold]] void warn_of_coarse_cells() {
    const double share = std::ranges::min(inputs_.fluids.viscosity) / inputs_.stable_range().min_viscosity;
    if (!exceeds(1, share)) return;
    inputs_.warn_once(
        "coarse cells",
        fmt::format(
            "at {:.3g} s the flow needs a step of {:.3g} s, too short for this model to damp the thinnest "
            "fluid; the run may diverge, so take cells of at most {} m",
            time(), inputs_.units().time, at_most(share * inputs_.units().length)));
  }

  rank_inputs& inputs_;
  rank_fields& state_;
  rank_walls& walls_;
  rank_start& start_;
  run_clock
      goal_;  ///< The step at which the last run for a time has ended, and the time at which it was to end.
};

}  // namespace meniscus::detail
