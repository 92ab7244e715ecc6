#pragma once
/// What a stencil policy is, and what it works on.

#include <meniscus/lattice/lattices.hpp>

namespace meniscus {

/// A step to a neighbouring cell, known at compile time.
template <int X, int Y, int Z>
struct offset {
  static constexpr cell_index steps{X, Y, Z};
  constexpr offset<-X, -Y, -Z> operator-() const { return {}; }
};

/// The step along the velocity `Direction`.
template <lattice L, int Direction>
inline constexpr offset<L::velocity[Direction][0], L::velocity[Direction][1], L::velocity[Direction][2]>
    toward{};

/// The step up an axis.
template <int Axis>
inline constexpr offset<int(Axis == 0), int(Axis == 1), int(Axis == 2)> unit_step{};

/// The values of a field round a cell: `near.centre()`, `near(step)`, and two steps away `near.second(step)`.
template <class Near>
concept neighbourhood = requires(const Near& near) {
  { near(offset<1, 0, 0>{}) } -> std::same_as<decltype(near.centre())>;
};

/// The neighbourhood of a function of a field.
template <neighbourhood Near, class Function>
struct mapped {
  const Near& near;
  Function function;

  auto centre() const { return function(near.centre()); }
  template <int X, int Y, int Z>
  auto operator()(offset<X, Y, Z> step) const {
    return function(near(step));
  }
  template <int X, int Y, int Z>
  auto second(offset<X, Y, Z> step) const {
    return function(near.second(step));
  }
};
template <class Near, class Function>
mapped(const Near&, Function) -> mapped<Near, Function>;

/// The neighbourhood of entry `index` of a list, vector or tensor.
template <neighbourhood Near>
auto entry(const Near& near, int index) {
  return mapped{near, [index](const auto& values) { return values[index]; }};
}

namespace stencil {

struct role {};

namespace detail {
struct probe {
  double centre() const;
  template <class Step>
  double operator()(Step) const;
  template <class Step>
  double second(Step) const;
};
}  // namespace detail

/// Differences of a scalar that are exact for polynomials of second degree, and read `radius` cells away.
template <class S>
concept policy = std::same_as<typename S::role, role> && requires(const detail::probe& near) {
  { S::radius } -> std::convertible_to<int>;
  { S::template gradient<d2q9>(near) } -> std::same_as<vec<double, 2>>;
  { S::template laplacian<d2q9>(near) } -> std::same_as<double>;
};

/// The gradient of each entry of a list.
template <policy S, lattice L, neighbourhood Near>
auto gradients(const Near& near) {
  return generate<decltype(near.centre())::size()>(
      [&](auto k) { return S::template gradient<L>(entry(near, k)); });
}

/// The Laplacian of each entry of a list.
template <policy S, lattice L, neighbourhood Near>
auto laplacians(const Near& near) {
  return generate<decltype(near.centre())::size()>(
      [&](auto k) { return S::template laplacian<L>(entry(near, k)); });
}

/// The divergence of a vector field.
template <policy S, lattice L, neighbourhood Near>
auto divergence(const Near& near) {
  return sum(generate<L::dimensions>([&](auto a) { return S::template gradient<L>(entry(near, a))[a]; }));
}

/// The divergence of a `symmetric` tensor field.
template <policy S, lattice L, neighbourhood Near>
auto tensor_divergence(const Near& near) {
  return generate<L::dimensions>([&](auto a) {
    return sum(generate<L::dimensions>(
        [&](auto b) { return S::template gradient<L>(entry(near, tensor_index(L::dimensions, a, b)))[b]; }));
  });
}

}  // namespace stencil
}  // namespace meniscus
