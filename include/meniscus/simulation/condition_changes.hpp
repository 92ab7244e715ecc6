#pragma once
/// What differs between two sets of `conditions`, so that a run redoes only the work that depends on it.

#include <meniscus/simulation/conditions.hpp>

namespace meniscus::detail {

/// Functions cannot be compared, so one that is present counts as changed.
struct condition_changes {
  bool fluids, gravity;
  bool faces = false;    ///< The pressure or the composition at an open face, or a scalar's condition.
  bool speeds = false;   ///< The speed along some cut link.
  bool links = false;    ///< Which links do more than bounce back.
  bool motions = false;  ///< A solid moves in another way, and not just faster or slower.
  bool angles = false;

  /// Refuses a change that would need another simulation.
  [[gnu::cold]] condition_changes(const conditions& was, const conditions& now)
      : fluids(was.tension != now.tension || was.viscosity != now.viscosity),
        gravity(was.gravity != now.gravity) {
    if (was.solids.size() != now.solids.size())
      refuse("the conditions list {} solid(s), but the domain has {}", now.solids.size(), was.solids.size());
    for (int side = 0; side < 6; ++side) {
      if (was.faces[side].index() != now.faces[side].index())
        refuse("the face {} cannot become another kind of face in mid-run; set up a new simulation",
               name_of(face(side)));
      std::visit([&]<class Kind>(const Kind& old) { compare(old, std::get<Kind>(now.faces[side])); },
                 was.faces[side]);
    }
    for (std::size_t i = 0; i < was.solids.size(); ++i) {
      compare(was.solids[i], now.solids[i]);
      motions = motions || !is_multiple(was.solids[i], now.solids[i]);
    }
  }

  bool any() const { return fluids || gravity || faces || speeds || links || angles; }

 private:
  static void compare(const periodic& /*was*/, const periodic& /*now*/) {}
  static void compare(const symmetry& /*was*/, const symmetry& /*now*/) {}
  void compare(const outlet& was, const outlet& now) {
    faces = faces || was.pressure != now.pressure || was.passes != now.passes;
  }

  void compare(const inlet& was, const inlet& now) {
    if (was.pressure.has_value() != now.pressure.has_value())
      refuse("an inlet cannot change between a pressure and a speed in mid-run; set up a new simulation");
    faces = faces || was.pressure != now.pressure || was.composition != now.composition ||
            was.values != now.values;
    speeds = speeds || was.speed != now.speed || was.flow_rate != now.flow_rate || was.profile ||
             now.profile || now.within;
    if (was.streams() != now.streams())
      refuse("a face cannot gain or lose an inner inlet in mid-run; set up a new simulation");
    for (int k = 1; k < was.streams(); ++k) compare(was.stream(k), now.stream(k));
  }

  void compare(const wall& was, const wall& now) {
    faces = faces || was.values != now.values || was.fluxes != now.fluxes;
    links = links || was.is_plain() != now.is_plain() || was.interpolated != now.interpolated;
    speeds = speeds || was.velocity != now.velocity || was.spin != now.spin || was.pivot != now.pivot ||
             was.slip_length != now.slip_length || was.extrapolated != now.extrapolated;
    angles = angles || was.contact_angle != now.contact_angle || was.hysteresis != now.hysteresis ||
             was.slip_length != now.slip_length || was.contact_angle_at || now.contact_angle_at;
  }

  static bool is_multiple(const wall& was, const wall& now) {
    const auto motion = [](const wall& skin) {
      return generate<6>([&](int k) { return k < 3 ? skin.velocity[k] : skin.spin[k % 3]; });
    };
    const vec<double, 6> before = motion(was), after = motion(now);
    return norm(after) == 0 ||
           (was.pivot == now.pivot && std::abs(dot(before, after)) > (1 - 1e-9) * norm(before) * norm(after));
  }
};

}  // namespace meniscus::detail
