#pragma once
/// A property of the fluids that follows a scalar field θ, such as a temperature:
///
///     tension:    σ = σ₀ (1 + a (θ - θ₀)),    viscosity: ν = ν₀ exp(a (θ - θ₀)),    weight: ρ g (1 - a (θ -
///     θ₀)).
///
/// σ₀ and ν₀ are the values of the mixture. For a field named NAME, θ₀ is the coefficient `NAME.reference`,
/// and the slope a is `NAME.tension_slope`, `NAME.viscosity_slope` or `NAME.expansion`. The last two have a
/// value for each phase. All are 0 by default.

#include <meniscus/core/fixed_name.hpp>
#include <meniscus/equation/effects.hpp>
#include <meniscus/equation/equation.hpp>

namespace meniscus {
namespace drives {

/// It stays above a twentieth of σ₀.
struct tension {
  using effect = fields::tension_factor;
  static constexpr fixed_name key = "tension_slope";
  template <value V>
  static V factor(const V& change) {
    return math::max(1.0 + change, V(detail::least_tension_factor));
  }
};

struct viscosity {
  using effect = fields::viscosity_factor;
  static constexpr fixed_name key = "viscosity_slope";
  template <value V>
  static V factor(const V& change) {
    return math::exp(change);
  }
};

struct buoyancy {
  using effect = fields::weight_factor;
  static constexpr fixed_name key = "expansion";
  template <value V>
  static V factor(const V& change) {
    return 1.0 - change;
  }
};

template <class D>
concept property = requires {
  typename D::effect;
  D::factor(1.0);
};

}  // namespace drives

namespace extras {

/// `Field` is any field of one number, such as a given one that `set_named` sets.
template <field_tag Field, drives::property Property>
struct driven {
 private:
  static constexpr auto source = [] {
    fixed_name<Field::name.size() + 1> copy;
    std::copy(Field::name.begin(), Field::name.end(), copy.letters.begin());
    return copy;
  }();
  static constexpr bool is_shared = std::same_as<typename Property::effect, fields::tension_factor>;

  struct factor : Property::effect {
    static constexpr std::string_view name = detail::name_from<source, ".", Property::key>;
  };

  template <int N>
  struct take_factor {
    using reads = std::conditional_t<is_shared, field_list<Field>, field_list<Field, fields::fractions<N>>>;
    using writes = field_list<factor>;
    vec<double, N> slope;
    double reference;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      V own(slope[0]);
      if constexpr (!is_shared) own = dot(broadcast<V, N>(slope), cell[fields::fractions<N>{}]);
      cell.set(factor{}, Property::factor(own * (cell[Field{}] - reference)));
    }
  };

 public:
  static constexpr std::string_view name = factor::name;
  using effects = field_list<factor>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    constexpr int n = Setting::phases;
    const std::string key(name);
    const vec<double, n> slope = is_shared
                                     ? vec<double, n>{inputs.native.take(key, 0)}
                                     : to_vec<n>(inputs.native.take_each_phase(key, std::vector(n, 0.0)));
    return stage_set{
        stages(take_factor<n>{slope, inputs.native.take(std::string(Field::name) + ".reference", 0)})};
  }
};

}  // namespace extras
}  // namespace meniscus
