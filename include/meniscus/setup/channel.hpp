#pragma once
/// The space that a flow has: its width between the walls, and the plates of a channel with a depth.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/executor.hpp>
#include <meniscus/setup/phase_order.hpp>
#include <meniscus/setup/wall_checks.hpp>

namespace meniscus::detail {

/// The volume of a cell as a whole number, up to a factor that all cells share. Such numbers add up in any
/// order.
inline int whole_girth(const domain& where, const cell_index& cell) {
  return where.is_axisymmetric() ? 2 * cell[0] + 1 : 1;
}

/// Twice the volume of the fluid over the area of its walls, in cells: the gap of a slit, or the radius of a
/// pipe. It is at most the longest side of the box, and leaves the plates out. All ranks must call.
[[gnu::cold]] inline double width_between_walls(const grid& cells) {
  const domain& where = cells.geometry;
  std::int64_t volume = 0, area = 0;
  for_each_cell(cells.part, [&](const cell_index& cell) {
    if (cells.labels[cell] != fluid_label) return;
    const int girth = whole_girth(where, cell);
    volume += girth;
    for (int side = 0; side < 2 * cells.dimensions(); ++side) {
      cell_index next = cell;
      next[side / 2] += is_high(face(side)) ? 1 : -1;
      if (const label beyond = cells.labels[next];
          beyond != fluid_label && std::holds_alternative<wall>(where.at(beyond)))
        area += girth;
    }
  });
  const std::vector<std::int64_t> sums = counts_over(*cells.ranks, {volume, area});
  const double longest = std::ranges::max(where.bounds().size());
  return sums[1] == 0 ? longest : std::min(2 * double(sums[0]) / double(sums[1]), longest);
}

/// What multiplies the viscosity in the plane of a channel. For a parabolic profile across the gap it is 6/5.
/// It falls to 1 in a channel that is much deeper than wide, so that the pressure drop is that of a
/// rectangular duct of any shape.
inline double thickening_at(double gap, double width) {
  return 1 + 0.2 / (1 + std::pow(gap / (5 * width), 1.5));
}

/// The contact angles of the floor or the lid. One that is not set has those that all other walls share.
[[gnu::cold]] inline std::vector<double> angles_of_plate(const domain& where, bool is_lid,
                                                         const mixture& fluids) {
  const auto angles_of = [&](const wall& skin) {
    return skin.contact_angle.empty() ? std::vector<double>(pairs_of(fluids.phases()), 90)
                                      : skin.contact_angle;
  };
  if (const std::optional<wall>& plate = where.plate(is_lid)) {
    require_young(is_lid ? "face z_max" : "face z_min", angles_of(*plate), fluids);
    return angles_of(*plate);
  }
  std::optional<std::vector<double>> shared;
  if (any_wall(where, [&](label, const wall& skin) {
        return skin.contact_angle_at ||
               std::exchange(shared, angles_of(skin)).value_or(angles_of(skin)) != angles_of(skin);
      }))
    refuse(
        "the walls differ in their contact angles, so those of the floor and the lid of the channel are not "
        "known; make the faces z_min and z_max walls");
  return shared.value_or(angles_of(wall{}));
}

/// `where` and `fluids` are in lattice units, and the phases in the user's order.
[[gnu::cold]] inline std::optional<plates> plates_of(const domain& where, double width, const mixture& fluids,
                                                     const phase_order& order) {
  if (!where.depth()) return std::nullopt;
  const int n = fluids.phases();
  plates result{*where.depth(), thickening_at(*where.depth(), width), std::vector<double>(n - 1)};
  for (const bool is_lid : {false, true}) {
    std::vector<double> cosines = angles_of_plate(where, is_lid, fluids);
    std::ranges::transform(cosines, cosines.begin(), cosine_of);
    cosines = order.pairs(cosines, -1);
    for (int k = 0; k < n - 1; ++k) result.cosines[k] += cosines[pair_index(k, n - 1, n)] / 2;
  }
  return result;
}

/// Refuses plates that the model would ignore.
[[gnu::cold]] inline void check_plates(const plates& depth, const model_traits& traits) {
  const bool curves =
      std::ranges::any_of(depth.cosines, [](double cosine) { return std::abs(cosine) > 1e-9; });
  if (!traits.drags_at_plates || (curves && !traits.curves_at_plates && !traits.has_one_fluid))
    refuse(
        "the domain has a depth, but this model lacks the {} of a floor and a lid; take the model allen_cahn",
        traits.drags_at_plates ? "capillary pressure" : "drag");
}

}  // namespace meniscus::detail
