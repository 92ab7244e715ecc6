#pragma once
/// What setting the fractions does to the layers of drops that do not merge.

#include <meniscus/fields/drop_layers.hpp>
#include <meniscus/simulation/starting_state.hpp>

namespace meniscus::detail {

/// Sets the fraction of one of the two phases in a `starting_state`, and the layers with it.
class drop_edit {
 public:
  /// `place` is the user's of the drops' phase, which `is_edited` or not. What is added to it gets the
  /// `number`.
  drop_edit(starting_state& start, int place, bool is_edited, int number, bool has_gas)
      : start_(start),
        owner_(layer(start, fields::drop_owner::name)),
        other_(layer(start, fields::other_drops::name)),
        place_(place),
        is_edited_(is_edited),
        number_(number),
        overlap_(has_gas ? 0.3 : 1) {}

  /// As `starting_state::cover`. A new drop makes the others give way only as far as it overlaps them, or
  /// beside a gas until a film of 0.3 interface widths is left. One without liquid would have no mass.
  void cover(const cell_index& cell, double share) {
    const double before = start_.fractions[place_][cell];
    if (!is_edited_) return set_drops(cell, (1 - share) * before);
    const double room = overlap_ * (1 - share) / (share + overlap_ * (1 - share));
    const double own = std::min(before - other_[cell], room),
                 other = std::min(other_[cell], std::max(room - own, 0.0));
    const bool takes_over = share > std::max(own, faintest);
    other_[cell] = other + (takes_over ? own : share);
    if (takes_over) owner_[cell] = number_;
    start_.set(place_, cell, own + other + share);
  }

  void set(const cell_index& cell, double value) { set_drops(cell, is_edited_ ? value : 1 - value); }

 private:
  static constexpr double faintest = 1e-9;

  /// All drops in the cell lose alike. A gain goes to the owner, unless it lies beyond the owner's interface.
  /// A gain that fills a film leaves it all to the owner, and the start then joins the drops.
  void set_drops(const cell_index& cell, double value) {
    constexpr double interface = 0.02, full = 0.9;
    const double before = start_.fractions[place_][cell];
    if (value < before && before > 0) other_[cell] *= std::max(value / before, 0.0);
    if (value > std::max(full, before + interface)) other_[cell] = 0;
    if (before < interface && value > std::max(2 * before, faintest))
      owner_[cell] = number_, other_[cell] = std::max(before, 0.0);
    start_.set(place_, cell, value);
  }

  static field<>& layer(starting_state& start, std::string_view name) {
    return start.scalars.try_emplace(std::string(name), start.fractions[0].part()).first->second;
  }

  starting_state& start_;
  field<>&owner_, &other_;
  int place_;
  bool is_edited_;
  double number_;
  double overlap_;  ///< The largest that is left.
};

}  // namespace meniscus::detail
