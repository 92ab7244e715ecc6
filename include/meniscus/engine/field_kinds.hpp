#pragma once
/// What a field is: a type that names a quantity, its shape, and how long its values last.
///
///     struct temperature : scalar_field<> { static constexpr std::string_view name = "temperature"; };

#include <meniscus/core/scales.hpp>
#include <meniscus/lattice/moments.hpp>
#include <string_view>

namespace meniscus {

enum class lifetime {
  transient,  ///< Written by a stage and read by later ones, within one step.
  given,      ///< Set from outside and never written by a stage. Zero until it is set.
  kept,       ///< Lasts from step to step, in its cell.
  streamed,   ///< Populations: they last from step to step, and move.
};

/// A field's `type<V>` holds its `components` for one cell. `odd_axes(component)` has bit a set if that
/// component changes sign in a mirror across axis a. Two fields of one model must differ in `name`.
/// With `static constexpr quantity unit`, a run in SI converts the field when it shows it, and rescales a
/// kept or given one when its time step changes.
template <class F>
concept field_tag = requires {
  { F::name } -> std::convertible_to<std::string_view>;
  { F::lasts } -> std::convertible_to<lifetime>;
  { F::components } -> std::convertible_to<int>;
  { F::odd_axes(0) } -> std::same_as<unsigned>;
  typename F::template type<double>;
};

template <lifetime Lasts = lifetime::transient>
struct scalar_field {
  template <value V>
  using type = V;
  static constexpr lifetime lasts = Lasts;
  static constexpr int components = 1;
  static constexpr unsigned odd_axes(int /*component*/) { return 0; }
};

template <int Dimensions, lifetime Lasts = lifetime::transient>
struct vector_field {
  template <value V>
  using type = vec<V, Dimensions>;
  static constexpr lifetime lasts = Lasts;
  static constexpr int components = Dimensions;
  static constexpr unsigned odd_axes(int component) { return 1U << component; }
};

/// A `symmetric` tensor.
template <int Dimensions, lifetime Lasts = lifetime::transient>
struct tensor_field {
  template <value V>
  using type = symmetric<V, Dimensions>;
  static constexpr lifetime lasts = Lasts;
  static constexpr int components = Dimensions * (Dimensions + 1) / 2;
  static constexpr unsigned odd_axes(int component) {
    return (1U << tensor_row(Dimensions, component)) ^ (1U << tensor_column(Dimensions, component));
  }
};

/// N fields of one kind, such as one for each phase.
template <int N, class Each = scalar_field<>>
struct list_field {
  template <value V>
  using type = vec<typename Each::template type<V>, N>;
  static constexpr lifetime lasts = Each::lasts;
  static constexpr int components = N * Each::components;
  static constexpr unsigned odd_axes(int component) { return Each::odd_axes(component % Each::components); }
};

/// `Sets` sets of populations on one lattice. `Stores` must hold all that their collision reads of them; see
/// `collision::stores`.
///
/// A field that gives itself a `trace` can sleep. In a time step, a set whose sum is smaller than that in
/// magnitude reads as empty. It keeps what it has stored, and gains what arrives, so its sum is conserved. A
/// view shows it as it is. The collision must be `zero_without` the field (see stage.hpp), and a wall must
/// return nothing to an empty set.
template <lattice L, int Sets = 1, stored Stores = stored::populations>
struct population_field {
  using lattice_type = L;
  using form = detail::stored_form<L, Stores>;
  template <value V>
  using type = vec<populations<V, L>, Sets>;
  static constexpr lifetime lasts = lifetime::streamed;
  static constexpr int sets = Sets;
  static constexpr double trace = 0;
  static constexpr int components = Sets * L::size;
  static constexpr unsigned odd_axes(int /*component*/) { return 0; }
};

namespace detail {

template <class F>
concept can_sleep = F::trace >
0;

/// Whether a set of populations with this sum sleeps. One that is not finite stays awake.
template <value V>
auto is_asleep(const V& sum, double trace) {
  return math::abs(sum) < V(trace);
}

template <class Value>
inline constexpr int leaves = 1;
template <class V, int N>
inline constexpr int leaves<vec<V, N>> = N* leaves<V>;

/// Calls `visit(leaf, component)` for each number or batch in `values`, in storage order.
template <class Value, class Visit>
void for_each_leaf(Value& values, const Visit& visit, int first = 0) {
  if constexpr (value<std::remove_const_t<Value>>) {
    visit(values, first);
  } else {
    unroll<Value::size()>(
        [&](int i) { for_each_leaf(values[i], visit, first + i * leaves<typename Value::value_type>); });
  }
}

/// The value of a field from its components, which follow each other from `first` on.
template <class Value>
Value from_leaves(const element_t<Value>* first) {
  Value values;
  for_each_leaf(values, [=](element_t<Value>& leaf, int component) { leaf = first[component]; });
  return values;
}

}  // namespace detail
}  // namespace meniscus
