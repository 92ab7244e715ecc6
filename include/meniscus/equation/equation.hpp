#pragma once
/// What an equation is: a part of a model that owns some stages.

#include <boost/hana/concat.hpp>
#include <boost/hana/tuple.hpp>
#include <meniscus/energy/energy.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {

/// The choices that all equations of a model share.
template <flow_lattice L, energy::policy Energy, stencil::policy Stencil>
struct setting {
  using lattice_type = L;
  using energy_type = Energy;
  using stencil_type = Stencil;
  static constexpr int dimensions = L::dimensions;
  static constexpr int phases = Energy::phases;
};

template <class S>
concept model_setting = flow_lattice<typename S::lattice_type> && energy::policy<typename S::energy_type> &&
    stencil::policy<typename S::stencil_type>;

namespace detail {

/// The `Setting` of one equation, with what its collision needs a cell to store of its populations.
template <model_setting Setting, stored Stores>
struct storing : Setting {
  static constexpr stored stores = Stores;
};

}  // namespace detail

/// The stages of an equation, each list a Hana tuple. `pipeline` says what the three kinds do.
template <class Stepping, class Starting = boost::hana::tuple<>, class Linking = boost::hana::tuple<>>
struct stage_set {
  Stepping stepping;
  Starting starting = {};
  Linking linking = {};
};
template <class... Lists>
stage_set(Lists...) -> stage_set<Lists...>;

/// A list of stages.
template <class... Stages>
boost::hana::tuple<Stages...> stages(const Stages&... each) {
  return {each...};
}

/// A flow, a transport or an extra of a model. `E::build<Setting>(inputs, energy)` checks the inputs, and
/// gives a `stage_set`.
template <class E, class Setting>
concept equation = requires(model_inputs& inputs, const typename Setting::energy_type& energy) {
  E::template build<Setting>(inputs, energy).stepping;
};

}  // namespace meniscus
