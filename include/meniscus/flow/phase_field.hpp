#pragma once
/// The fields through which a conservative phase field and its flow talk to each other. The transport writes
/// the fractions that it carries, and the flow their gradients.

#include <meniscus/boundary/wetting.hpp>
#include <meniscus/engine/equation.hpp>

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

  /// What `around` reads.
  using stencil_reads = joined<field_list<within<Stencil::radius, transported>>, typename wetting::reads>;

  static auto fractions(const auto& cell) { return all_fractions(cell[transported{}]); }

  /// Inside a wall the fractions change along its normal as the contact angle says, and along the wall as
  /// they do in the fluid. Without the latter the normal of an interface would lean by up to 10 degrees.
  static auto around(const auto& cell) {
    return cell.around(transported{}, [&cell] {
      using V = value_of<decltype(cell)>;
      const auto normal = cell[fields::wall_normal<d>{}];
      const auto across = wetting::rule(cell, all_but_last(wetting::change(cell, fractions(cell))));
      const auto first = stencil::gradients<Stencil, L>(cell.around(transported{}, [&] { return across; }));
      // At a flat wall that first gradient misses a sixth of its part along the wall.
      const auto along_wall = generate<n - 1>(
          [&](auto k) { return V(1.2) * (dot(normal, normal) * first[k] - dot(normal, first[k]) * normal); });
      return [across, along_wall]<int X, int Y, int Z>(offset<X, Y, Z> step, const vec<V, n - 1>& image) {
        const auto link = generate<d>([](int a) { return V(double(offset<X, Y, Z>::steps[a])); });
        return across(step, image) + generate<n - 1>([&](auto k) { return dot(link, along_wall[k]); });
      };
    });
  }

  static auto potentials(const Energy& energy, const neighbourhood auto& near) {
    return energy::potentials(energy, all_fractions(near.centre()),
                              all_differences(stencil::laplacians<Stencil, L>(near)));
  }
};

}  // namespace detail
}  // namespace meniscus
