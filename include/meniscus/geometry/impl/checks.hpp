#pragma once
/// The definitions for geometry/checks.hpp.

#include <algorithm>
#include <array>
#include <meniscus/core/runtime.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/geometry/domain_bodies.hpp>

namespace meniscus::detail {

/// For each label, whether any rank has a cell of it.
inline std::array<bool, 256> labels_in_use(const field<label>& cells, const communicator& ranks) {
  using table = std::array<bool, 256>;
  table used{};
  for (const label which : cells.values()) used[which] = true;
  for (const table& other : ranks.gather(std::vector<table>{used}))
    for (std::size_t i = 0; i < used.size(); ++i) used[i] = used[i] || other[i];
  return used;
}

}  // namespace meniscus::detail

namespace meniscus {

[[gnu::cold]] MENISCUS_INLINE void require_fluid(const domain& geometry, const field<label>& cells,
                                                 const communicator& ranks) {
  if (!detail::labels_in_use(cells, ranks)[fluid_label])
    detail::refuse(
        "all {} cells are solid; check that solid and pore, or inside and outside, are not swapped",
        geometry.bounds().name());
}

MENISCUS_INLINE void require_path(const domain& geometry, const field<label>& cells, int axis,
                                  const communicator& ranks) {
  const box& bounds = geometry.bounds();
  if (axis < 0 || axis >= bounds.dimensions())
    detail::refuse("axis is {}; a box of {} cells has the axes 0 (x) to {} ({})", axis, bounds.name(),
                   bounds.vertical(), "xyz"[bounds.vertical()]);
  require_fluid(geometry, cells, ranks);
  const detail::bodies pores = detail::bodies_of_pores(geometry, cells, ranks);
  const auto is_open = [&](int along) {
    return std::any_of(pores.spans.begin(), pores.spans.end(),
                       [&](const auto& spans) { return spans[along]; });
  };
  if (is_open(axis)) return;

  std::string advice = "check the solid labels and the order of the sizes";
  if (geometry.is_periodic(axis)) advice += ", and that the pores of the two periodic faces meet";
  for (int along = 0; along < bounds.dimensions(); ++along)
    if (is_open(along)) advice += fmt::format(" (there is a path along {})", "xyz"[along]);
  detail::refuse("no path leads through the fluid along {}, in any of its {} separate region(s); {}",
                 "xyz"[axis], pores.count(), advice);
}

[[gnu::cold]] MENISCUS_INLINE void warn_of_unseen_solids(const domain& geometry, const field<label>& cells,
                                                         const communicator& ranks,
                                                         const warning_handler& warn) {
  const std::array<bool, 256> used = detail::labels_in_use(cells, ranks);
  if (ranks.rank() != 0) return;
  for (int which = 1; which <= geometry.solids(); ++which)
    if (!used[which])
      warn(fmt::format(
          "solid {} covers no cell; it is thinner than a cell, outside the box, under a later solid, "
          "or a value that its image lacks",
          which));
    else
      geometry.warn_of_unseen_parts(static_cast<label>(which), warn);
}

}  // namespace meniscus
