#pragma once
/// What the flows and transports of a phase field share: the volume fractions c_i of all phases, their values
/// inside a wetting wall, and the chemical potentials
///
///     μ_i = ∂E_b/∂c_i - Σ K_ij ∇²c_j.
///
/// E_b is the bulk free energy and K its stiffness matrix. W is the interface width.

#include <meniscus/boundary/wetting.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/remainder.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/stencil/axis_central.hpp>

namespace meniscus {
namespace detail {

/// |∇c|, kept above zero so that the normal ∇c / |∇c| is zero in a pure phase.
template <value V, int D>
V guarded_length(const vec<V, D>& slope) {
  V squared(1e-24);
  unroll<D>([&](auto a) { squared += slope[a] * slope[a]; });
  return math::sqrt(squared);
}

template <model_setting Setting>
struct phase_field {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  using Energy = typename Setting::energy_type;
  static constexpr int d = L::dimensions, n = Setting::phases;
  using transported = fields::transported<n>;
  using slopes = fields::slopes<d, n>;
  using wetting = boundary::wetting<d, n>;
  using space = coordinates<L>;

  static auto fractions(const auto& cell) { return all_fractions(cell[transported{}]); }

  /// The neighbourhood of the transported fractions. An Allen-Cahn interface takes its angle from the
  /// direction of the gradient, so inside a wall this adds to `wetting` how the fractions change along the
  /// wall. Without that an angle of 60 degrees comes out as 50.
  class wetted {
   public:
    using reads = joined<joined<field_list<within<Stencil::radius, transported>>, typename wetting::reads>,
                         typename space::reads>;

    explicit wetted(const model_inputs& inputs)
        : profile_correction_(4 / (3 * math::pow<2>(inputs.fluids.interface_width))) {}

    auto operator()(const auto& cell) const {
      return cell.around(transported{}, [this, &cell] { return rule(cell); });
    }

   private:
    /// The K-th unit step, in the order -x, +x, -y, +y, -z, +z.
    template <int K>
    static constexpr offset<K / 2 == 0 ? K % 2 * 2 - 1 : 0, K / 2 == 1 ? K % 2 * 2 - 1 : 0,
                            K / 2 == 2 ? K % 2 * 2 - 1 : 0>
        side{};

    /// The change of the fractions over one step straight into the wall. The lattice's profile is steeper
    /// than a tanh by the factor 1 + (4/W)² (1 - 6 c (1 - c)) / 12.
    template <value V>
    vec<V, n - 1> inwards(const auto& cell, const vec<V, n - 1>& some) const {
      const auto c = all_fractions(some);
      return (1 - 2 * profile_correction_ + 3 * profile_correction_ * dot(c, c)) *
             all_but_last(wetting::change(cell, c));
    }

    template <class Cell, value V = value_of<Cell>>
    auto rule(const Cell& cell) const {
      const auto normal = cell[fields::wall_normal<d>{}];
      const auto plain = cell.around(transported{});
      const auto here = plain.centre(), straight = inwards(cell, here);
      const auto one_sided = cell.around(transported{}, [&] {
        return [&](auto step, const vec<V, n - 1>& image) { return image + image - plain(-step); };
      });
      const auto slope = stencil::gradients<stencil::axis_central, L>(one_sided);
      const auto near = cell.around(transported{}, [&] {
        return [&, across = wetting::rule(cell, straight)](auto step, const vec<V, n - 1>& image) {
          const auto link = generate<d>([&](int a) { return V(double(step.steps[a])); });
          const auto along_wall = dot(normal, normal) * link - dot(normal, link) * normal;
          return across(step, image) + generate<n - 1>([&](auto k) { return dot(along_wall, slope[k]); });
        };
      });
      const auto changes = generate<2 * d>([&](auto k) { return near(side<k>) - here; });
      const auto twists =
          generate<2 * d>([&](auto k) { return inwards(cell, here + changes[k]) - straight; });
      // A diagonal step is the sum of steps along the axes. The one into the wall starts from the end of the
      // other.
      return [=]<int X, int Y, int Z>(offset<X, Y, Z> /*step*/, vec<V, n - 1> image) {
        unroll<d * d>([&](auto k) {
          constexpr int a = k / d, b = k % d, first = offset<X, Y, Z>::steps[a],
                        second = offset<X, Y, Z>::steps[b];
          if constexpr (first != 0 && a == b) image += changes[2 * a + (first + 1) / 2];
          if constexpr (first * second != 0 && a != b)
            image -= double(second) * math::pow<3>(normal[b]) * twists[2 * a + (first + 1) / 2];
        });
        return image;
      };
    }

    double profile_correction_;
  };

  static auto potentials(const auto& cell, const Energy& energy, const neighbourhood auto& near) {
    return energy::potentials(energy, all_fractions(near.centre()),
                              all_differences(space::template laplacians<Stencil>(cell, near)));
  }
};

}  // namespace detail
}  // namespace meniscus
