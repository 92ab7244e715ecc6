#pragma once
/// Finite differences with the weights of the lattice, whose leading error has no preferred direction:
///
///     ∇a = Σ w e a(x + e) / cs²,    ∇²a = 2 Σ w (a(x + e) - a(x)) / cs².
///
/// a is a scalar field, and e a lattice velocity of weight w.

#include <meniscus/stencil/stencil.hpp>

namespace meniscus {
namespace detail {

/// Picks the pairs whose velocities have the squared length `Length`; with an `Axis`, by their component.
template <lattice L, int Length, int Axis = -1>
struct pair_of_length {
  constexpr double operator()(int pair) const {
    const cell_index c = L::velocity[2 * pair + 1];
    return dot(c, c) != Length ? 0 : Axis < 0 ? 1 : c[Axis < 0 ? 0 : Axis];
  }
};

/// `Factor` times the weight of the velocities of squared length `index + 1`, over the sound speed squared.
template <lattice L, int Factor>
struct weight_of_length {
  constexpr double operator()(int index) const {
    for (int i = 0; i < L::size; ++i)
      if (dot(L::velocity[i], L::velocity[i]) == index + 1)
        return Factor * L::weight[i] / L::sound_speed_squared;
    return 0;
  }
};

/// Σ Factor w terms[pair] / cs², also times the velocity along `Axis` if that is given. Each weight
/// multiplies once.
template <lattice L, int Factor, int Axis = -1, value V>
V weighted_sum(const vec<V, L::size / 2>& terms) {
  return sparse_sum<L::dimensions, weight_of_length<L, Factor>>([&](auto length) {
    return sparse_sum<L::size / 2, pair_of_length<L, length + 1, Axis>>([&](auto k) { return terms[k]; });
  });
}

}  // namespace detail

namespace stencil {

struct isotropic {
  using role = stencil::role;
  static constexpr std::string_view name = "isotropic";
  static constexpr int radius = 1;

  template <lattice L, neighbourhood Near>
  static auto gradient(const Near& near) {
    const auto across = generate<L::size / 2>(
        [&](auto k) { return near(toward<L, 2 * k + 1>) - near(toward<L, 2 * k + 2>); });
    return generate<L::dimensions>([&](auto a) { return meniscus::detail::weighted_sum<L, 1, a>(across); });
  }

  template <lattice L, neighbourhood Near>
  static auto laplacian(const Near& near) {
    const auto both = generate<L::size / 2>(
        [&](auto k) { return near(toward<L, 2 * k + 1>) + near(toward<L, 2 * k + 2>); });
    return meniscus::detail::weighted_sum<L, 2>(both) -
           2 * (1 - L::weight[0]) / L::sound_speed_squared * near.centre();
  }
};

}  // namespace stencil
}  // namespace meniscus
