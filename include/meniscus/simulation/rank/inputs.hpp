#pragma once
/// The inputs of a run on one rank: checked, converted to the lattice, completed by the model, and with the
/// geometry turned into cells.

#include <atomic>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/engine/parallel/threads.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/setup/channel.hpp>
#include <meniscus/setup/conversion.hpp>
#include <meniscus/setup/run_checks.hpp>
#include <meniscus/simulation/options.hpp>
#include <meniscus/simulation/stated_inputs.hpp>
#include <set>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_inputs {
 public:
  /// Refuses inputs that the model cannot use, before it takes memory for the cells.
  [[gnu::cold]] rank_inputs(std::shared_ptr<const scheme> compiled, const domain& geometry,
                            const mixture& given, options choices)
      : model(std::move(compiled)),
        settings(checked(std::move(choices), geometry)),
        asked{geometry, given.completed(), settings.gravity, settings.reference_density},
        cells(share_of(geometry.in_cells(), settings)) {
    if (!model) refuse("the scheme is empty; make one with scheme_of<Model>()");
    geometry.validate();
    require_match(model->about(), geometry, asked.fluids);
    if (settings.remainder) asked.fluids.require(*settings.remainder);
    if (is_in_si()) choose_before_traits();
    convert();
    // In SI the first step is a guess, and the fluids are checked with the one that is chosen.
    collectively(*cells.ranks, [&] { is_in_si() ? complete(ignore_warning) : check_fluids_and_walls(); });
    label_cells();
    check_geometry();
    if (is_in_si() || geometry.depth()) width = width_between_walls(cells), take(numbers);
    if (is_in_si()) choose_first_numbers();
    survey_links(settings.warn);
  }
  rank_inputs(const rank_inputs&) = delete;
  rank_inputs& operator=(const rank_inputs&) = delete;

  std::shared_ptr<const scheme> model;
  options settings;  ///< Gravity and the reference density are in lattice units.
  stated_inputs asked;
  numerics numbers;  ///< What has been chosen for a run in SI.
  run_clock clock;
  flow_drive drive;
  flow_history history;
  mixture stated;  ///< The fluids of `asked` on the lattice.
  mixture fluids;  ///< With the mobility and the tensions that the model has settled on.
  mixture shown;   ///< Those in the user's units.
  grid cells;
  model_traits traits;             ///< In the user's order of the phases.
  coefficient_map used;            ///< The model's native coefficients.
  std::set<std::string> iterated;  ///< Those of `used` that were found by iteration.
  bool holds_gas = false;          ///< Each body of gas is to keep its volume.
  /// The physical pressure, less the one that the flow stores.
  double pressure_level = 0;
  double fastest_seen = 0;   ///< The largest speed that has been set, or that a check of the run has found.
  bool is_launched = false;  ///< A speed has been set, of the fluid or at an inlet.

  double width = 1;  ///< Between the walls, in cells. It is measured only in SI, and for a depth.

  bool is_in_si() const { return asked.space.is_in_si(); }
  const scales& units() const { return numbers.units; }
  double time_at(std::int64_t step) const { return clock.time + double(step - clock.step) * units().time; }

  /// What one lattice unit of a field is in the user's units.
  double scale_of(std::string_view name) const {
    if (!is_in_si()) return 1;
    if (const auto found = traits.scalar_units.find(std::string(name)); found != traits.scalar_units.end())
      return units().of(found->second);
    const int known = model->code().graph.find(name);
    return known < 0 ? 1 : units().of(model->code().graph.fields[known].unit);
  }

  step_chooser chooser() const {
    return {asked.fluids, units().length, model->about().stable_range, traits, drive, history};
  }

  /// Puts what the user has asked for on to the lattice.
  [[gnu::cold]] void convert() {
    stated = unit_converter(units()).to_lattice(asked.fluids, nullptr);
    if (!stated.mobility) stated.mobility = numbers.mobility;
    if (const std::optional<double> gap = cells.geometry.depth())
      for (double& viscosity : stated.viscosity) viscosity *= thickening_at(*gap, width);
    settings.gravity = asked.gravity / units().acceleration();
    if (asked.reference_density) settings.reference_density = *asked.reference_density / units().density;
    surface_converter(asked.space, units(), follows_lines()).convert_into(cells.geometry);
  }

  /// Converts the inputs anew, and checks nothing that depends on the step.
  [[gnu::cold]] void take(const numerics& next) {
    numbers = next;
    convert();
    collectively(*cells.ranks, [&] { complete(ignore_warning); });
    cells.survey = link_survey(cells);
  }

  /// Finds the `drive` of the present conditions.
  [[gnu::cold]] void measure_drive(bool is_steady) {
    const double diffusivity = drive.diffusivity;
    drive = drive_of(asked, cells, units());
    const std::optional<double> gap = cells.geometry.depth();
    drive.width = units().length * (gap ? 1 / (1 / width + 1 / *gap) : width);
    drive.diffusivity = diffusivity, drive.rate = traits.fastest_rate / units().time;
    drive.may_add_inertia = settings.added_inertia && is_steady;
    drive.max_time_step = settings.max_time_step;
  }

  bool is_fluid(const cell_index& cell) const { return cells.labels[cell] == fluid_label; }
  const lattice_limits& stable_range() const { return model->about().stable_range(fluids); }

  /// The labels of this rank's own cells, without the halo.
  [[gnu::noinline]] field<label> labels() const {
    field<label> own(cells.part);
    for_each_row(cells.part, [&](const cell_index& first, int length) {
      std::copy_n(&cells.labels[first], length, &own[first]);
    });
    return own;
  }

  /// What the model's policies are built from, with the phases in this `order`. Without `warn` they are
  /// silent.
  [[gnu::cold]] model_inputs for_model(const phase_order& order,
                                       const warning_handler& warn = ignore_warning) const {
    std::array<face_condition, 6> faces = face_conditions(cells.geometry, order);
    for (face_condition& side : faces)
      if (side.pressure) *side.pressure -= pressure_level;
    return {.fluids = order.of(stated),
            .native = coefficients(settings.coefficients, order.places(),
                                   is_in_si() ? std::optional(units()) : std::nullopt),
            .gravity = settings.gravity,
            .reference_density = settings.reference_density,
            .faces = std::move(faces),
            .has_walls = has_walls(),
            .warn = warn,
            .scalars = conditions_of_scalars(cells.geometry),
            .depth = plates_of(cells.geometry, width, stated, order)};
  }

  /// Whether there is a solid, or a face that is neither periodic nor a symmetry plane.
  bool has_walls() const {
    for (int side = 0; side < 2 * cells.dimensions(); ++side)
      if (!cells.geometry.is<periodic>(face(side)) && !cells.geometry.is<symmetry>(face(side))) return true;
    return cells.geometry.solids() > 0;
  }

  /// The model's stages for these inputs.
  [[gnu::cold]] built_stages stages(const phase_order& order) const {
    model_inputs inputs = for_model(order);
    return model->code().build(inputs);
  }

  /// Lets the model check the inputs, and takes what it derives from them.
  [[gnu::cold]] void complete(const warning_handler& warn) {
    check_contact_angles(cells.geometry, stated);
    model_inputs inputs = for_model({stated.phases(), stated.phases() - 1}, warn);
    model->code().build(inputs);
    inputs.native.refuse_unused();
    for (const auto& [name, where] : inputs.scalars)
      if (std::ranges::count(inputs.traits.scalars, name) == 0)
        refuse("a wall or an inlet sets \"{}\", but the model has no such scalar; add it with with_extra",
               name);
    check_slip_lengths(cells.geometry, stated, inputs.traits.has_one_fluid || follows_lines());
    if (inputs.depth) check_plates(*inputs.depth, inputs.traits);
    if (is_in_si() && (inputs.fluids.tension != stated.tension || inputs.fluids.density != stated.density))
      refuse(
          "a coefficient sets the tensions or the densities in lattice units, but the run is in SI; leave it "
          "out");
    drive.diffusivity = inputs.native.largest(quantity::diffusivity);
    iterated = inputs.native.iterated(), used = inputs.native.used();
    fluids = std::move(inputs.fluids), traits = std::move(inputs.traits);
    shown = is_in_si() ? asked.fluids : fluids;
    shown.viscosity = asked.fluids.viscosity, shown.mobility = fluids.mobility;
    holds_gas = traits.stores_pressure && has_gas(fluids) &&
                (!traits.leaves_enclosed_gas || std::ranges::any_of(inputs.faces, &face_condition::is_open));
  }

  /// Finds the speed of the surface at the end of each cut link.
  void survey_links(const warning_handler& warn) {
    link_survey survey(cells);
    check_fastest("the speed at an inlet", survey.fastest_inlet(), warn);
    cells.survey = std::move(survey);
  }

  /// Refuses or warns of the largest of the ranks' speeds.
  [[gnu::noinline]] void check_fastest(std::string_view what, double speed, const warning_handler& warn) {
    const double fastest = maximum_over(*cells.ranks, speed);
    collectively(*cells.ranks, [&] { check_speed(what, fastest, stable_range(), warn); });
    fastest_seen = std::max(fastest_seen, fastest);
    is_launched = is_launched || fastest > 0;
  }

  /// Whether no warning of this `kind` has been given in this run. From now on one has.
  bool is_first_warning(const std::string& kind) { return warned_.insert(kind).second; }

  bool has_warned(const std::string& kind) const { return warned_.contains(kind); }

  /// Gives only the first warning of each `kind`.
  [[gnu::cold]] void warn_once(const std::string& kind, const std::string& text) {
    if (is_first_warning(kind)) collectively(*cells.ranks, [&] { settings.warn(text); });
  }

  [[gnu::cold]] void warn_of_small_drop(phase fluid, std::int64_t step) {
    warn_once(
        fmt::format("drop {}", fluid.number),
        fmt::format("a drop of phase {} is not resolved at step {}: its radius is below the interface "
                    "width, {:.3g}{}, so its pressure and its speed are wrong; use more cells",
                    fluid.number, step, fluids.interface_width * units().length, is_in_si() ? " m" : ""));
  }

 private:
  static void ignore_warning(const std::string& /*text*/) {}

  bool follows_lines() const { return model->code().graph.find(fields::line_survey<2>::name) >= 0; }

  /// A warning handler may throw, and only the first rank has one, so call this `collectively`.
  [[gnu::cold]] void check_fluids_and_walls() {
    complete(settings.warn);
    warn_of_unoptimised_kernel();
    warn_of_risky_fluids(fluids, model->about().stable_range, traits, settings.warn);
    check_wall_speeds(cells.geometry, stable_range(), settings.warn);
  }

  /// A step with which the model can be built, and so tell its traits.
  [[gnu::cold]] void choose_before_traits() {
    numbers.units.length = asked.space.cell_size();
    numbers = chooser().best(0);
  }

  [[gnu::cold]] void choose_first_numbers() {
    measure_drive(true);
    // This refuses cells for which there is no step, and says which would do.
    choose_units({asked.fluids, units().length, drive.speed}, chooser().limits());
    take(chooser().best(0));
    collectively(*cells.ranks, [&] {
      check_fluids_and_walls();
      constexpr double most_rounding = 0.02;
      if (asked.space.rounding() > most_rounding)
        settings.warn(
            fmt::format("the box is rounded to {} cells, which changes a length by {:.0f} %; take a cell "
                        "size that divides the lengths",
                        cells.geometry.bounds().name(), 100 * asked.space.rounding()));
    });
  }

  [[gnu::cold]] static options checked(options chosen, const domain& geometry) {
    constexpr int most_threads = 1024;
    if (chosen.threads < 0 || chosen.threads > most_threads)
      refuse("threads is {}; it must be 1 to {}, or 0 to leave it to OpenMP", chosen.threads, most_threads);
    if (chosen.threads == 0) chosen.threads = default_threads();
    require_gravity(chosen.gravity, geometry);
    if (chosen.reference_density) require_not_negative("reference density", *chosen.reference_density);
    if (chosen.max_time_step) require_positive("max_time_step", *chosen.max_time_step);
    if (chosen.max_time_step && !geometry.is_in_si())
      refuse("max_time_step is for a run in SI, but the domain has no cell size");
    if (!chosen.ranks) chosen.ranks = std::make_shared<const communicator>();
    if (!chosen.warn || chosen.ranks->rank() > 0) chosen.warn = ignore_warning;
    return chosen;
  }

  [[gnu::cold]] static grid share_of(const domain& geometry, const options& chosen) {
    const partition blocks(geometry.bounds(), chosen.ranks->size(), chosen.split);
    return {geometry, chosen.ranks, blocks, blocks.part(chosen.ranks->rank()), chosen.threads};
  }

  /// Warns once in a program, however many simulations it makes.
  [[gnu::cold]] void warn_of_unoptimised_kernel() const {
    if (static std::atomic<bool> is_known = false; model->code().is_unoptimised && !is_known.exchange(true))
      settings.warn(
          "the kernel was compiled without optimisation, and runs some two hundred times slower than it can; "
          "compile with -O3 -march=native, or in CMake set CMAKE_BUILD_TYPE to Release");
  }

  /// Among solids the memory that is needed depends on the porosity, so it is checked again once that is
  /// known.
  [[gnu::cold]] void label_cells() {
    const domain& geometry = cells.geometry;
    require_memory(model->about(), geometry.bounds(), cells.part, *cells.ranks,
                   geometry.solids() > 0 ? 0 : 1);
    if (geometry.solids() > 0 && cells.ranks->size() > 1) balance_ranks();
    collectively(*cells.ranks, [&] {
      cells.labels = geometry.labels(cells.part.grown(model->about().halo + 1, cells.dimensions()));
    });
    const std::span<const label> all = cells.labels.values();
    if (geometry.solids() > 0)
      require_memory(model->about(), geometry.bounds(), cells.part, *cells.ranks,
                     double(std::ranges::count(all, fluid_label)) / double(all.size()));
  }

  /// Moves the cuts between the ranks, so that each has about as many fluid cells.
  [[gnu::cold]] void balance_ranks() {
    field<label> own;
    collectively(*cells.ranks, [&] { own = cells.geometry.labels(cells.part); });
    for (int axis = 0; axis < cells.dimensions(); ++axis) {
      std::vector<std::int64_t> counts(cells.geometry.bounds().size(axis));
      std::ranges::copy(fluid_in_layers(own, cells.part, axis), counts.begin() + cells.part.begin[axis]);
      cells.blocks.balance(axis, counts_over(*cells.ranks, counts));
    }
    cells.part = cells.blocks.part(cells.ranks->rank());
  }

  [[gnu::cold]] void check_geometry() const {
    const field<label> own = labels();
    if (cells.geometry.solids() > 0) {
      require_fluid(cells.geometry, own, *cells.ranks);
      // This sends its messages between the ranks before the warning handler can throw.
      collectively(*cells.ranks,
                   [&] { warn_of_unseen_solids(cells.geometry, own, *cells.ranks, settings.warn); });
    }
    require_way_out(cells.geometry, own, *cells.ranks);
  }

  std::set<std::string> warned_;
};

}  // namespace meniscus::detail
