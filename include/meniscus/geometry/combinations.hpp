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

  double distance(const point& position, const repetition& images = {}) const {
    return -distance_of(body, position, images);
  }
  double side(const point& position, const repetition& images = {}) const {
    return -side_of(body, position, images);
  }
  void validate() const { validate_shape(body); }
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn, double cell_size = 1) const {
    inspect_shape(body, bounds, warn, cell_size);
  }
};

template <shape First, shape Second, bool Union>
struct pair_of_shapes {
  First first;
  Second second;

  static double pick(double a, double b) { return Union ? std::min(a, b) : std::max(a, b); }
  double distance(const point& position, const repetition& images = {}) const {
    return pick(distance_of(first, position, images), distance_of(second, position, images));
  }
  double side(const point& position, const repetition& images = {}) const {
    return pick(side_of(first, position, images), side_of(second, position, images));
  }
  void validate() const {
    validate_shape(first);
    validate_shape(second);
  }
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn, double cell_size = 1) const {
    inspect_shape(first, bounds, warn, cell_size);
    inspect_shape(second, bounds, warn, cell_size);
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
      if constexpr (in_tree) boxes.push_back({part.extent().low, part.extent().high});
    }
    tree_ = detail::box_tree(boxes);
  }

  double distance(const point& position, const detail::repetition& images = {}) const {
    return least(position, images, detail::far_away,
                 [&](const Shape& part) { return detail::distance_of(part, position, images); });
  }
  double side(const point& position, const detail::repetition& images = {}) const {
    return least(position, images, 1,
                 [&](const Shape& part) { return detail::side_of(part, position, images); });
  }
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn, double cell_size = 1) const {
    for (const Shape& part : parts_) detail::inspect_shape(part, bounds, warn, cell_size);
  }

 private:
  static constexpr bool in_tree = std::same_as<Shape, sphere>;

  /// The least of `result` and of the values of all parts.
  template <std::invocable<const Shape&> Value>
  double least(const point& position, [[maybe_unused]] const detail::repetition& images, double result,
               const Value& value) const {
    if constexpr (in_tree) {
      double limit = result * result;
      tree_.search([&](int node) { return tree_.bounds_of(node).squared_distance(position, images.period); },
                   limit,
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
