#pragma once
/// Keeps a wall in its place at any viscosity ν, for collisions that relax the third moments at the rate 1.
///
/// With those, bounce-back lets the fluid slip at the speed (1 - 1/(8ν)) G, where G is the acceleration along
/// the wall by all forces and the pressure (Ginzburg and Adler 1994). The first part is cancelled by moving
/// the wall at -G, and the second by a further acceleration G/4 of the cells beside it. So neither correction
/// depends on ν, and both vanish in a fluid at rest. On a slope of normal n, a link e has the share
/// (3 (e·n)² - 1) / 2 of the first part.

#include <meniscus/boundary/wall_stencil.hpp>
#include <meniscus/equation/coordinates.hpp>

namespace meniscus::detail {

template <flow_lattice L>
struct bounce_back_slip {
  static constexpr int d = L::dimensions;
  using reads = joined<field_list<fields::wall_normal<d>, fields::wall_slip>, typename coordinates<L>::reads>;

  /// G, with its part across the wall. Each leaving population gains 1.5 w times its entry of the field
  /// `links`, which is -2 e·∇P/ρ, or zero into a wall.
  ///
  /// `to_mean(step)` turns an entry into its mean over two steps. A lattice conserves a momentum that changes
  /// sign with each cell and each step, and a force that followed it could make it grow.
  template <class Cell, field_tag Links, value V, class ToMean>
  static vec<V, d> drive(const Cell& cell, Links links, vec<V, d> acceleration, const ToMean& to_mean) {
    // The radial one is the hoop stress, which is too stiff beside the axis to be fed back.
    if constexpr (axisymmetric_lattice<L>) acceleration[0] = V(0.0);
    // A link into the wall stands for its opposite. A pair that has none open adds nothing.
    return V(0.5) * moment([&]<int K>(constant<K>) {
             constexpr auto step = toward<L, 2 * K + 1>;
             const V open = cell.is_fluid(step) + cell.is_fluid(-step);
             const V across =
                 cell.get(links, 2 * K) - cell.get(links, 2 * K + 1) + (to_mean(step) - to_mean(-step));
             return in_order((3.0 - open) * across +
                             math::min(open, V(1.0)) * along<L, 2 * K + 1>(V(4.0) * acceleration));
           });
  }

  /// Adds the corrections for the `drive` to that field, and returns the momentum that they create.
  template <class Cell, field_tag Links, value V>
  static vec<V, d> cancel(const Cell& cell, Links links, const vec<V, d>& push) {
    const auto wall = cell[fields::wall_normal<d>{}];
    const auto along_wall =
        (1.0 - cell[fields::wall_slip{}]) * (dot(wall, wall) * push - dot(push, wall) * wall);
    // What each link of a pair gains if it is blocked, beyond the share of the cell, but for its sign.
    const auto at_wall = generate<L::size / 2>([&](auto k) {
      return (6 * of_wall * math::pow<2>(along<L, 2 * k + 1>(wall)) - 2 * of_wall) *
             along<L, 2 * k + 1>(along_wall);
    });
    // No mass may come through a staircase, so the blocked links give back the mean of that.
    const V mean = sum(generate<L::size / 2>([&](auto k) {
                     constexpr auto step = toward<L, 2 * k + 1>;
                     return L::weight[2 * k + 1] * (cell.is_fluid(-step) - cell.is_fluid(step)) * at_wall[k];
                   })) /
                   (1e-30 + sum(generate<L::size / 2>([&](auto k) {
                      constexpr auto step = toward<L, 2 * k + 1>;
                      return L::weight[2 * k + 1] * (2.0 - (cell.is_fluid(step) + cell.is_fluid(-step)));
                    })));
    return V(0.5) * moment([&]<int K>(constant<K>) {
             constexpr auto step = toward<L, 2 * K + 1>;
             const V own = along<L, 2 * K + 1>(V(2 * of_cell) * along_wall);
             const V forth = own + (1.0 - cell.is_fluid(step)) * (at_wall[K] - mean),
                     back = own + (1.0 - cell.is_fluid(-step)) * (at_wall[K] + mean);
             cell.set(links, 2 * K, cell.get(links, 2 * K) + forth);
             cell.set(links, 2 * K + 1, cell.get(links, 2 * K + 1) - back);
             if constexpr (axisymmetric_lattice<L>)  // A link has the girth of its middle.
               return forth + back +
                      0.5 * L::velocity[2 * K + 1][0] * cell[fields::inverse_radius{}] * (forth - back);
             else
               return forth + back;
           });
  }

 private:
  /// The shares of G. They are 1/4 and 1 but for what they do to the velocity of the cell itself, and make
  /// the flow rate of a slit exact.
  static constexpr double of_cell = 0.3, of_wall = 1.05;

  /// Σ 3 w e across(k), over the first velocity e of each pair k.
  template <class Across>
  static auto moment(const Across& across) {
    return generate<d>(
        [terms = generate<L::size / 2>(across)](auto a) { return weighted_sum<L, 1, a>(terms); });
  }
};

}  // namespace meniscus::detail
