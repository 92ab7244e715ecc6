#pragma once
/// Unions, intersections, differences and complements of shapes.
///
/// The distance to a combination is the least or greatest of those to its parts. That has the right sign
/// everywhere, but is too small beside the edges where parts meet, and zero on a face where two parts only
/// touch. Let the parts of a union overlap.

#include <algorithm>
#include <meniscus/geometry/shapes.hpp>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {

template <shape Shape>
struct complement {
  Shape body;

  double distance(const point& position) const { return -body.distance(position); }
  void validate() const { validate_shape(body); }
};

template <shape First, shape Second, bool Union>
struct pair_of_shapes {
  First first;
  Second second;

  double distance(const point& position) const {
    const double a = first.distance(position), b = second.distance(position);
    return Union ? std::min(a, b) : std::max(a, b);
  }
  void validate() const {
    validate_shape(first);
    validate_shape(second);
  }
};

}  // namespace detail

/// All that is not in `body`.
template <shape Shape>
shape auto operator~(Shape body) {
  return detail::complement<Shape>{std::move(body)};
}

/// All that is in either shape.
template <shape First, shape Second>
shape auto operator|(First first, Second second) {
  return detail::pair_of_shapes<First, Second, true>{std::move(first), std::move(second)};
}

/// All that is in both shapes.
template <shape First, shape Second>
shape auto operator&(First first, Second second) {
  return detail::pair_of_shapes<First, Second, false>{std::move(first), std::move(second)};
}

/// All that is in the first shape and not in the second.
template <shape First, shape Second>
shape auto operator-(First first, Second second) {
  return std::move(first) & ~std::move(second);
}

/// The union of any number of shapes of one type, such as the grains of a sphere pack.
template <shape Shape>
class union_of {
 public:
  explicit union_of(std::vector<Shape> parts) : parts_(std::move(parts)) {
    for (const Shape& part : parts_) detail::validate_shape(part);
  }

  double distance(const point& position) const {
    double least = detail::far_away;
    for (const Shape& part : parts_) least = std::min<double>(least, part.distance(position));
    return least;
  }

 private:
  std::vector<Shape> parts_;
};

}  // namespace meniscus
