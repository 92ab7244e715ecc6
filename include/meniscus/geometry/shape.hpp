#pragma once
/// What a shape is.

#include <concepts>
#include <meniscus/core/vec.hpp>

namespace meniscus {

/// A set of points, known by its signed distance in cells: negative inside. The sign must be right
/// everywhere; the size only within a few interface widths of the surface.
template <class Shape>
concept shape = std::copy_constructible<Shape> && requires(const Shape& body, const point& position) {
  { body.distance(position) } -> std::convertible_to<double>;
};

}  // namespace meniscus
