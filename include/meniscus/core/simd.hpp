#pragma once
/// The values that policies compute with: one number, or one number for each of several neighbouring cells.

#include <cmath>
#include <concepts>
#include <meniscus/core/vec.hpp>
#include <xsimd/xsimd.hpp>

namespace meniscus {

/// As many cells of a row as the widest vector register of the target holds.
template <std::floating_point T>
using batch = xsimd::batch<T>;

/// A `double` or a `batch`. Either is made from a `double`, so coefficients need no cast.
template <class V>
concept value = std::same_as<V, double> || std::same_as<V, batch<double>> || std::same_as<V, batch<float>>;

/// The functions that a policy may call on a `value`. None of them branches.
namespace math {

template <value V>
V min(const V& a, const std::type_identity_t<V>& b) {
  if constexpr (std::same_as<V, double>)
    return a < b ? a : b;
  else
    return xsimd::min(a, b);
}

template <value V>
V max(const V& a, const std::type_identity_t<V>& b) {
  if constexpr (std::same_as<V, double>)
    return a > b ? a : b;
  else
    return xsimd::max(a, b);
}

template <value V>
V clamp(const V& a, const std::type_identity_t<V>& low, const std::type_identity_t<V>& high) {
  return min(max(a, low), high);
}

template <value V>
V abs(const V& a) {
  if constexpr (std::same_as<V, double>)
    return std::abs(a);
  else
    return xsimd::abs(a);
}

template <value V>
V sqrt(const V& a) {
  if constexpr (std::same_as<V, double>)
    return std::sqrt(a);
  else
    return xsimd::sqrt(a);
}

template <value V>
V log(const V& a) {
  if constexpr (std::same_as<V, double>)
    return std::log(a);
  else
    return xsimd::log(a);
}

/// `yes` where `condition`, the result of comparing two values, holds; otherwise `no`.
template <value V>
V select(const decltype(V{} < V{}) & condition, const V& yes, const std::type_identity_t<V>& no) {
  if constexpr (std::same_as<V, double>)
    return condition ? yes : no;
  else
    return xsimd::select(condition, yes, no);
}

/// `base` to a power that is known at compile time.
template <int Power, value V>
V pow(const V& base) {
  static_assert(Power >= 0);
  if constexpr (Power <= 1)
    return Power == 0 ? V(1.0) : base;
  else if constexpr (Power % 2 == 0)
    return pow<Power / 2>(base * base);
  else
    return base * pow<Power - 1>(base);
}

}  // namespace math

/// N copies of `number`.
template <value V, int N>
vec<V, N> filled(const std::type_identity_t<V>& number) {
  return generate<N>([&](auto) { return number; });
}

/// The first N of some coefficients, as values.
template <value V, int N, int M>
requires(N <= M) vec<V, N> broadcast(const vec<double, M>& numbers) {
  return generate<N>([&](auto i) { return V(numbers[i]); });
}

namespace detail {

/// A sum that skips zero factors, multiplies by no unit factor and starts from its first term: the compiler
/// may do none of that for floating-point numbers. `Factor{}(i)` must be a constant expression.
template <int N, class Factor, int I = 0, class Term, class... Total>
[[gnu::always_inline]] inline auto sparse_sum(const Term& term, const Total&... total) {
  using result = std::remove_cvref_t<decltype(term(constant<0>{}))>;
  if constexpr (I == N) {
    if constexpr (sizeof...(Total) == 0)
      return result(0.0);
    else
      return (total, ...);
  } else if constexpr (constexpr double factor = Factor{}(I); factor == 0) {
    return sparse_sum<N, Factor, I + 1>(term, total...);
  } else if constexpr (factor == 1) {
    return sparse_sum<N, Factor, I + 1>(term, result((total + ... + term(constant<I>{}))));
  } else if constexpr (factor == -1 && sizeof...(Total) == 1) {
    return sparse_sum<N, Factor, I + 1>(term, result((total, ...) - term(constant<I>{})));
  } else if constexpr (factor == -1) {
    return sparse_sum<N, Factor, I + 1>(term, result(-term(constant<I>{})));
  } else {
    return sparse_sum<N, Factor, I + 1>(term, result((total + ... + (factor * term(constant<I>{})))));
  }
}

}  // namespace detail
}  // namespace meniscus
