// A policy of your own, which runs inside the library's kernel: a rule for the viscosity of a mixture.
// Kendall and Monroe's rule averages the cube roots, weighted by the fractions. A slit flow tests it.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

struct cube_root_mean {
  using role = mixing::role;                                  // The kind of policy that it replaces.
  static constexpr std::string_view name = "cube_root_mean";  // Checkpoints know a model by these names.

  template <int Phases>
  struct rule {
    vec<double, Phases> root;

    explicit rule(const mixture& fluids) {
      for (int i = 0; i < Phases; ++i) root[i] = std::cbrt(fluids.viscosity[i]);
    }

    // V is a double, or a SIMD batch of cells. So use the functions in `math`, and never branch on a V.
    template <value V>
    V operator()(const vec<V, Phases>& fraction) const {
      V sum(0.0);
      for (int i = 0; i < Phases; ++i) sum += root[i] * fraction[i];
      return math::pow<3>(sum);
    }
  };
};

int main() {
  const mixture fluids{.density = {1, 1}, .viscosity = {0.4, 0.05}, .tension = {0.001}};
  const int height = 32;
  const double drive = 1e-6;
  domain slit{box{32, height}};
  slit.set_both(1, wall{});

  // A blend with a tenth of phase 1 is dilute enough not to separate.
  simulation<models::free_energy<d2q9>::with<cube_root_mean>> flow{slit, fluids, {.gravity = {drive, 0}}};
  flow.set_fraction(phase{1}, 0.1);
  flow.run(15'000, progress_bar{});

  // The mean speed of Poiseuille flow is g H² / (12 nu).
  const double viscosity = drive * height * height / (12 * measure::superficial_velocity(flow)[0]);
  fmt::print("viscosity of the blend: {:.4g} (Kendall and Monroe: {:.4g})\n", viscosity,
             std::pow(0.1 * std::cbrt(fluids.viscosity[0]) + 0.9 * std::cbrt(fluids.viscosity[1]), 3));
}
