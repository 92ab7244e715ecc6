#pragma once
/// Small fixed-size vectors of numbers, of SIMD batches, or of other vectors.

#include <cmath>
#include <concepts>
#include <type_traits>
#include <utility>

namespace meniscus {

/// An integer known at compile time. It converts to `int`, also in constant expressions.
template <int I>
using constant = std::integral_constant<int, I>;

namespace detail {

template <class Indices>
struct unroller;

template <int... I>
struct unroller<std::integer_sequence<int, I...>> {
  template <class Body>
  constexpr void operator()([[maybe_unused]] Body&& body) const {
    (body(constant<I>{}), ...);
  }
};

}  // namespace detail

/// `unroll<N>(body)` calls `body(constant<I>{})` for I = 0 ... N-1, so that the body can use I in `if
/// constexpr`.
template <int N>
inline constexpr detail::unroller<std::make_integer_sequence<int, N>> unroll;

/// N values with elementwise arithmetic. An aggregate: `vec<double, 3>{1, 2}` ends in a zero.
template <class V, int N>
struct vec {
  using value_type = V;
  V values[N];  // NOLINT(*-avoid-c-arrays): std::array would double the work of the compiler in kernels

  static constexpr int size() { return N; }
  constexpr V& operator[](int i) { return values[i]; }
  constexpr const V& operator[](int i) const { return values[i]; }
  constexpr V* begin() { return values; }
  constexpr V* end() { return values + N; }
  constexpr const V* begin() const { return values; }
  constexpr const V* end() const { return values + N; }

  friend constexpr bool operator==(const vec& a, const vec& b) {
    for (int i = 0; i < N; ++i)
      if (!(a[i] == b[i])) return false;
    return true;
  }
};

namespace detail {

template <class Element, int... I>
constexpr auto generate_each(Element& element, std::integer_sequence<int, I...> /*indices*/) {
  return vec<std::remove_cvref_t<decltype(element(constant<0>{}))>, sizeof...(I)>{
      {element(constant<I>{})...}};
}

template <class V>
struct innermost {
  using type = V;
};
template <class V, int N>
struct innermost<vec<V, N>> : innermost<V> {};

}  // namespace detail

/// The vector of `element(constant<I>{})` for I = 0 ... N-1.
template <int N, class Element>
constexpr auto generate(Element&& element) {
  return detail::generate_each(element, std::make_integer_sequence<int, N>{});
}

/// The number or batch that a vector, or a vector of vectors, is made of.
template <class V>
using element_t = typename detail::innermost<V>::type;

// Each result is built element by element, with no loop and no copy. The compiler then keeps a vector of
// batches in registers.
template <class V, int N>
constexpr vec<V, N> operator+(const vec<V, N>& a, const vec<V, N>& b) {
  return generate<N>([&](int i) -> V { return a[i] + b[i]; });
}
template <class V, int N>
constexpr vec<V, N> operator-(const vec<V, N>& a, const vec<V, N>& b) {
  return generate<N>([&](int i) -> V { return a[i] - b[i]; });
}
template <class V, int N>
constexpr vec<V, N> operator-(const vec<V, N>& a) {
  return generate<N>([&](int i) -> V { return -a[i]; });
}
template <class V, int N>
constexpr vec<V, N> operator*(const vec<V, N>& a, const element_t<V>& factor) {
  return generate<N>([&](int i) -> V { return a[i] * factor; });
}
template <class V, int N>
constexpr vec<V, N> operator*(const element_t<V>& factor, const vec<V, N>& a) {
  return a * factor;
}

template <class V, int N>
constexpr vec<V, N>& operator+=(vec<V, N>& a, const vec<V, N>& b) {
  unroll<N>([&](int i) { a[i] += b[i]; });
  return a;
}
template <class V, int N>
constexpr vec<V, N>& operator-=(vec<V, N>& a, const vec<V, N>& b) {
  unroll<N>([&](int i) { a[i] -= b[i]; });
  return a;
}
template <class V, int N>
constexpr vec<V, N>& operator*=(vec<V, N>& a, const element_t<V>& factor) {
  unroll<N>([&](int i) { a[i] *= factor; });
  return a;
}
template <std::floating_point V, int N>
constexpr vec<V, N> operator/(vec<V, N> a, const element_t<V>& divisor) {
  for (V& value : a) value /= divisor;
  return a;
}

template <class V, int N>
constexpr V sum(const vec<V, N>& a) {
  V total = a[0];
  unroll<N - 1>([&](int i) { total += a[i + 1]; });
  return total;
}

template <class V, int N>
constexpr V dot(const vec<V, N>& a, const vec<V, N>& b) {
  V total = a[0] * b[0];
  unroll<N - 1>([&](int i) { total += a[i + 1] * b[i + 1]; });
  return total;
}

/// Euclidean length.
template <class V, int N>
V norm(const vec<V, N>& a) {
  using std::sqrt;
  return sqrt(dot(a, a));
}

template <class V>
constexpr vec<V, 3> cross(const vec<V, 3>& a, const vec<V, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// A position, velocity or force in lattice units. In two dimensions the third component is zero.
using point = vec<double, 3>;

/// The number of a cell along each axis, or a step between cells. In two dimensions the third is zero.
using cell_index = vec<int, 3>;

}  // namespace meniscus
