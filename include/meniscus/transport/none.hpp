#pragma once
/// No transport at all: the last phase fills the box, and there is no interface.

#include <meniscus/equation/equation.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::transport {

/// With `flow::density_based` and its `force_from_transport`.
struct none {
  static constexpr std::string_view name = "none";
  static constexpr bool has_one_fluid = true;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    if (inputs.fluids.mobility)
      detail::refuse("mobility is {}, but this model has one fluid; leave it out", *inputs.fluids.mobility);
    for (const face_condition& side : inputs.faces)
      for (int stream = 0; stream <= std::ssize(side.inner); ++stream)
        if (!side.composition.empty() && side.composition_of(stream).back() != 1)
          detail::refuse(
              "this model holds only its last phase, but an inlet feeds another; take a multiphase model");
    inputs.traits.remainder = Setting::phases - 1;
    inputs.traits.has_one_fluid = true;
    return stage_set{stages(pure<Setting::dimensions, Setting::phases>{})};
  }

 private:
  template <int D, int N>
  struct pure {
    // Listing the starting fractions lets a simulation set them, as it does for every model.
    using reads = field_list<fields::starting_fractions<N>>;
    using writes = field_list<fields::fractions<N>, fields::potentials<N>, fields::surface_force<D>,
                              fields::free_energy>;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      cell.set(fields::fractions<N>{}, generate<N>([](int i) { return V(i == N - 1 ? 1.0 : 0.0); }));
      cell.set(fields::potentials<N>{}, filled<V, N>(V(0.0)));
      cell.set(fields::surface_force<D>{}, filled<V, D>(V(0.0)));
      cell.set(fields::free_energy{}, V(0.0));
    }
  };
};

}  // namespace meniscus::transport
