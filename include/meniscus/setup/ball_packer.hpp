#pragma once
/// Pushes balls apart, and off the walls, until they overlap as little as they can. Lengths are in cells.

#include <meniscus/geometry/domain.hpp>
#include <meniscus/geometry/shapes.hpp>

namespace meniscus::detail {

/// Finds the points that are near a place, across periodic faces too.
class point_bins {
 public:
  /// `reach` must not exceed a period of the box.
  point_bins(const domain& where, double reach, std::vector<point> points)
      : where_(where), points_(std::move(points)) {
    for (int axis = 0; axis < 3; ++axis)
      bins_.end[axis] = std::max(1, int(where.bounds().size(axis) / reach));
    members_.resize(bins_.cells());
    for (int k = 0; k < std::ssize(points_); ++k) members_[bins_.offset(bin_of(points_[k]))].push_back(k);
  }

  /// Calls `visit(place in the list, the way to it)` for each image within the reach, and for some more.
  template <std::invocable<int, const point&> Visit>
  void near(const point& from, const Visit& visit) const {
    const cell_index own = bin_of(from);
    for_each_cell(
        region{own, own + cell_index{1, 1, 1}}.grown(1, where_.bounds().dimensions()), [&](cell_index bin) {
          point shift = -from;
          for (int axis = 0; axis < 3; ++axis)
            if (const int periods = bin[axis] < 0 ? -1 : bin[axis] / bins_.end[axis];
                where_.is_periodic(axis))
              bin[axis] -= periods * bins_.end[axis], shift[axis] += periods * where_.bounds().size(axis);
          if (bins_.contains(bin))
            for (const int k : members_[bins_.offset(bin)]) visit(k, points_[k] + shift);
        });
  }

 private:
  cell_index bin_of(const point& at) const {
    return generate<3>([&](int a) {
      return std::clamp(int(at[a] * bins_.end[a] / where_.bounds().size(a)), 0, bins_.end[a] - 1);
    });
  }

  const domain& where_;
  std::vector<point> points_;
  region bins_;
  std::vector<std::vector<int>> members_;
};

inline point_bins bins_of(const domain& where, double reach, const std::vector<sphere>& balls) {
  std::vector<point> centres(balls.size());
  std::ranges::transform(balls, centres.begin(), &sphere::centre);
  return {where, reach, std::move(centres)};
}

/// Moves the `balls` down the gradient of their squared overlaps, with momentum while that helps. They seek
/// to lie a `gap` apart. `skin` holds the centres of the solid cells that border on the fluid.
[[gnu::cold]] inline void push_apart(std::vector<sphere>& balls, const domain& where, std::vector<point> skin,
                                     double gap) {
  constexpr int most_rounds = 1500;
  constexpr double mobility = 0.2, inertia = 0.9, least_move = 1e-3;
  const double largest = std::ranges::max(balls, {}, &sphere::radius).radius;
  const point_bins solids(where, largest + gap + 1, std::move(skin));
  const auto off_walls = [&](const sphere& ball) {
    point push{};
    solids.near(ball.centre, [&](int, const point& way) {
      if (const double depth = ball.radius + gap + 0.5 - norm(way); depth > norm(push))
        push = -depth * way / std::max(norm(way), 1e-9);
    });
    for (int axis = 0; axis < where.bounds().dimensions(); ++axis)
      if (!where.is_periodic(axis))
        push[axis] += std::max(ball.radius + gap - ball.centre[axis], 0.0) -
                      std::max(ball.radius + gap + ball.centre[axis] - where.bounds().size(axis), 0.0);
    return push;
  };
  std::vector<point> moves(balls.size());
  for (int round = 0; round < most_rounds; ++round) {
    const point_bins others = bins_of(where, 2 * largest + gap, balls);
    double longest = 0;
    for (std::size_t i = 0; i < balls.size(); ++i) {
      point push = 2 * off_walls(balls[i]);
      others.near(balls[i].centre, [&](int k, const point& way) {
        if (const double apart = balls[i].radius + balls[k].radius + gap;
            dot(way, way) < apart * apart && way != point{})
          push -= (apart / norm(way) - 1) * way;
      });
      moves[i] = (dot(moves[i], push) > 0 ? inertia : 0) * moves[i] + mobility * push;
      longest = std::max(longest, norm(moves[i]));
    }
    if (longest < least_move) return;
    for (std::size_t i = 0; i < balls.size(); ++i) {
      const point next = generate<3>([&, at = balls[i].centre + moves[i]](int axis) {
        const double size = where.bounds().size(axis);
        return where.is_periodic(axis) ? at[axis] - size * std::floor(at[axis] / size)
                                       : std::clamp(at[axis], 0.0, size - 1e-9);
      });
      balls[i].centre = next;
    }
  }
}

}  // namespace meniscus::detail
