#pragma once
/// The drops of a `packing`. Each is a ball, cut off half a film short of the planes on which it meets the
/// others. Lengths are in cells, and every rank finds the same drops.

#include <meniscus/core/noise.hpp>
#include <meniscus/geometry/packing.hpp>
#include <meniscus/setup/ball_packer.hpp>

namespace meniscus::detail {

class packed_drops {
 public:
  /// The radius that is `wanted` is in cells too. `width` is that of the interfaces.
  [[gnu::cold]] packed_drops(const packing& wanted, const domain& where, double width)
      : where_(where), d_(where.bounds().dimensions()) {
    constexpr double most_fraction = 0.97, most_spread = 0.5;
    if (!(wanted.volume_fraction > 0 && wanted.volume_fraction <= most_fraction))
      refuse("the volume fraction of a packing is {}; it must be above 0, and at most {}",
             wanted.volume_fraction, most_fraction);
    if (!(wanted.radius >= width))
      refuse("the radius of a packing is {:.3g} cells; it must be at least the interface width, {}",
             wanted.radius, width);
    if (!(wanted.spread >= 0 && wanted.spread <= most_spread))
      refuse("the spread of a packing is {}; it must be 0 to {}", wanted.spread, most_spread);
    if (where.is_axisymmetric()) refuse("an axisymmetric box has no packing, since its drops would be rings");
    labels_ = where.labels(where.bounds().whole());
    const double volume = wanted.volume_fraction * double(std::ranges::count(labels_.values(), fluid_label));
    draw_balls(wanted, volume);
    // The films take half of the fluid between the drops at most.
    const double film = std::min(0.6 * width, (1 / wanted.volume_fraction - 1) * wanted.radius / d_);
    push_apart(balls_, where, skin(), film);
    cut_sides(film);
    swell_to(volume);
  }

  int count() const { return int(balls_.size()); }

  /// Calls `visit(cell, distance from the surface)` for the fluid cells of `part` up to `margin` outside the
  /// drop `k`.
  template <std::invocable<const cell_index&, double> Visit>
  void for_each_cell_of(int k, const region& part, double margin, const Visit& visit) const {
    scan(k, part, balls_[k].radius + margin,
         [&](const cell_index& cell, double from_centre, double beyond_sides) {
           visit(cell, std::max(from_centre - balls_[k].radius, beyond_sides));
         });
  }

 private:
  static constexpr double most_swelling = 1.6;

  /// The points x, from the centre, with normal·x < reach.
  struct side {
    point normal;
    double reach;
  };

  double volume_of(double radius) const {
    return (d_ == 2 ? 1 : 4.0 / 3) * std::numbers::pi * std::pow(radius, d_);
  }

  void draw_balls(const packing& wanted, double volume) {
    std::uint64_t draws = 0;
    const auto uniform = [&] { return (1 + noise_at(wanted.seed, 0, draws++)) / 2; };
    const double variance = std::log1p(wanted.spread * wanted.spread);
    const double count =
        std::round(volume / volume_of(wanted.radius) / std::exp(variance * d_ * (d_ - 1) / 2));
    if (count < 1)
      refuse("the packing has less volume than one of its drops; give a smaller radius or a larger box");
    double total = 0;
    while (double(balls_.size()) < count) {
      const double size = std::sqrt(-2 * std::log(1 - uniform())),
                   normal = size * std::cos(2 * std::numbers::pi * uniform());
      point centre{};
      for (int axis = 0; axis < d_; ++axis) centre[axis] = where_.bounds().size(axis) * uniform();
      if (std::abs(normal) > 3 || labels_[cell_at(centre)] != fluid_label) continue;
      total += volume_of(balls_.emplace_back(sphere{centre, std::exp(std::sqrt(variance) * normal)}).radius);
    }
    for (sphere& ball : balls_) {
      ball.radius *= std::pow(volume / total, 1.0 / d_);
      for (int axis = 0; axis < d_; ++axis)
        if (2 * ball.radius > where_.bounds().size(axis))
          refuse(
              "a drop of the packing is {:.3g} cells across, more than the box along {}; give a smaller "
              "radius",
              2 * ball.radius, "xyz"[axis]);
    }
  }

  static cell_index cell_at(const point& at) {
    return generate<3>([&](int axis) { return int(at[axis]); });
  }

  std::vector<point> skin() const {
    std::vector<point> found;
    for_each_cell(where_.solids() > 0 ? labels_.part() : region{}, [&](const cell_index& cell) {
      bool borders = false;
      for (int k = 0; k < 2 * d_ && labels_[cell] != fluid_label; ++k) {
        cell_index next = cell;
        next[k / 2] += k % 2 * 2 - 1;
        borders = borders || (labels_.part().contains(next) && labels_[next] == fluid_label);
      }
      if (borders) found.push_back(where_.bounds().position(cell));
    });
    return found;
  }

  void cut_sides(double film) {
    const double largest = std::ranges::max(balls_, {}, &sphere::radius).radius;
    const point_bins others = bins_of(where_, 2 * most_swelling * largest, balls_);
    for (const sphere& ball : balls_) {
      std::vector<side>& own = sides_.emplace_back();
      others.near(ball.centre, [&](int k, const point& way) {
        const double apart = norm(way), other = balls_[k].radius;
        if (apart > 0 && apart < most_swelling * (ball.radius + other))
          own.push_back(
              {way / apart, (apart + (ball.radius * ball.radius - other * other) / apart - film) / 2});
      });
      for (int axis = 0; axis < d_; ++axis) {
        point normal{};
        normal[axis] = 1;
        if (!where_.is_periodic(axis))
          own.insert(own.end(), {{-normal, ball.centre[axis] - film},
                                 {normal, where_.bounds().size(axis) - ball.centre[axis] - film}});
      }
    }
  }

  /// Scales all balls alike, until what their sides leave of them has this volume.
  void swell_to(double volume) {
    std::vector<float> needed;  // For each cell, the least factor with which a drop covers it.
    for (int k = 0; k < count(); ++k)
      scan(k, labels_.part(), most_swelling * balls_[k].radius,
           [&](const cell_index&, double from_centre, double beyond_sides) {
             if (beyond_sides < 0 && from_centre < most_swelling * balls_[k].radius)
               needed.push_back(float(from_centre / balls_[k].radius));
           });
    if (double(needed.size()) <= volume)
      refuse(
          "drops of this size fill at most {:.3g} of the box; give a lower volume fraction or a smaller "
          "radius",
          double(needed.size()) / double(std::ranges::count(labels_.values(), fluid_label)));
    const auto last = needed.begin() + std::ptrdiff_t(volume);
    std::ranges::nth_element(needed, last);
    for (sphere& ball : balls_) ball.radius *= *last;
  }

  /// Each cell counts once, with its image that is nearest to the centre.
  template <std::invocable<const cell_index&, double, double> Visit>
  void scan(int k, const region& part, double reach, const Visit& visit) const {
    const box& bounds = where_.bounds();
    const point centre = balls_[k].centre;
    region near = bounds.whole();
    for (int axis = 0; axis < d_; ++axis) {
      const double half = where_.is_periodic(axis) ? std::min(reach, bounds.size(axis) / 2.0) : reach;
      near.begin[axis] = int(std::floor(centre[axis] - half + 0.5)),
      near.end[axis] = int(std::floor(centre[axis] + half + 0.5));
    }
    for_each_cell(near, [&](cell_index cell) {
      const point way = bounds.position(cell) - centre;
      for (int axis = 0; axis < d_; ++axis)
        if (where_.is_periodic(axis)) cell[axis] = (cell[axis] + bounds.size(axis)) % bounds.size(axis);
      if (!part.contains(cell) || labels_[cell] != fluid_label || dot(way, way) > reach * reach) return;
      double beyond = std::numeric_limits<double>::lowest();
      for (const side& each : sides_[k]) beyond = std::max(beyond, dot(each.normal, way) - each.reach);
      visit(cell, norm(way), beyond);
    });
  }

  const domain& where_;
  int d_;
  field<label> labels_;
  std::vector<sphere> balls_;
  std::vector<std::vector<side>> sides_;
};

}  // namespace meniscus::detail
