#pragma once
/// What a shape is.

#include <concepts>
#include <meniscus/core/box.hpp>
#include <meniscus/core/error.hpp>
#include <meniscus/core/vec.hpp>
#include <string_view>

namespace meniscus {

/// A set of points, known by its signed distance in cells: negative inside. The sign must be right
/// everywhere; the size only within a few interface widths of the surface. A shape may also have
/// - `validate()`, which throws if its values make no sense;
/// - `side(position)`, a number with the sign of the distance that is cheaper to find;
/// - `warn_of_unseen_parts(box, warning_handler)`, which tells of details that the cells miss.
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

/// Negative inside, like the distance, but of any size.
template <shape Shape>
double side_of(const Shape& body, const point& position) {
  if constexpr (requires { body.side(position); })
    return body.side(position);
  else
    return body.distance(position);
}

template <shape Shape>
void inspect_shape(const Shape& body, const box& bounds, const warning_handler& warn) {
  if constexpr (requires { body.warn_of_unseen_parts(bounds, warn); })
    body.warn_of_unseen_parts(bounds, warn);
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
