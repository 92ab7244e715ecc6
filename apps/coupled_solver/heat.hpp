#pragma once
/// An equation of one's own: a temperature that the flow carries and that diffuses. Walls at rest insulate.

#include <meniscus/collision/bgk.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/fields/fields.hpp>

namespace coupled {

using namespace meniscus;

struct temperature : scalar_field<> {
  static constexpr std::string_view name = "temperature";
};
struct starting_temperature : scalar_field<lifetime::given> {
  static constexpr std::string_view name = "starting temperature";
};

/// The coefficient `diffusivity` is in lattice units.
template <lattice L>
struct heat {
  static constexpr std::string_view name = "heat";
  using velocity = fields::velocity<L::dimensions>;
  struct h : population_field<L> {
    static constexpr std::string_view name = "heat populations";
  };

  struct take_temperature {
    using reads = field_list<h>;
    using writes = field_list<temperature>;
    void operator()(auto& cell) const {
      cell.set(temperature{}, zeroth_moment<L>(cell.populations(h{}).all()));
    }
  };

  struct collide {
    using reads = field_list<h, temperature, velocity>;
    using writes = field_list<h>;
    double omega;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V t = cell[temperature{}];
      collision::bgk{}.relax<L>(cell.populations(h{}), t,
                                collision::towards{advected<L>(t, t, cell[velocity{}])},
                                collision::diffusive<V>{V(omega)});
    }
  };

  struct start {
    using reads = field_list<starting_temperature, velocity>;
    using writes = field_list<h>;
    void operator()(auto& cell) const {
      const auto t = cell[starting_temperature{}];
      cell.populations(h{}).assign(expand<L>(t, advected<L>(t, t, cell[velocity{}])));
    }
  };

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    const double diffusivity = inputs.native.take("diffusivity", 0.01);
    if (diffusivity <= 0)
      throw input_error(fmt::format("diffusivity is {}; it must be positive", diffusivity));
    return stage_set{stages(take_temperature{}, collide{1 / (diffusivity / L::sound_speed_squared + 0.5)}),
                     stages(start{})};
  }
};

}  // namespace coupled
