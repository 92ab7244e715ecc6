#pragma once
/// A drop on a wall, or a meniscus in a tube.

#include <meniscus/geometry/shapes.hpp>
#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The wall on which an angle is measured: a face, the label of a solid that was added as a shape, or any
/// shape, which serves for a solid of voxels.
class substrate {
 public:
  // NOLINTBEGIN(*-explicit-*): each of these is a wall
  substrate(face side) : which_(label_of(side)) {}
  substrate(label which) : which_(which) {}
  template <shape Shape>
  substrate(const Shape& body) : distance_([body](const point& at) { return body.distance(at); }) {
    detail::validate_shape(body);
  }
  // NOLINTEND(*-explicit-*)

  /// The signed distance from the wall, positive in the fluid. Its lengths count cells from the corner of the
  /// box.
  std::function<double(const point&)> distance(const flow_view& flow) const {
    const domain& where = flow.geometry();
    if (distance_)
      return [stated = distance_, corner = flow.origin(), dx = where.cell_size()](const point& at) {
        return stated(corner + dx * at) / dx;
      };
    if (which_ >= label_of(face::x_min)) {
      const auto side = static_cast<face>(which_ - label_of(face::x_min));
      if (!where.is<wall>(side))
        detail::refuse("the face {} is no wall; name the one that the drop sits on", name_of(side));
      return [side, n = where.bounds().size(axis_of(side))](const point& at) {
        return is_high(side) ? n - at[axis_of(side)] : at[axis_of(side)];
      };
    }
    if (which_ == fluid_label || which_ > where.solids())
      detail::refuse("there is no solid {}; the domain has {}", int{which_}, where.solids());
    if (!where.distance_to(which_))
      detail::refuse("solid {} has no smooth surface; give the shape that it stands for", int{which_});
    return where.distance_to(which_);
  }

 private:
  label which_ = fluid_label;
  std::function<double(const point&)> distance_;
};

/// A drop on a wall, by the circle or sphere that fits it.
struct cap_shape {
  double angle;      ///< In degrees, through the drop, where the fit meets the wall.
  double height;     ///< The largest distance of the interface from the wall.
  double base;       ///< The straight distance across the contact line.
  double curvature;  ///< One over the fit's radius; negative for a hollow meniscus.
  double residual;   ///< The root mean square distance of the interface from the fit.

  std::string text() const {
    return fmt::format("contact angle {:.2f} degrees, height {:.4g}, base {:.4g}", angle, height, base);
  }
};

/// The drop of `fluid` that covers most of `ground`. The fit leaves out one interface width next to walls,
/// or half the height if that is less. With `against`, it takes only the interface with that phase, and
/// also keeps a width, or a quarter of the height, from where a third phase bends it.
cap_shape cap(const flow_view& flow, phase fluid, const substrate& ground,
              std::optional<phase> against = std::nullopt);

/// The angle of `cap`, in degrees through `fluid`.
double contact_angle(const flow_view& flow, phase fluid, const substrate& ground,
                     std::optional<phase> against = std::nullopt);

}  // namespace meniscus::measure

template <>
struct fmt::formatter<meniscus::measure::cap_shape> : meniscus::detail::text_formatter {};

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/wetting.hpp>
#endif
