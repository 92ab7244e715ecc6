#pragma once
/// A model: a lattice, a precision, and the policies whose stages make its step.

#include <boost/hana/flatten.hpp>
#include <meniscus/collision/collision.hpp>
#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/equation/effects.hpp>
#include <meniscus/equation/equation.hpp>

namespace meniscus {
namespace detail {

template <class Part, class Policy>
concept same_role = std::same_as<typename Part::role, typename Policy::role>;

/// `Part` with every policy in it that has the role of `Policy` replaced.
template <class Part, class Policy>
struct swapped {
  static constexpr bool found = same_role<Part, Policy>;
  using type = std::conditional_t<found, Policy, Part>;
};
template <template <class...> class Whole, class... Parts, class Policy>
requires(!same_role<Whole<Parts...>, Policy>) struct swapped<Whole<Parts...>, Policy> {
  static constexpr bool found = (swapped<Parts, Policy>::found || ...);
  using type = Whole<typename swapped<Parts, Policy>::type...>;
};

template <class Policy, class... Parts>
struct require_role {
  static_assert((swapped<Parts, Policy>::found || ...), "this model has no policy of that kind to replace");
  using type = Policy;
};

/// Adds `name` to a list that is separated by commas, and `inner` behind it in brackets unless that is empty.
[[gnu::cold, gnu::noinline]] inline void append_name(std::string& list, std::string_view name,
                                                     const std::string& inner) {
  list.append(list.empty() ? "" : ", ").append(name);
  if (!inner.empty()) list.append("(").append(inner).append(")");
}

template <class... Policies>
std::string names_of();

template <class Policy>
struct policies_within {
  static std::string names() { return {}; }
};
template <template <class...> class Whole, class... Parts>
struct policies_within<Whole<Parts...>> {
  static std::string names() { return names_of<Parts...>(); }
};

template <class Policy>
void append_name_of([[maybe_unused]] std::string& list) {
  if constexpr (requires { std::string(Policy::name); })
    append_name(list, std::string(Policy::name), policies_within<Policy>::names());
}

/// Such as "density_based(bgk, guo), isotropic". A policy without a `name` is left out.
template <class... Policies>
std::string names_of() {
  std::string list;
  (append_name_of<Policies>(list), ...);
  return list;
}

/// A `Result` that is made from all entries of some Hana tuples.
template <class Result, class... Lists>
Result from_lists(const Lists&... lists) {
  return boost::hana::unpack(boost::hana::flatten(boost::hana::make_basic_tuple(lists...)),
                             [](const auto&... entries) { return Result(entries...); });
}

}  // namespace detail

/// `Extras` are further `equation`s, such as a scalar that the flow carries.
template <flow_lattice L, std::floating_point T, class Flow, class Transport, energy::policy Energy,
          stencil::policy Stencil, class... Extras>
struct model {
  using lattice_type = L;
  using real = T;
  using setting_type = detail::with_effects_of<setting<L, Energy, Stencil>, Extras...>;
  static constexpr int dimensions = L::dimensions;
  static constexpr int phases = Energy::phases;

  /// The stable range that the flow states for its collision; otherwise the default limits.
  static constexpr stable_ranges stable_range = [] {
    stable_ranges range;
    if constexpr (requires { Flow::stable_range; }) range = Flow::stable_range;
    if constexpr (requires { requires Transport::has_one_fluid; }) range = {range.alike, range.unlike};
    return range;
  }();

  /// This model with `Policy` in the place of every policy of its kind.
  template <class Policy, class Checked = typename detail::require_role<Policy, Flow, Transport, Energy,
                                                                        Stencil, Extras...>::type>
  using with =
      model<L, T, typename detail::swapped<Flow, Checked>::type,
            typename detail::swapped<Transport, Checked>::type,
            typename detail::swapped<Energy, Checked>::type, typename detail::swapped<Stencil, Checked>::type,
            typename detail::swapped<Extras, Checked>::type...>;

  /// This model with another collision for its flow alone.
  template <collision::policy Collision>
  using with_collision =
      model<L, T, typename detail::swapped<Flow, Collision>::type, Transport, Energy, Stencil, Extras...>;

  /// This model with one more equation.
  template <class Extra>
  using with_extra = model<L, T, Flow, Transport, Energy, Stencil, Extras..., Extra>;

  /// The `name` of each policy. Checkpoints hold this text, so a name never changes.
  static std::string policies() { return detail::names_of<Flow, Transport, Energy, Stencil, Extras...>(); }

  /// Checks the inputs, and gives the `pipeline` of all stages.
  [[gnu::cold]] static auto build(model_inputs& inputs) {
    static_assert(equation<Flow, setting_type> && equation<Transport, setting_type> &&
                      (equation<Extras, setting_type> && ...),
                  "a flow, a transport and each extra need a static `build<Setting>(inputs, energy)` that "
                  "gives a `stage_set`");
    if constexpr (!requires { Flow::takes_effects; }) detail::require_no_effects<setting_type>();
    const Energy energy(inputs);
    // Braces fix the order, so that every compiler refuses the same input first.
    const boost::hana::basic_tuple<set_of<Flow>, set_of<Transport>, set_of<Extras>...> sets{
        Flow::template build<setting_type>(inputs, energy),
        Transport::template build<setting_type>(inputs, energy),
        Extras::template build<setting_type>(inputs, energy)...};
    return boost::hana::unpack(sets, [](const auto&... set) {
      using boost::mp11::mp_append;
      using result = pipeline<dimensions, mp_append<decltype(set.stepping)...>,
                              mp_append<decltype(set.starting)...>, mp_append<decltype(set.linking)...>>;
      return detail::from_lists<result>(set.stepping..., set.starting..., set.linking...);
    });
  }

 private:
  template <class Equation>
  using set_of = decltype(Equation::template build<setting_type>(std::declval<model_inputs&>(),
                                                                 std::declval<const Energy&>()));
};

template <class M>
concept any_model =
    flow_lattice<typename M::lattice_type> && std::floating_point<typename M::real> && requires {
  typename M::setting_type;
};

}  // namespace meniscus
