#pragma once
/// Directional differences of a scalar field a along each lattice velocity e (Lee and Lin 2005):
///
///     central: e·∇a = [a(x + e) - a(x - e)] / 2,
///     mixed:   e·∇a = [-a(x + 2e) + 5 a(x + e) - 3 a(x) - a(x - e)] / 4.
///
/// They serve schemes that integrate a source along each link, and differ from e dotted into the gradient.

#include <meniscus/lattice/expansion.hpp>
#include <meniscus/stencil/isotropic.hpp>

namespace meniscus {
namespace detail {

/// The gradient Σ w e d / cs², from the directional differences d.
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

/// The central difference. Its gradient and Laplacian are the `isotropic` ones.
struct central : isotropic {
  static constexpr std::string_view name = "central";

  template <neighbourhood Near, class Step>
  static auto along(const Near& near, Step step) {
    using V = decltype(near.centre());
    return pair_parts<V>{V(0.0), 0.5 * (near(step) - near(-step))};
  }
};

/// The mean of the central and the forward-biased difference. With half a central difference at each end of a
/// link it adds up to a(x + e) - a(x) exactly, so a fluid at rest stays at rest.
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
