#pragma once
/// Keeps what a rank's executor knows of the walls up to date: their shapes, their contact angles, and the
/// contact lines on them.

#include <meniscus/setup/wall_fields.hpp>
#include <meniscus/setup/wetting_walls.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_walls {
 public:
  rank_walls(const rank_inputs& inputs, const rank_fields& state)
      : inputs_(inputs), cells_(inputs.cells), state_(state) {
    if (has_varying_angles(cells_.geometry) || has_dynamic_angles()) take_angles();
  }

  /// Checks the angles that the walls of the domain now have, and keeps them.
  [[gnu::noinline]] void take_angles() {
    if (!angles_) angles_ = std::make_unique<wetting_walls>(cells_, surveyed()->contacts());
    angles_->take_angles(inputs_.fluids);
  }

  /// Whether the angle on some wall follows the speed of the contact line.
  bool has_dynamic_angles() const {
    return follows_lines() &&
           any_wall(cells_.geometry, [](label, const wall& skin) { return skin.slip() > 0; });
  }

  /// Call for a new executor.
  [[gnu::cold]] void introduce() {
    has_shapes_ = false, lines_.reset();
    if (follows_lines() && any_wall(cells_.geometry, [](label, const wall&) { return true; }))
      lines_.emplace(cells_, inputs_.fluids.phases());
    give();
  }

  /// Gives the executor the walls as they now are.
  [[gnu::noinline]] void give() {
    executor& engine = state_.engine();
    const bool wets = check_contact_angles(cells_.geometry, inputs_.fluids), is_held = angles_ != nullptr;
    if (!needs_shapes(wets)) {
      for (const std::string_view name : {fields::wall_normal<3>::name, fields::wall_affinity<2>::name})
        if (engine.has(name)) engine.forget(name);
      has_shapes_ = false;
      return;
    }
    const std::unique_ptr<const wall_survey> survey = has_shapes_ && is_held ? nullptr : surveyed();
    if (!is_held) {
      std::vector<wall_contact> contacts;
      collectively(*cells_.ranks, [&] { contacts = survey->contacts(); });
      angles_ = std::make_unique<wetting_walls>(cells_, std::move(contacts));
      angles_->take_angles(inputs_.fluids);
    }
    if (!std::exchange(has_shapes_, true)) give_wall_shapes(cells_, engine, *survey, angles_->contacts());
    give_wall_slip(cells_, engine, angles_->contacts());
    if (wets || has_dynamic_angles())
      give_angles();
    else if (engine.has(fields::wall_affinity<2>::name))
      engine.forget(fields::wall_affinity<2>::name);
    if (!is_held) angles_.reset();
  }

  /// The steps between two calls of `follow`; empty if it has nothing to do.
  std::optional<int> interval() const {
    if (has_hysteresis()) return wetting_walls::interval;
    return lines_ ? std::optional(look_interval()) : std::nullopt;
  }

  /// Call before the first step, and then at each multiple of the `interval`.
  [[gnu::noinline]] void follow() {
    const bool looks = lines_ && state_.steps % look_interval() == 0, moves = looks && has_dynamic_angles(),
               strains = has_hysteresis() && state_.steps > 0;
    if (strains) angles_->follow_strains(state_.engine(), state_.order());
    const auto respond = [&](const cell_index& cell, int own, int other, double angle) {
      return angles_->response(cell, state_.order().places()[own], state_.order().places()[other], angle);
    };
    const contact_lines::wall_law ask = moves ? contact_lines::wall_law(respond) : contact_lines::wall_law();
    if (looks) state_.steps == 0 ? lines_->begin(state_.engine(), ask) : lines_->look(state_.engine(), ask);
    if (strains || (moves && !lines_->is_idle())) give_angles();
  }

  /// Call when the mobility has changed, or the time step by this `ratio`.
  [[gnu::cold]] void rescale(double ratio) {
    if (lines_) lines_->rescale(ratio);
    if (!has_dynamic_angles()) return;
    take_angles();
    if (state_.has_engine()) give();
  }

  /// Call when the fluids have moved back through the box by `cells` along `axis`.
  [[gnu::cold]] void shift(int axis, int cells) {
    const box& bounds = cells_.geometry.bounds();
    const auto stride =
        std::int64_t(bounds.whole().offset(generate<3>([&](int a) { return int(a == axis); })));
    // Each entry of a record starts with its place in the box, times the entries of a cell.
    const auto moved = [&](const std::vector<double>& record, std::size_t length, int terms) {
      std::vector<double> result;
      for (std::size_t k = 0; k < record.size(); k += length) {
        const int was = int(std::int64_t(record[k]) / terms / stride % bounds.size(axis));
        const domain::image now = cells_.geometry.fold(axis, was - cells);
        if (now.coordinate != was - cells && !cells_.geometry.is_periodic(axis)) continue;
        result.push_back(record[k] + double((now.coordinate - was) * stride * terms));
        result.insert(result.end(), &record[k + 1], &record[k] + length);
      }
      return result;
    };
    restore(moved(strains(), 1 + 2 * pairs_of(inputs_.fluids.phases()), 1),
            moved(lines(), contact_lines::record_length, lines_ ? lines_->terms() : 1));
  }

  /// The state of pinned contact lines, for a checkpoint; empty without hysteresis.
  std::vector<double> strains() const { return has_hysteresis() ? angles_->record() : std::vector<double>{}; }
  /// The same of `contact_lines`.
  std::vector<double> lines() const { return lines_ ? lines_->record() : std::vector<double>{}; }

  [[gnu::cold]] void restore(const std::vector<double>& strains, const std::vector<double>& lines) {
    if (lines_) lines_->restore(state_.engine(), lines);
    if (has_hysteresis()) angles_->restore(strains);
    if (has_hysteresis() || has_dynamic_angles()) give_angles();
  }

 private:
  bool model_has(std::string_view name) const { return inputs_.model->code().graph.find(name) >= 0; }
  bool follows_lines() const { return model_has(fields::line_survey<2>::name); }
  bool has_hysteresis() const { return angles_ && angles_->has_hysteresis(); }
  int look_interval() const {
    return lines_->is_idle() ? contact_lines::idle_interval : contact_lines::interval;
  }

  /// A wall energy needs no normal on a face at 90 degrees, and a link knows the normal of a face.
  bool needs_shapes(bool wets) const {
    const bool always = follows_lines() || model_has(fields::wall_slip::name),
               has_energy = model_has(fields::wall_affinity<2>::name);
    return any_wall(cells_.geometry, [&](label which, const wall& skin) {
      return always || (has_energy && wets) ||
             (which < label_of(face::x_min) && (has_energy || skin.slips() || !skin.fluxes.empty()));
    });
  }

  [[gnu::cold]] std::unique_ptr<const wall_survey> surveyed() const {
    std::unique_ptr<const wall_survey> survey;
    collectively(*cells_.ranks, [&] { survey = std::make_unique<const wall_survey>(cells_); });
    return survey;
  }

  void give_angles() const {
    angles_->give_angles(state_.engine(), state_.order(), lines_ ? &*lines_ : nullptr);
  }

  const rank_inputs& inputs_;
  const grid& cells_;
  const rank_fields& state_;
  std::unique_ptr<wetting_walls> angles_;  ///< Held only while the angles may change, to save memory.
  std::optional<contact_lines> lines_;     ///< If the model follows them.
  bool has_shapes_ = false;                ///< The executor has them.
};

}  // namespace meniscus::detail
