#pragma once
/// The walls and open faces of a domain, from the user's units to the lattice.

#include <meniscus/core/scales.hpp>
#include <meniscus/geometry/domain.hpp>

namespace meniscus::detail {

/// The slip length of a wall in SI, unless the user gives one: the size of a few molecules.
inline constexpr double molecular_slip = 1e-9;

/// The values and fluxes of scalars are left to `model_inputs::add_scalar`, which knows their units.
class surface_converter {
 public:
  /// `space` is the user's domain. `follows_lines` says that the model has Cox's law.
  surface_converter(const domain& space, const scales& units, bool follows_lines)
      : space_(space), units_(units), has_usual_slip_(space.is_in_si() && follows_lines) {}

  /// Gives `lattice` all the surfaces of the user's domain.
  [[gnu::cold]] void convert_into(domain& lattice) const {
    for (int side = 0; side < 2 * space_.bounds().dimensions(); ++side)
      lattice.set(face(side), std::visit([&](const auto& kind) { return surface(converted(kind)); },
                                         space_.at(face(side))));
    for (int which = 1; which <= space_.solids(); ++which)
      lattice.set(label(which), converted(std::get<wall>(space_.at(label(which)))));
  }

 private:
  static periodic converted(periodic kind) { return kind; }
  static symmetry converted(symmetry kind) { return kind; }
  outlet converted(outlet out) const { return {out.pressure / units_.pressure(), out.passes}; }

  wall converted(wall skin) const {
    skin.velocity = skin.velocity / units_.velocity();
    skin.spin = skin.spin * units_.time;
    skin.pivot = skin.pivot / units_.length;
    skin.slip_length = skin.slip_length.value_or(has_usual_slip_ ? molecular_slip : 0) / units_.length;
    take_cells(skin.contact_angle_at);
    return skin;
  }

  inlet converted(inlet in) const {
    if (in.speed) *in.speed /= units_.velocity();
    if (in.pressure) *in.pressure /= units_.pressure();
    if (in.flow_rate) *in.flow_rate /= units_.velocity() * space_.cell_area();
    if (in.flow_rate && space_.is_in_si() && space_.bounds().dimensions() == 2 && !space_.is_axisymmetric() &&
        !space_.depth())
      refuse(
          "an inlet has a flow_rate in m^3/s, but the domain is a plane; give the domain the depth of the "
          "channel, or give the inlet a speed");
    take_cells(in.profile), take_cells(in.within);
    for (inlet& each : in.inner) each = converted(each);
    return in;
  }

  /// Lets a function of the position take that in cells.
  void take_cells(std::function<double(const point&)>& function) const {
    if (function && space_.is_in_si())
      function = [stated = function, dx = units_.length](const point& at) { return stated(dx * at); };
  }

  const domain& space_;
  scales units_;
  bool has_usual_slip_;
};

}  // namespace meniscus::detail
