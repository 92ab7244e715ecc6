#pragma once
/// The values that policies compute with: one number, or one number for each of several neighbouring cells.

#include <cmath>
#include <concepts>
#include <meniscus/core/vec.hpp>

// The AVX-512 intrinsics of g++ 12 start from an undefined register on purpose, and then warn about it.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

namespace meniscus {

/// As many cells of a row as the widest vector register of the target holds.
template <std::floating_point T>
using batch = xsimd::batch<T>;

/// A `double` or a `batch`. Either is made from a `double`, so coefficients need no cast.
template <class V>
concept value = std::same_as<V, double> || std::same_as<V, batch<double>> || std::same_as<V, batch<float>>;

/// The functions that a policy may call on a `value`.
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

template <value V>
V exp(const V& a) {
  if constexpr (std::same_as<V, double>)
    return std::exp(a);
  else
    return xsimd::exp(a);
}

/// `yes` where `condition`, the result of comparing two values, holds; otherwise `no`.
template <value V>
V select(const decltype(V{} < V{}) & condition, const V& yes, const std::type_identity_t<V>& no) {
  if constexpr (std::same_as<V, double>)
    return condition ? yes : no;
  else
    return xsimd::select(condition, yes, no);
}

/// Whether `condition` holds in any cell of a batch. Branch on it only to skip work: the result for a cell
/// must not depend on the other cells.
template <value V>
bool any(const decltype(V{} < V{}) & condition) {
  if constexpr (std::same_as<V, double>)
    return condition;
  else
    return xsimd::any(condition);
}

/// `compute()` where `condition` holds, and zero elsewhere. It is not called if no cell needs it.
template <std::invocable Compute, value V = std::invoke_result_t<Compute>>
V where(const decltype(V{} < V{}) & condition, const Compute& compute) {
  return any<V>(condition) ? select<V>(condition, compute(), V(0.0)) : V(0.0);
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

/// The same value, but worked out here. g++ otherwise puts a sum off until its last use, and holds all its
/// terms in registers until then.
template <value V>
V in_order(V number) {
#if defined(__GNUC__) && !defined(__clang__) && defined(__SSE2__)
  if constexpr (!std::same_as<V, double>) asm("" : "+v"(number.data));
#endif
  return number;
}

/// The place of the first factor that is 1, or else of the first that is not zero; N if there is none.
template <int N, class Factor>
constexpr int leading_term() {
  for (int i = 0; i < N; ++i)
    if (Factor{}(i) == 1) return i;
  for (int i = 0; i < N; ++i)
    if (Factor{}(i) != 0) return i;
  return N;
}

/// A sum that skips zero factors, multiplies by no unit factor and starts from one of its terms: the compiler
/// may do none of that for floating-point numbers. `Factor{}(i)` must be a constant expression.
template <int N, class Factor, class Term>
auto sparse_sum(const Term& term) {
  using result = std::remove_cvref_t<decltype(term(constant<0>{}))>;
  constexpr int first = leading_term<N, Factor>();
  if constexpr (first == N) {
    return result(0.0);
  } else {
    result total = term(constant<first>{});
    if constexpr (constexpr double factor = Factor{}(first); factor != 1) total = factor * total;
    unroll<N>([&](auto i) {
      constexpr double factor = decltype(i)::value == first ? 0 : Factor{}(decltype(i)::value);
      if constexpr (factor == 1)
        total += term(i);
      else if constexpr (factor == -1)
        total -= term(i);
      else if constexpr (factor != 0)
        total += factor * term(i);
    });
    return total;
  }
}

}  // namespace detail
}  // namespace meniscus
