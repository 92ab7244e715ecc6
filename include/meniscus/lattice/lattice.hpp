#pragma once
/// What a lattice is, and the sums over one.

#include <concepts>
#include <meniscus/core/simd.hpp>
#include <string_view>

namespace meniscus {

/// A set of `size` velocities with weights that sum to one and give `sound_speed_squared` times the unit
/// tensor as their second moment. Direction 0 rests; directions 2k + 1 and 2k + 2 are opposite.
template <class L>
concept lattice = requires {
  { L::name } -> std::convertible_to<std::string_view>;
  requires L::dimensions == 2 || L::dimensions == 3;
  requires L::size % 2 == 1;
  { L::velocity[0] } -> std::convertible_to<cell_index>;
  { L::weight[0] } -> std::convertible_to<double>;
  { L::sound_speed_squared } -> std::convertible_to<double>;
};

/// A lattice whose fourth moment is isotropic too, which the Navier-Stokes equations need.
template <class L>
concept flow_lattice = lattice<L> && L::size >
2 * L::dimensions + 1;

constexpr int opposite(int direction) { return direction == 0 ? 0 : direction - 1 + 2 * (direction % 2); }

/// The populations of a cell. The library stores each less its value in a fluid at rest.
template <value V, lattice L>
using populations = vec<V, L::size>;

/// A symmetric tensor, in the order xx, yy, (zz,) xy, (xz, yz).
template <class V, int Dimensions>
using symmetric = vec<V, Dimensions*(Dimensions + 1) / 2>;

/// The place of the component (a, b) in a `symmetric` tensor.
constexpr int tensor_index(int dimensions, int a, int b) { return a == b ? a : dimensions + a + b - 1; }
/// The first and the second axis of the component at `index`.
constexpr int tensor_row(int dimensions, int index) {
  return index < dimensions ? index : (index - dimensions) / 2;
}
constexpr int tensor_column(int dimensions, int index) {
  return index < dimensions ? index : (index - dimensions + 3) / 2;
}

/// The product of a symmetric tensor and a vector.
template <value V, int D>
vec<V, D> apply(const symmetric<V, D>& tensor, const vec<V, D>& v) {
  return generate<D>(
      [&](auto a) { return dot(generate<D>([&](auto b) { return tensor[tensor_index(D, a, b)]; }), v); });
}

template <int D, value V>
V trace(const symmetric<V, D>& tensor) {
  return sum(generate<D>([&](auto a) { return tensor[a]; }));
}

/// The tensor without its trace.
template <int D, value V>
symmetric<V, D> traceless(symmetric<V, D> tensor) {
  const V mean = 1.0 / D * trace<D>(tensor);
  unroll<D>([&](auto a) { tensor[a] -= mean; });
  return tensor;
}

/// a b, for vectors that are parallel.
template <value V, int D>
symmetric<V, D> outer(const vec<V, D>& a, const vec<V, D>& b) {
  return generate<symmetric<V, D>::size()>(
      [&](auto k) { return a[tensor_row(D, k)] * b[tensor_column(D, k)]; });
}

/// Calls `body(constant<I>{})` for the first direction I of each opposite pair; the second is I + 1.
template <lattice L, class Body>
void for_each_pair(Body&& body) {
  unroll<L::size / 2>([&](auto k) { body(constant<2 * k + 1>{}); });
}

namespace detail {

/// Component `Axis` of the first velocity of a pair, times component `Other` unless that is negative.
template <lattice L, int Axis, int Other = -1>
struct pair_component {
  constexpr double operator()(int pair) const {
    const cell_index c = L::velocity[2 * pair + 1];
    return c[Axis] * (Other < 0 ? 1 : c[Other < 0 ? 0 : Other]);
  }
};

template <lattice L, int Direction>
struct axis_component {
  constexpr double operator()(int axis) const { return L::velocity[Direction][axis]; }
};

template <lattice L, int Direction>
struct tensor_component {
  constexpr double operator()(int index) const {
    const cell_index c = L::velocity[Direction];
    return c[tensor_row(L::dimensions, index)] * c[tensor_column(L::dimensions, index)];
  }
};

}  // namespace detail

/// The velocity of `Direction` dotted with `v`.
template <lattice L, int Direction, value V>
V along(const vec<V, L::dimensions>& v) {
  return detail::sparse_sum<L::dimensions, detail::axis_component<L, Direction>>(
      [&](auto a) { return v[a]; });
}

/// e·tensor·e for the velocity e of `Direction`.
template <lattice L, int Direction, value V>
V along_twice(const symmetric<V, L::dimensions>& tensor) {
  return detail::sparse_sum<symmetric<V, L::dimensions>::size(), detail::tensor_component<L, Direction>>(
      [&](auto k) { return k < L::dimensions ? tensor[k] : tensor[k] + tensor[k]; });
}

/// Σ f.
template <lattice L, value V>
V zeroth_moment(const populations<V, L>& f) {
  return f[0] + sum(generate<L::size / 2>([&](auto k) { return f[2 * k + 1] + f[2 * k + 2]; }));
}

/// Σ e f.
template <lattice L, value V>
vec<V, L::dimensions> first_moment(const populations<V, L>& f) {
  return generate<L::dimensions>([&](auto a) {
    return detail::sparse_sum<L::size / 2, detail::pair_component<L, a>>(
        [&](auto k) { return f[2 * k + 1] - f[2 * k + 2]; });
  });
}

/// Σ e e f.
template <lattice L, value V>
symmetric<V, L::dimensions> second_moment(const populations<V, L>& f) {
  constexpr int d = L::dimensions;
  return generate<symmetric<V, d>::size()>([&](auto index) {
    return detail::sparse_sum<L::size / 2,
                              detail::pair_component<L, tensor_row(d, index), tensor_column(d, index)>>(
        [&](auto k) { return f[2 * k + 1] + f[2 * k + 2]; });
  });
}

}  // namespace meniscus
