#pragma once
/// What a shape is.

#include <cmath>
#include <concepts>
#include <meniscus/core/box.hpp>
#include <meniscus/core/error.hpp>
#include <meniscus/core/vec.hpp>
#include <string_view>

namespace meniscus {

/// A set of points, known by its signed distance, in the units of the domain: negative inside. The sign must
/// be right everywhere; the size only within a few interface widths of the surface. A shape may also have
/// - `validate()`, which throws if its values make no sense;
/// - `side(position)`, a number with the sign of the distance that is cheaper to find;
/// - `extent()`, a `cuboid` that holds it, by which it goes on across a periodic face. Along an axis on which
///   the corners are equal, it has no ends;
/// - `warn_of_unseen_parts(box, warning_handler)`, or with the cell size as a third argument, which tells of
/// details that the cells miss.
template <class Shape>
concept shape = std::copy_constructible<Shape> && requires(const Shape& body, const point& position) {
  { body.distance(position) } -> std::convertible_to<double>;
};

namespace detail {

/// Refuses a shape whose values make no sense, if it can tell.
template <shape Shape>
void validate_shape(const Shape& body) {
  if constexpr (requires { body.validate(); }) body.validate();
}

/// The box in which a shape lies, along its periodic axes.
struct repetition {
  point corner = {};
  point period = {};  ///< Zero along any other axis.

  /// Whether what reaches from `low` to `high` has images along `axis`. It has none if it misses the box, or
  /// is longer than that: a large ball then stands for a gently curved surface, and a long block for a layer.
  bool repeats(int axis, double low, double high) const {
    return low < high && high - low <= period[axis] && high > corner[axis] &&
           low < corner[axis] + period[axis];
  }
};

/// The image of `position` that is nearest to the shape.
template <shape Shape>
point image_near([[maybe_unused]] const Shape& body, point position,
                 [[maybe_unused]] const repetition& images) {
  if constexpr (requires { body.extent().low; })
    if (images.period != point{}) {
      const auto block = body.extent();
      for (int axis = 0; axis < 3; ++axis)
        if (const double low = block.low[axis], high = block.high[axis]; images.repeats(axis, low, high))
          position[axis] -=
              images.period[axis] * std::round((position[axis] - (low + high) / 2) / images.period[axis]);
    }
  return position;
}

/// The distance to a shape and its periodic images. A combination repeats each of its parts by itself.
template <shape Shape>
double distance_of(const Shape& body, const point& position, const repetition& images) {
  if constexpr (requires { body.distance(position, images); })
    return body.distance(position, images);
  else
    return body.distance(image_near(body, position, images));
}

/// Negative inside, like `distance_of`, but of any size.
template <shape Shape>
double side_of(const Shape& body, const point& position, const repetition& images = {}) {
  if constexpr (requires { body.side(position, images); })
    return body.side(position, images);
  else if constexpr (requires { body.side(position); })
    return body.side(image_near(body, position, images));
  else
    return distance_of(body, position, images);
}

template <shape Shape>
void inspect_shape(const Shape& body, const box& bounds, const warning_handler& warn, double cell_size) {
  if constexpr (requires { body.warn_of_unseen_parts(bounds, warn, cell_size); })
    body.warn_of_unseen_parts(bounds, warn, cell_size);
  else if constexpr (requires { body.warn_of_unseen_parts(bounds, warn); })
    if (cell_size == 1) body.warn_of_unseen_parts(bounds, warn);
}

inline void require_finite(std::string_view quantity, const point& value) {
  if (!is_finite(value[0]) || !is_finite(value[1]) || !is_finite(value[2]))
    refuse("{} is ({}, {}, {}); it must be finite", quantity, value[0], value[1], value[2]);
}

inline void require_direction(std::string_view quantity, const point& value) {
  if (const double length = norm(value); !is_finite(length) || length == 0)
    refuse("{} is ({}, {}, {}); it must be finite and not zero", quantity, value[0], value[1], value[2]);
}

}  // namespace detail
}  // namespace meniscus
