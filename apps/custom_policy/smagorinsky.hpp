#pragma once
/// A collision of one's own: BGK with an eddy viscosity that grows with the stress (Smagorinsky 1963).

#include <meniscus/collision/bgk.hpp>

namespace custom {

using namespace meniscus;

struct smagorinsky {
  using role = collision::role;
  static constexpr std::string_view name = "smagorinsky";
  double constant;

  explicit smagorinsky(model_inputs& inputs) : constant(inputs.native.take("smagorinsky", 0.15)) {}

  template <lattice L, value V, collision::slots<V> Slots, collision::target<V> Target,
            template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, Rate<V> rate) const {
    if constexpr (Rate<V>::is_even) {
      const auto arrived = generate<L::size>([&](int i) { return V(f[i]); });
      const auto stress = second_moment<L>(arrived - expand<L>(total, to.equilibrium()));
      V squared = dot(stress, stress);  // Each entry off the diagonal counts twice.
      for (int k = L::dimensions; k < stress.size(); ++k) squared += stress[k] * stress[k];
      const V tau = 1.0 / rate.omega, eddy = 18 * constant * constant * math::sqrt(2.0 * squared);
      rate.omega = 2.0 / (tau + math::sqrt(tau * tau + eddy));
    }
    collision::bgk{}.relax<L>(f, total, to, rate);
  }
};

}  // namespace custom
