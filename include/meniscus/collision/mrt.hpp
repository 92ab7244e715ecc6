#pragma once
/// The multiple-relaxation-time collision, on Hermite moments so that one policy serves every lattice:
///
///     f* = f_eq + S/2 + Σ_k (1 - ω_k) P_k (f - f_eq + S/2).
///
/// f_eq is the equilibrium and S the source term. P_k projects on the shear stress, the bulk stress, the even
/// ghost moments or the odd ones, and ω_k is the relaxation rate of that group.

#include <meniscus/collision/moments.hpp>

namespace meniscus::collision {

/// The coefficient `mrt_rates` holds the rates of the bulk stress, of the even ghosts and of the odd ghosts.
/// Under a diffusive rate, every even moment counts as a ghost.
class mrt {
 public:
  using role = collision::role;
  static constexpr std::string_view name = "mrt";
  static constexpr bool damps_sound = true;

  explicit mrt(model_inputs& inputs) {
    const std::vector<double> rates = inputs.native.take_list("mrt_rates", {1.0, 1.2, 1.2});
    for (const double rate : rates)
      if (rate <= 0 || rate >= 2)
        meniscus::detail::refuse("mrt_rates holds {}; each must lie between 0 and 2", rate);
    bulk_ = rates[0], even_ = rates[1], odd_ = rates[2];
  }

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    const auto away = departure<L, V>(f, to);
    const auto settled = to.blend(V(1.0), V(1.0));
    const auto physical = [&] {
      if constexpr (Rate<V>::is_even)
        return stress_part<L>(away, even_ - rate.omega, V(even_ - bulk_));
      else
        return flux_part<L>(away, odd_ - rate.omega);
    }();
    stream_pairs<L>(f, total, [&](auto i) {
      auto [even, odd] = settled(i);
      (Rate<V>::is_even ? even : odd) += physical(i);
      return pair_parts<V>{even + (1 - even_) * away[i / 2].even, odd + (1 - odd_) * away[i / 2].odd};
    });
  }

 private:
  double bulk_, even_, odd_;
};

}  // namespace meniscus::collision
