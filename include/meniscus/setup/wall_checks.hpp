#pragma once
/// Goes through the walls of a domain, and checks their contact angles.

#include <meniscus/core/function_ref.hpp>
#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/geometry/domain.hpp>
#include <meniscus/setup/contact_angles.hpp>
#include <numbers>

namespace meniscus::detail {

/// Calls `visit(label, name, surface)` for each solid and each face.
[[gnu::noinline]] inline void for_each_surface(
    const domain& geometry, function_ref<void(label, const std::string&, const surface&)> visit) {
  for (int which = 1; which <= geometry.solids(); ++which)
    visit(label(which), fmt::format("solid {}", which), geometry.at(label(which)));
  for (int side = 0; side < 2 * geometry.bounds().dimensions(); ++side)
    visit(label_of(face(side)), "face " + name_of(face(side)), geometry.at(face(side)));
}

/// Young's relation: σ_ij cos θ_ij is the difference of two wall energies, so it adds up to zero round any
/// three phases. Angles may miss that by what one degree in each would change.
[[gnu::cold]] inline void require_young(const std::string& name, const std::vector<double>& angles,
                                        const mixture& fluids) {
  const int n = fluids.phases();
  if (std::ssize(angles) != pairs_of(n))
    refuse("{} has {} contact angle(s); {} phases need {}, one for each pair", name, angles.size(), n,
           pairs_of(n));
  const auto pull = [&](int i, int j) {
    return fluids.tension_between(i, j) * cosine_of(angles[pair_index(i, j, n)]);
  };
  for (int i = 0; i < n; ++i)
    for (int j = i + 1; j < n; ++j)
      for (int k = j + 1; k < n; ++k) {
        const double tensions =
            fluids.tension_between(i, j) + fluids.tension_between(j, k) + fluids.tension_between(i, k);
        if (std::abs(pull(i, j) + pull(j, k) - pull(i, k)) <= tensions * std::numbers::pi / 180) continue;
        const double cosine = (pull(i, k) - pull(i, j)) / fluids.tension_between(j, k);
        refuse(
            "the contact angles of {} contradict Young's relation: with {} degrees for the pair {}{} and {} "
            "for {}{}, {}",
            name, angles[pair_index(i, j, n)], i + 1, j + 1, angles[pair_index(i, k, n)], i + 1, k + 1,
            std::abs(cosine) <= 1 ? fmt::format("the pair {}{} needs {:.1f}", j + 1, k + 1,
                                                std::acos(cosine) * 180 / std::numbers::pi)
                                  : fmt::format("no angle fits the pair {}{}", j + 1, k + 1));
      }
}

/// Whether `holds` is true of some wall.
[[gnu::noinline]] inline bool any_wall(const domain& geometry, function_ref<bool(label, const wall&)> holds) {
  for (int side = 0; side < 2 * geometry.bounds().dimensions(); ++side)
    if (const wall* const skin = std::get_if<wall>(&geometry.at(face(side)));
        skin != nullptr && holds(label_of(face(side)), *skin))
      return true;
  for (int which = 1; which <= geometry.solids(); ++which)
    if (holds(label(which), std::get<wall>(geometry.at(label(which))))) return true;
  return false;
}

/// Whether some wall has hysteresis, or an angle that is a function.
inline bool has_varying_angles(const domain& geometry) {
  return any_wall(geometry,
                  [](label, const wall& skin) { return skin.hysteresis > 0 || skin.contact_angle_at; });
}

/// Refuses a slip length that would do nothing, or that would make a staircase unstable.
[[gnu::cold]] inline void check_slip_lengths(const domain& geometry, const mixture& fluids,
                                             bool takes_any_length) {
  constexpr double resolved = 0.1;
  const double viscosity = std::ranges::min(fluids.viscosity);
  for_each_surface(geometry, [&](label which, const std::string& name, const surface& kind) {
    const wall* const skin = std::get_if<wall>(&kind);
    if (skin == nullptr || skin->slip() == 0) return;
    if (skin->slip() < resolved && !takes_any_length)
      refuse(
          "the slip length of {} is {} cells, but below {} it acts only by Cox's law, which this model "
          "lacks; leave it out, or take the model allen_cahn",
          name, skin->slip(), resolved);
    if (skin->slip() >= resolved && which < label_of(face::x_min) && viscosity < thinnest_at_solids)
      refuse(
          "{} has a slip length of {} cells, which needs viscosities from {} up, but one is {}; take a "
          "longer time step",
          name, skin->slip(), thinnest_at_solids, viscosity);
  });
}

/// Refuses angles that do not suit the fluids, and tells whether any differs from 90 degrees.
inline bool check_contact_angles(const domain& geometry, const mixture& fluids) {
  bool wets = has_varying_angles(geometry);
  for_each_surface(geometry, [&](label, const std::string& name, const surface& kind) {
    const wall* const skin = std::get_if<wall>(&kind);
    if (skin == nullptr || skin->contact_angle.empty()) return;
    require_young(name, skin->contact_angle, fluids);
    for (const double angle : skin->contact_angle) wets = wets || angle != 90;
  });
  return wets;
}

}  // namespace meniscus::detail
