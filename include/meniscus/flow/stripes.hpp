#pragma once
/// What a flow does about stripes in its velocity u: the mode u_a ∝ (-1)^(x_a + t), along an axis a.
///
/// Streaming and collision conserve the momentum of that mode, so no viscosity damps it. The surface force
/// feeds it, most in a thin film of gas. Its pressure ρu² then pumps the film up.

#include <meniscus/equation/equation.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::stripes {

struct role {};

/// As in the papers.
struct kept {
  using role = stripes::role;

  template <int D>
  using reads = field_list<>;

  template <int D>
  static auto build() {
    return stages();
  }
};

/// Each step adds the momentum -(`rate`/16) δ_a² (ρ δ_a² u_a). δ_a² is the second difference along the axis,
/// and ρ the least density of its three cells. That takes the share `rate` from the stripes, and only
/// (k/2)⁴ times as much from a long wave of the wave number k. It conserves momentum, and stores nothing.
struct damped {
  using role = stripes::role;
  static constexpr std::string_view name = "damped_stripes";
  static constexpr double rate = 0.1;

  /// ρ δ_a² u_a, or 0 where that would reach into a wall.
  template <int D>
  struct bend : vector_field<D> {
    static constexpr std::string_view name = "bend of the velocity";
  };

  template <int D>
  struct take_bend {
    using reads = field_list<within<1, fields::velocity<D>>, within<1, fields::density>>;
    using writes = field_list<bend<D>>;

    void operator()(auto& cell) const {
      const auto u = cell.around(fields::velocity<D>{});
      const auto rho = cell.around(fields::density{});
      cell.set(bend<D>{}, generate<D>([&](auto a) {
                 constexpr auto step = unit_step<a>;
                 const auto least = math::min(rho.centre(), math::min(rho(step), rho(-step)));
                 return cell.is_fluid(step) * cell.is_fluid(-step) * least * second_difference(u, a);
               }));
    }
  };

  template <int D>
  using reads = field_list<within<1, bend<D>>>;

  template <int D>
  static auto build() {
    return stages(take_bend<D>{});
  }

  /// For a stage that lists `reads`.
  template <int D>
  static auto momentum(const auto& cell) {
    return generate<D>(
        [near = cell.around(bend<D>{})](auto a) { return -rate / 16 * second_difference(near, a); });
  }

 private:
  template <int Axis>
  static auto second_difference(const neighbourhood auto& near, constant<Axis> /*axis*/) {
    return near(unit_step<Axis>)[Axis] + near(-unit_step<Axis>)[Axis] - 2.0 * near.centre()[Axis];
  }
};

template <class S>
concept policy = std::same_as<S, kept> || std::same_as<S, damped>;

}  // namespace meniscus::stripes
