#pragma once
/// Differences along each velocity of a lattice, for schemes that integrate a source along its path (Lee and
/// Lin 2005). The difference along c is not c dotted into the gradient.

#include <meniscus/lattice/expansion.hpp>
#include <meniscus/stencil/isotropic.hpp>

namespace meniscus {
namespace detail {

/// Σ w c d / cs² for the differences d along all velocities.
template <lattice L, value V>
vec<V, L::dimensions> gradient_of(const vec<pair_parts<V>, L::size / 2>& differences) {
  const auto odd = generate<L::size / 2>([&](auto k) { return differences[k].odd; });
  return generate<L::dimensions>([&](auto a) { return weighted_sum<L, 2, a>(odd); });
}

}  // namespace detail

namespace stencil {

/// `along(near, step)` holds the differences along `step` and against it. Each is exact for polynomials of
/// second degree.
template <class S>
concept directional = policy<S> && requires(const detail::probe& near) {
  { S::along(near, offset<1, 0, 0>{}) } -> std::same_as<pair_parts<double>>;
};

/// The differences along each pair of velocities.
template <directional S, lattice L, neighbourhood Near>
auto differences(const Near& near) {
  return generate<L::size / 2>([&](auto k) { return S::along(near, toward<L, 2 * k + 1>); });
}

/// [a(x + c) - a(x - c)] / 2. Its gradient and Laplacian are the `isotropic` ones.
struct central : isotropic {
  static constexpr std::string_view name = "central";

  template <neighbourhood Near, class Step>
  static auto along(const Near& near, Step step) {
    using V = decltype(near.centre());
    return pair_parts<V>{V(0.0), 0.5 * (near(step) - near(-step))};
  }
};

/// [-a(x + 2c) + 5a(x + c) - 3a(x) - a(x - c)] / 4, the mean of the central and the forward-biased
/// difference. Between two central half steps it adds up to a(x + c) - a(x) exactly, so a fluid at rest stays
/// at rest.
struct mixed {
  using role = stencil::role;
  static constexpr std::string_view name = "mixed";
  static constexpr int radius = 2;

  template <neighbourhood Near, class Step>
  static auto along(const Near& near, Step step) {
    using V = decltype(near.centre());
    const V ahead = near(step), behind = near(-step), far = near.second(step), back = near.second(-step);
    return pair_parts<V>{0.5 * (ahead + behind) - 0.125 * (far + back) - 0.75 * near.centre(),
                         0.75 * (ahead - behind) - 0.125 * (far - back)};
  }

  template <lattice L, neighbourhood Near>
  static auto gradient(const Near& near) {
    return meniscus::detail::gradient_of<L>(
        generate<L::size / 2>([&](auto k) { return along(near, toward<L, 2 * k + 1>); }));
  }

  template <lattice L, neighbourhood Near>
  static auto laplacian(const Near& near) {
    return isotropic::laplacian<L>(near);
  }
};

}  // namespace stencil
}  // namespace meniscus
