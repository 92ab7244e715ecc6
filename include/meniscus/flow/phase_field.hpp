#pragma once
/// The fields through which a conservative phase field and its flow talk to each other. The transport writes
/// the fractions that it carries, and the flow their gradients.

#include <meniscus/boundary/wetting.hpp>
#include <meniscus/engine/equation.hpp>
#include <meniscus/stencil/axis_central.hpp>

namespace meniscus {
namespace fields {

/// The fractions of all phases but the last, which fills what they leave.
template <int Phases>
struct transported : list_field<Phases - 1> {
  static constexpr std::string_view name = "transported fractions";
};
/// The gradient of each of those. Beside a wall it holds the contact angle.
template <int D, int Phases>
struct slopes : list_field<Phases - 1, vector_field<D>> {
  static constexpr std::string_view name = "fraction gradients";
};

}  // namespace fields

namespace detail {

/// The fractions of all phases, from those that are transported.
template <value V, int M>
vec<V, M + 1> all_fractions(const vec<V, M>& c) {
  return generate<M + 1>([&](auto i) { return i < M ? c[i % M] : 1.0 - sum(c); });
}

/// The same for differences of fractions, which add up to zero.
template <class Value, int M>
vec<Value, M + 1> all_differences(const vec<Value, M>& some) {
  return generate<M + 1>([&](auto i) { return i < M ? some[i % M] : -sum(some); });
}

template <value V, int N>
vec<V, N - 1> all_but_last(const vec<V, N>& values) {
  return generate<N - 1>([&](auto i) { return values[i]; });
}

/// Each potential but the last, less the last.
template <value V, int N>
vec<V, N - 1> against_last(const vec<V, N>& potentials) {
  return generate<N - 1>([&](auto k) { return potentials[k] - potentials[N - 1]; });
}

/// Each transported fraction is the sum of one set of `Populations`.
template <field_tag Populations, int Phases>
struct sum_transported {
  using reads = field_list<Populations>;
  using writes = field_list<fields::transported<Phases>>;
  static constexpr bool reads_sums_only = true;
  void operator()(auto& cell) const {
    cell.set(fields::transported<Phases>{},
             generate<Phases - 1>([&](auto k) { return cell.populations(Populations{}, k).sum(); }));
  }
};

template <int Phases>
struct start_transported {
  using reads = field_list<fields::starting_fractions<Phases>>;
  using writes = field_list<fields::transported<Phases>>;
  void operator()(auto& cell) const {
    cell.set(fields::transported<Phases>{}, all_but_last(cell[fields::starting_fractions<Phases>{}]));
  }
};

template <int Phases>
struct complete_fractions {
  using reads = field_list<fields::transported<Phases>>;
  using writes = field_list<fields::fractions<Phases>>;
  void operator()(auto& cell) const {
    cell.set(fields::fractions<Phases>{}, all_fractions(cell[fields::transported<Phases>{}]));
  }
};

/// The `boundary::population_physics` of sets that each carry one entry of `Fractions`.
template <field_tag Fractions>
struct carried_fractions {
  using reads = field_list<Fractions>;
  double carried(auto& cell, int set) const { return cell[Fractions{}][set]; }
  double entering(auto& /*cell*/, int set, const std::vector<double>& composition) const {
    return composition[set];
  }
};

/// The length of a gradient. It is never zero, so that a normal is zero in a pure phase.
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

  static auto fractions(const auto& cell) { return all_fractions(cell[transported{}]); }

  /// The neighbourhood of the transported fractions. An Allen-Cahn interface takes its angle from the
  /// direction of the gradient, so inside a wall this adds to `wetting` how the fractions change along the
  /// wall. Without that an angle of 60 degrees comes out as 50.
  class wetted {
   public:
    using reads = joined<field_list<within<Stencil::radius, transported>>, typename wetting::reads>;

    explicit wetted(const model_inputs& inputs)
        : bend_(4 / (3 * math::pow<2>(inputs.fluids.interface_width))) {}

    auto operator()(const auto& cell) const {
      return cell.around(transported{}, [this, &cell] { return rule(cell); });
    }

   private:
    /// Backwards and forwards along each axis.
    template <int K>
    static constexpr offset<K / 2 == 0 ? K % 2 * 2 - 1 : 0, K / 2 == 1 ? K % 2 * 2 - 1 : 0,
                            K / 2 == 2 ? K % 2 * 2 - 1 : 0>
        side{};

    /// Over one step straight into the wall. The lattice's profile is steeper than a tanh by the factor
    /// 1 + (4/W)² (1 - 6 c (1 - c)) / 12.
    template <value V>
    vec<V, n - 1> inwards(const auto& cell, const vec<V, n - 1>& some) const {
      const auto c = all_fractions(some);
      return (1 - 2 * bend_ + 3 * bend_ * dot(c, c)) * all_but_last(wetting::change(cell, c));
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

    double bend_;
  };

  static auto potentials(const Energy& energy, const neighbourhood auto& near) {
    return energy::potentials(energy, all_fractions(near.centre()),
                              all_differences(stencil::laplacians<Stencil, L>(near)));
  }
};

}  // namespace detail
}  // namespace meniscus
