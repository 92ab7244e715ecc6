#pragma once
/// Unions, intersections, differences and complements of shapes.
///
/// The distance to a combination is the least or greatest of those to its parts. That has the right sign
/// everywhere, but is too small beside the edges where parts meet, and zero on a face where two parts only
/// touch. Let the parts of a union overlap.

#include <algorithm>
#include <meniscus/geometry/box_tree.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {

template <shape Shape>
struct complement {
  Shape body;

  double distance(const point& position) const { return -body.distance(position); }
  double side(const point& position) const { return -side_of(body, position); }
  void validate() const { validate_shape(body); }
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn) const {
    inspect_shape(body, bounds, warn);
  }
};

template <shape First, shape Second, bool Union>
struct pair_of_shapes {
  First first;
  Second second;

  static double pick(double a, double b) { return Union ? std::min(a, b) : std::max(a, b); }
  double distance(const point& position) const {
    return pick(first.distance(position), second.distance(position));
  }
  double side(const point& position) const {
    return pick(side_of(first, position), side_of(second, position));
  }
  void validate() const {
    validate_shape(first);
    validate_shape(second);
  }
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn) const {
    inspect_shape(first, bounds, warn);
    inspect_shape(second, bounds, warn);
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

/// The union of any number of shapes of one type, such as the grains of a sphere pack. Spheres are kept in a
/// tree, so that a point meets only those near it; other shapes are all asked in turn.
template <shape Shape>
class union_of {
 public:
  explicit union_of(std::vector<Shape> parts) : parts_(std::move(parts)) {
    std::vector<detail::bounding_box> boxes;
    for (const Shape& part : parts_) {
      detail::validate_shape(part);
      if constexpr (in_tree) {
        const point corner{part.radius, part.radius, part.radius};
        boxes.push_back({part.centre - corner, part.centre + corner});
      }
    }
    tree_ = detail::box_tree(boxes);
  }

  double distance(const point& position) const {
    return least(position, detail::far_away, [&](const Shape& part) { return part.distance(position); });
  }
  double side(const point& position) const {
    return least(position, 1, [&](const Shape& part) { return detail::side_of(part, position); });
  }
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn) const {
    for (const Shape& part : parts_) detail::inspect_shape(part, bounds, warn);
  }

 private:
  static constexpr bool in_tree = std::same_as<Shape, sphere>;

  /// The least of `result` and of the values of all parts.
  template <std::invocable<const Shape&> Value>
  double least(const point& position, double result, const Value& value) const {
    if constexpr (in_tree) {
      double limit = result * result;
      tree_.search([&](int node) { return tree_.bounds_of(node).squared_distance(position); }, limit,
                   [&](int i) {
                     result = std::min(result, value(parts_[i]));
                     limit = result > 0 ? result * result : 0;
                   });
    } else {
      for (const Shape& part : parts_) result = std::min<double>(result, value(part));
    }
    return result;
  }

  std::vector<Shape> parts_;
  detail::box_tree tree_;
};

}  // namespace meniscus
