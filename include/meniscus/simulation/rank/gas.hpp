#pragma once
/// Holds the volume of each body of gas, by adding a uniform pressure to it every few steps.
///
/// A body that touches a face with a pressure is vented: it has that pressure, and any volume. An inlet with
/// a speed adds to the volume that a body is to have. Bodies that merge take one pressure at once, since the
/// light gas would otherwise rush through the neck faster than sound.

#include <meniscus/simulation/gas/gas_faces.hpp>
#include <meniscus/simulation/gas/gas_record.hpp>

namespace meniscus::detail {

/// Every call does nothing in a run that holds no gas. All ranks must make the same calls in the same order.
class rank_gas {
 public:
  [[gnu::cold]] rank_gas(rank_inputs& inputs, rank_fields& state)
      : inputs_(inputs), cells_(inputs.cells), state_(state) {
    const auto [lightest, heaviest] = std::ranges::minmax(inputs.fluids.density);
    liquid_density_ = heaviest;
    for (const double density : inputs.fluids.density) {
      const bool is_gas =
          density < high_density_ratio * lightest && exceeds(heaviest, high_density_ratio * density);
      is_gas_.push_back(is_gas ? 1 : 0);
      if (!is_gas) liquid_density_ = std::min(liquid_density_, density);
    }
    const std::array pressures = face_pressures();
    for (int side = 0; side < 6; ++side) vents_ |= pressures[side] ? 1U << side : 0;
  }

  /// Call every `gas_interval` steps.
  [[gnu::noinline]] void hold() {
    if (!inputs_.holds_gas) return;
    look();
    if (vents_ == 0 && inputs_.traits.phases_dissolve) excuse_common_change();
    const volume_control control(liquid_density_, cells_.geometry.is_axisymmetric() ? 3 : cells_.dimensions(),
                                 std::ranges::max(cells_.geometry.bounds().size()));
    std::vector<double> changes(sizes_.size());
    for (std::size_t k = 0; k < changes.size(); ++k)
      changes[k] = control.pressure_change(last_.memories[k], sizes_[k]);
    raise_bodies(changes);
  }

  /// Takes note of what the steps have done to the bodies. Call it before the user edits the state.
  [[gnu::noinline]] void look() {
    if (!inputs_.holds_gas) return;
    const gas_record before = follow_bodies();
    const std::vector<double> inflows = gas_inflows(cells_, *map_, last_.found.count(), is_gas_);
    for (std::size_t k = 0; k < sizes_.size(); ++k)
      if (body_memory& body = last_.memories[k]; body.volume > 0)  // A new body has gained nothing.
        body.excess += sizes_[k].volume - body.volume - inflows[k] * double(last_.step - before.step);
    note_volumes();
    even_out(before);
  }

  /// Takes the bodies as the user has set them.
  [[gnu::cold]] void adopt() {
    if (!inputs_.holds_gas) return;
    if (state_.steps == 0) last_ = {}, map_.reset();  // The order of the phases may have changed.
    follow_bodies();
    note_volumes();
  }

  /// The pressure that each face is set to.
  std::array<std::optional<double>, 6> face_pressures() const {
    std::array<std::optional<double>, 6> pressures;
    for (int side = 0; side < 6; ++side) {
      const surface& kind = cells_.geometry.at(face(side));
      if (const auto* const out = std::get_if<outlet>(&kind)) pressures[side] = out->pressure;
      if (const auto* const in = std::get_if<inlet>(&kind)) pressures[side] = in->pressure;
    }
    return pressures;
  }

  /// Lets the vented bodies follow a change of the `face_pressures`, which have been these `before`.
  [[gnu::cold]] void follow_faces(const std::array<std::optional<double>, 6>& before) {
    const std::array now = face_pressures();
    const auto changes = [&] {
      std::vector<double> each(last_.found.count());
      for (int body = 1; body <= last_.found.count(); ++body)
        for (int side = 0; side < 6; ++side)
          if (now[side] && last_.found.touches(body, face(side)))
            each[body - 1] +=
                (*now[side] - before[side].value_or(0)) / std::popcount(last_.found.faces[body - 1] & vents_);
      return each;
    };
    if (std::ranges::all_of(changes(), [](double change) { return change == 0; })) return;
    look();
    raise_bodies(changes());
  }

  /// For a checkpoint; empty if there is nothing to keep.
  [[gnu::cold]] std::vector<double> record() const {
    if (!inputs_.holds_gas && inputs_.pressure_level == 0) return {};
    return gas_record{inputs_.pressure_level, last_.step, last_.found, last_.memories}.numbers(cells_);
  }

  /// Call when the state has been read from a checkpoint.
  [[gnu::cold]] void restore(const gas_record& stored) {
    map_.reset();
    last_ = inputs_.holds_gas ? stored : gas_record{};
    set_level(stored.pressure_level);
  }

  /// For a flow that `stores_pressure`. Overwrites `amounts`.
  void add_pressure(field<>& amounts) {
    if (store().is_over_density) {
      const std::array names{fields::density::name};
      state_.engine().view_together(names,
                                    [&](int, const cell_index& first, int, std::span<const double> density) {
                                      double* const row = &amounts[first];
                                      for (std::size_t x = 0; x < density.size(); ++x) row[x] /= density[x];
                                    });
    }
    state_.engine().add(store().field, store().pattern, amounts);
  }

 private:
  bool is_vented(const bodies& found, int body) const { return (found.faces[body - 1] & vents_) != 0; }

  /// Finds the present bodies, passes the memories on to them, and returns what was known before.
  gas_record follow_bodies() {
    if (!map_)
      map_.emplace(cells_, state_.order().each(is_gas_), inputs_.fluids.interface_width,
                   inputs_.traits.separate_phase && is_gas_[*inputs_.traits.separate_phase] == 1);
    gas_record before = std::exchange(last_, {.step = state_.steps, .found = map_->read(state_.engine())});
    sizes_ = map_->sizes(last_.found);
    family_ = descents(before.found, last_.found, *cells_.ranks);
    last_.memories = inherited(before.memories, family_, sizes_);
    return before;
  }

  void note_volumes() {
    for (std::size_t k = 0; k < sizes_.size(); ++k) {
      if (!sizes_[k].is_soft || is_vented(last_.found, int(k) + 1)) last_.memories[k] = {};
      last_.memories[k].volume = sizes_[k].volume;
    }
  }

  /// In a closed box, no pressure can make up for what dissolves, and one that tried would stir the fluids
  /// for ever. So each body is held only to its share of all the gas.
  void excuse_common_change() {
    double excess = 0, volume = 0;
    for (std::size_t k = 0; k < sizes_.size(); ++k)
      if (sizes_[k].is_soft) excess += last_.memories[k].excess, volume += sizes_[k].volume;
    for (std::size_t k = 0; k < sizes_.size(); ++k)
      if (sizes_[k].is_soft) last_.memories[k].excess -= sizes_[k].volume / volume * excess;
  }

  /// Gives one pressure to the bodies that have just merged, and that of the face to those that have just
  /// reached one.
  void even_out(const gas_record& before) {
    std::vector<int> parents(sizes_.size());
    bool is_needed = false;
    for (const descent& each : family_)
      is_needed |= ++parents[each.child - 1] > 1 ||
                   (is_vented(last_.found, each.child) && !is_vented(before.found, each.parent));
    if (!is_needed) return;

    field<> pressure = state_.read<double>(fields::pressure::name);
    for (double& value : pressure.values()) value /= liquid_density_;
    const std::vector<double> means = map_->means(before.found, pressure),
                              wanted = common_pressures(before, means);
    // A parent that has split as well goes with the child that has most of it.
    std::vector<double> changes(means.size());
    std::vector<std::int64_t> most(means.size());
    for (const descent& each : family_)
      if (each.cells > most[each.parent - 1]) {
        most[each.parent - 1] = each.cells;
        changes[each.parent - 1] = liquid_density_ * (wanted[each.child - 1] - means[each.parent - 1]);
      }
    field<> amounts = map_->spread_by_origin(before.found, changes);
    add_pressure(amounts);
  }

  /// For each present body, the mean pressure of its parents by volume. One that is vented takes that of its
  /// vented parents or, if it has none, that of the face. All are in units of `liquid_density_`.
  [[gnu::cold]] std::vector<double> common_pressures(const gas_record& before,
                                                     const std::vector<double>& means) const {
    std::vector<double> pressures(sizes_.size()), volumes(sizes_.size());
    for (const descent& each : family_) {
      if (is_vented(last_.found, each.child) && !is_vented(before.found, each.parent)) continue;
      const double volume = before.memories[each.parent - 1].volume;
      pressures[each.child - 1] += volume * means[each.parent - 1], volumes[each.child - 1] += volume;
    }
    std::vector<std::optional<double>> vents(sizes_.size());
    if (vents_ != 0)
      vents = vent_pressures(cells_, last_.found, inputs_.for_model(state_.order()).faces,
                             state_.read<double>(fields::face_head::name), liquid_density_);
    for (std::size_t k = 0; k < pressures.size(); ++k)
      pressures[k] = volumes[k] > 0 ? pressures[k] / volumes[k] : vents[k].value_or(0);
    return pressures;
  }

  /// Raises the pressure of each body by its entry of `changes`. Where the level of the pressure is free, or
  /// where the flow needs it, the whole box is lowered by as much as keeps the mean pressure of the gas.
  void raise_bodies(const std::vector<double>& changes) {
    double weighted = 0, volume = 0;
    for (std::size_t k = 0; k < changes.size(); ++k)
      weighted += sizes_[k].volume * changes[k], volume += sizes_[k].volume;
    if (std::ranges::all_of(changes, [](double change) { return change == 0; })) return;
    const double lowered = vents_ == 0 || store().is_over_density ? weighted / volume : 0;
    add_pressure(map_->spread(last_.found, changes, -lowered));
    if (vents_ != 0) set_level(inputs_.pressure_level + lowered);
  }

  const pressure_store& store() const { return inputs_.traits.stores_pressure.value(); }

  void set_level(double level) {
    if (std::exchange(inputs_.pressure_level, level) != level)
      state_.engine().retune(inputs_.stages(state_.order()));
  }

  rank_inputs& inputs_;
  const grid& cells_;
  rank_fields& state_;
  /// 1 or 0 for each phase, in the user's order. A gas is far lighter than the heaviest phase, and about as
  /// light as the lightest. All gases that touch make one body.
  std::vector<double> is_gas_;
  double liquid_density_;  ///< The least.
  unsigned vents_ = 0;     ///< A bit for each face that has a pressure.

  std::optional<gas_map> map_;
  gas_record last_;
  std::vector<body_size> sizes_;  ///< Of the bodies of the last look.
  std::vector<descent> family_;   ///< From the look before it.
};

}  // namespace meniscus::detail
