#pragma once
/// Keeps the contact angles in a rank's executor up to date.

#include <meniscus/setup/wetting_walls.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_walls {
 public:
  rank_walls(const rank_inputs& inputs, const rank_fields& state) : inputs_(inputs), state_(state) {
    if (has_varying_angles(inputs.cells.geometry)) take_angles();
  }

  /// Checks the angles that the walls of the domain now have, and keeps them.
  [[gnu::noinline]] void take_angles() {
    if (!contacts_) contacts_ = std::make_unique<wetting_walls>(inputs_.cells);
    contacts_->take_angles(inputs_.fluids);
  }

  /// Gives the executor the normals and the angles of the walls.
  [[gnu::noinline]] void give() {
    executor& engine = state_.engine();
    if (!check_contact_angles(inputs_.cells.geometry, inputs_.fluids)) {
      for (const std::string_view name : {fields::wall_normal<3>::name, fields::wall_affinity<2>::name})
        if (engine.has(name)) engine.forget(name);
      return;
    }
    const bool is_held = contacts_ != nullptr;
    if (!is_held) take_angles();
    contacts_->give_normals(engine);
    contacts_->give_angles(engine, state_.order());
    if (!is_held) contacts_.reset();
  }

  bool has_hysteresis() const { return contacts_ && contacts_->has_hysteresis(); }

  /// With hysteresis, call it every `wetting_walls::interval` steps.
  void follow_contact_lines() { contacts_->follow_contact_lines(state_.engine(), state_.order()); }

  /// The state of pinned contact lines, for a checkpoint; empty without hysteresis.
  std::vector<double> contact_lines() const {
    return has_hysteresis() ? contacts_->record() : std::vector<double>{};
  }

  void restore_contact_lines(const std::vector<double>& stored) {
    if (!has_hysteresis()) return;
    contacts_->restore(stored);
    give();
  }

 private:
  const rank_inputs& inputs_;
  const rank_fields& state_;
  std::unique_ptr<wetting_walls> contacts_;  ///< Held only while the angles may change, to save memory.
};

}  // namespace meniscus::detail
