#pragma once
/// The populations that return from a wall which moves, slips, or does not cut its links half way:
///
///     f(e) = f*(-e) + 6 w m e·U - (1 - 2q) g              for q < ½,
///     f(e) = f*(-e) + 6 w m e·[U + (2q - 1) u] / (2q)     otherwise.
///
/// f* is the population after the collision, e a lattice velocity of weight w that points into the fluid, and
/// q the share of the link that lies in the fluid. U is the velocity of the surface (Ladd 1994), u that of
/// the cell, and m what the populations carry. g is the mean change of f(e) and f(-e) in the collision, which
/// is 3 w m times the derivative of e·u along e. Both rules are exact for a linear flow, like those of
/// Bouzidi, Firdaouss and Lallemand (2001), and they also leave a fluid at rest under any force.
///
/// With the slip length b, U gains the tangential part of
///
///     b [u - U + G/2 + (3ν - ½) γ] / (b + 3ν)    on a face,
///     b [u - U + G/6] / (b + z)                  on a solid.
///
/// G is the acceleration by all forces and the pressure, ν the viscosity, γ the shear rate and z the cell's
/// distance from the wall. Both are b γ in a linear flow. The first is b/ν times the momentum that the wall
/// takes, which is right for a parabola too, but is not stable on a staircase. The second has an error of
/// first order, which G/6 keeps small.

#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::boundary {

template <lattice L>
vec<double, L::dimensions> velocity_of(int direction) {
  return generate<L::dimensions>([&](int a) { return double(L::velocity[direction][a]); });
}

/// The normal of the wall at the end of a link. The stage must read `fields::wall_normal`.
template <int D>
vec<double, D> normal_at(const auto& cell, const cut_link& link) {
  const int side = link.beyond - label_of(face::x_min);
  if (side < 0) return cell[fields::wall_normal<D>{}];
  return generate<D>([&](int a) { return inwards_of(face(side))[a]; });
}

/// The wall links of a flow in one cell. `Physics` is a `population_physics`.
template <field_tag Field, class Physics, class Cell, std::floating_point T>
class wall_links {
  using L = typename Field::lattice_type;
  static constexpr int d = L::dimensions;
  using vector = vec<double, d>;

 public:
  wall_links(const Physics& physics, const Cell& cell, const cut_links<T>& cut)
      : physics_(physics),
        cell_(cell),
        cut_(cut),
        carried_(physics.carried(cell, cut.set)),
        viscosity_(physics.viscosity(cell)) {}

  /// What a flow gets back along `link`, beyond what has left.
  double operator()(const cut_link& link) {
    const double q = 0.5 + (link.fraction - 0.5) * thickness(),
                 push = 6 * L::weight[link.direction] * carried_;
    const double speed = link.speed + (link.slip_length > 0 ? slip_along(link) : 0);
    if (q < 0.5)
      return push * speed - (0.5 - q) * (change()[link.direction] + change()[opposite(link.direction)]);
    return push * (speed + (2 * q - 1) * dot(velocity_of<L>(link.direction), cell_[fields::velocity<d>{}])) /
           (2 * q);
  }

 private:
  /// From 1 down to 0 in a very thin fluid, where a solid goes over into its plain staircase.
  double thickness() const { return std::min(viscosity_ / detail::thinnest_at_solids, 1.0); }

  /// The population after the collision, without what the flow adds for its link.
  double collided(int direction) const {
    if constexpr (requires { physics_.sent(cell_, direction); })
      return cut_.collided(direction) - (direction > 0 ? physics_.sent(cell_, direction) : 0);
    else
      return cut_.collided(direction);
  }

  const populations<double, L>& change() {
    if (!change_)
      change_ =
          generate<L::size>([&](int i) { return collided(i); }) - cell_.populations(Field{}, cut_.set).all();
    return *change_;
  }

  double slip_along(const cut_link& link) {
    const vector e = velocity_of<L>(link.direction), normal = normal_at<d>(cell_, link);
    vector drive{};
    if constexpr (requires { physics_.drive(cell_); }) drive = physics_.drive(cell_);
    const auto slip = [&](double reach, const vector& added) {
      return link.slip_length / (link.slip_length + reach) *
             (dot(e - dot(e, normal) * normal, cell_[fields::velocity<d>{}] + added) - link.speed);
    };
    if (link.is_at_solid()) return thickness() * slip(link.fraction * std::abs(dot(e, normal)), drive / 6);
    const vector shear = 3 / carried_ * apply(second_moment<L>(change()), normal);
    return slip(3 * viscosity_, 0.5 * drive + (3 * viscosity_ - 0.5) * shear);
  }

  const Physics& physics_;
  const Cell& cell_;
  const cut_links<T>& cut_;
  double carried_, viscosity_;
  std::optional<populations<double, L>> change_;
};

}  // namespace meniscus::boundary
