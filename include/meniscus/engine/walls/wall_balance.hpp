#pragma once
/// The correction of a step that needs a sum over all cut links of the box.
///
/// Solids must not leak. Along a curved surface that moves or is interpolated, some links return more than
/// they take and others less. That is the flux through the slivers between the cells and the true surface, so
/// cancelling it cell by cell would drag on the flow. Only the net gain over all solids is removed, from each
/// link in proportion to that link's own absolute gain.

#include <meniscus/core/collective.hpp>
#include <meniscus/engine/executor.hpp>

namespace meniscus::detail {

/// The same on all ranks.
inline bool needs_balance(const grid& cells) {
  for (int which = 1; which <= cells.geometry.solids(); ++which)
    if (!std::get<wall>(cells.geometry.at(label(which))).is_plain() ||
        cells.geometry.is_interpolated(label(which)))
      return true;
  return false;
}

/// For one set of populations: `add` each link of this rank, `settle`, and then ask for the `correction`s.
class link_balance {
 public:
  /// `gain` is what the link returns beyond what has left along it.
  void add(const cut_link& link, double gain) {
    if (gain != 0 && link.is_at_solid()) own_[0] += link.area * gain, own_[1] += link.area * std::abs(gain);
  }

  /// Adds the links of `other`.
  link_balance& operator+=(const link_balance& other) {
    own_[0] += other.own_[0], own_[1] += other.own_[1];
    return *this;
  }

  /// All ranks must call.
  void settle(const grid& cells) {
    const auto [net, turnover] = sum_over(*cells.ranks, own_);
    share_ = turnover == 0 ? 0 : -net / turnover;
  }

  /// What must be added to the population that the link returns.
  double correction(bool is_at_solid, double gain) const { return is_at_solid ? share_ * std::abs(gain) : 0; }

 private:
  std::array<exact_sum, 2> own_;
  double share_ = 0;
};

}  // namespace meniscus::detail
