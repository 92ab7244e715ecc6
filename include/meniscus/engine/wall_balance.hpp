#pragma once
/// Keeps solids from leaking.
///
/// Along a curved surface that moves or is interpolated, some links return more than they take and others
/// less. That is the flux through the slivers between the cells and the true surface, so cancelling it cell
/// by cell would drag on the flow. Only the sum over all solids is cancelled, and each link pays by the size
/// of its gain.

#include <meniscus/core/collective.hpp>
#include <meniscus/engine/stage.hpp>

namespace meniscus::detail {

inline bool needs_balance(const domain& geometry) {
  for (int which = 1; which <= geometry.solids(); ++which)
    if (!std::get<wall>(geometry.at(label(which))).is_plain()) return true;
  return false;
}

/// Calls `pay(k, amount)` for the links into solids, and takes it off the `gains` of one set of populations
/// on this rank. All ranks must call.
template <std::invocable<std::size_t, double> Pay>
void balance(const communicator& ranks, std::span<const cut_link> links, std::span<double> gains,
             const Pay& pay) {
  const auto in_solid = [&](std::size_t k) { return links[k].beyond < label_of(face::x_min); };
  std::array<exact_sum, 2> own;
  for (std::size_t k = 0; k < links.size(); ++k)
    if (in_solid(k)) own[0] += gains[k], own[1] += std::abs(gains[k]);
  const auto [net, turnover] = sum_over(ranks, own);
  for (std::size_t k = 0; k < links.size() && turnover != 0; ++k)
    if (in_solid(k)) {
      const double amount = net / turnover * std::abs(gains[k]);
      gains[k] -= amount;
      pay(k, amount);
    }
}

}  // namespace meniscus::detail
