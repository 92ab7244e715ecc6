#pragma once
/// The contact angle, as the ghost values of the volume fractions c_i inside a wall. A cubic wall energy
/// gives
///
///     n·∇c_i = -(4/W) Σ_j cos θ_ij c_i c_j.
///
/// n is the wall normal into the fluid, W the interface width, and θ_ij the angle of the interface between
/// phases i and j, measured through i. A pure phase stays pure, and an absent phase absent. Over the step
/// into the wall the condition is integrated exactly for a tanh profile.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/stencil/isotropic.hpp>

namespace meniscus::boundary {

/// The wall energy of a model in which phases dissolve. The cubic alone makes a pure phase unstable wherever
/// cos θ times the roughness exceeds 1, as in a corner or between teeth: the wall then draws a speck of the
/// other phase out of nothing. So a fraction below the coefficient `wall_trace` counts as dissolved, and the
/// wall leaves it alone. From three times that it counts in full, and a factor restores Young's angle.
class wall_attraction {
 public:
  explicit wall_attraction(model_inputs& inputs) {
    const double trace = inputs.native.take("wall_trace", 0.02);
    if (trace < 0 || trace > 0.1) detail::refuse("wall_trace is {}; it must be 0 to 0.1", trace);
    // What the ramp takes from ∫ c (1 - c) dc = 1/6, at each end.
    const double lost = trace * trace * (13.0 / 6 - 10.0 / 3 * trace);
    gain_ = 1 / std::sqrt(1 - 12 * lost);
    if (trace > 0) start_ = -0.5, slope_ = 0.5 / trace;
  }

  /// The weight of a fraction. Those of two phases multiply the term of their pair.
  template <value V>
  V operator()(const V& c) const {
    return gain_ * math::clamp(start_ + slope_ * c, V(0.0), V(1.0));
  }

 private:
  double gain_, start_ = 1, slope_ = 0;
};

/// The plain cubic.
struct full_attraction {
  template <value V>
  V operator()(const V& /*c*/) const {
    return V(1.0);
  }
};

template <class A>
concept attraction = std::same_as<A, wall_attraction> || std::same_as<A, full_attraction>;

template <int D, int Phases>
struct wetting {
  /// A stage that uses this must list these among its `reads`.
  using reads = field_list<fields::wall_normal<D>, fields::wall_affinity<Phases>>;

  /// By how much the fractions `c` of a cell change over one step straight into the wall.
  template <class Cell, value V, attraction Weight = full_attraction>
  static vec<V, Phases> change(const Cell& cell, const vec<V, Phases>& c, const Weight& weight = {}) {
    const auto felt = generate<Phases>([&](auto i) { return weight(c[i]) * c[i]; });
    const auto affinity = cell[fields::wall_affinity<Phases>{}];
    auto result = filled<V, Phases>(V(0.0));
    unroll<Phases * Phases>([&](auto k) {
      constexpr int i = k / Phases, j = k % Phases;
      if constexpr (i < j) {
        const V t = affinity[pair_index(i, j, Phases)];
        const V moved = 2.0 * t * felt[i] * felt[j] / (1.0 + t * math::clamp(c[i] - c[j], V(-1.0), V(1.0)));
        result[i] += moved;
        result[j] -= moved;
      }
    });
    return result;
  }

  /// cos θ of phase I, as a mean over the other phases in a cell of fractions `c`. `width` is W.
  template <class Cell, int I, value V>
  static V cosine(const Cell& cell, constant<I> /*phase*/, const vec<V, Phases>& c, double width) {
    V weighted(0.0), others(0.0);
    unroll<Phases>([&]<int J>(constant<J>) {
      if constexpr (I != J) {
        // The affinity is tanh(2 cos θ / W), which this series inverts.
        const V t = cell[fields::wall_affinity<Phases>{}][pair_index(I, J, Phases)];
        const V share = math::max(c[J], V(1e-20));
        weighted += (I < J ? 0.5 : -0.5) * width * share * t * (1.0 + t * t * (1.0 / 3 + 0.2 * t * t));
        others += share;
      }
    });
    return weighted / others;
  }

  /// The rule, for `cell.around`, of a field that changes by `straight` over one step straight into the wall.
  template <class Cell, class Value>
  static auto rule(const Cell& cell, const Value& straight) {
    return [straight, normal = cell[fields::wall_normal<D>{}]]<int X, int Y, int Z>(offset<X, Y, Z>,
                                                                                    const Value& image) {
      return image +
             math::abs(detail::sparse_sum<D, step_component<X, Y, Z>>([&](auto a) { return normal[a]; })) *
                 straight;
    };
  }

  /// `rule` for a list, plus the change along the wall from the tangential gradient in the fluid. That
  /// smooths the staircase of a curved wall, on which contact lines would be pinned. On a flat wall it
  /// changes no Laplacian.
  template <class Cell, field_tag F, value V, int N>
  static auto rule(const Cell& cell, F field, const vec<V, N>& straight) {
    const auto normal = cell[fields::wall_normal<D>{}];
    const auto with = [across = rule(cell, straight)](const vec<vec<V, D>, N>& slopes) {
      return [across, slopes]<int X, int Y, int Z>(offset<X, Y, Z> step, const vec<V, N>& image) {
        return across(step, image) + generate<N>([&](int i) {
                 return detail::sparse_sum<D, step_component<X, Y, Z>>([&](auto a) { return slopes[i][a]; });
               });
      };
    };
    const auto along_surface = [&](const auto& near, double factor) {
      const auto slopes =
          stencil::gradients<stencil::isotropic, std::conditional_t<D == 2, d2q9, d3q19>>(near);
      return generate<N>([&](int i) {
        return V(factor) * (dot(normal, normal) * slopes[i] - dot(normal, slopes[i]) * normal);
      });
    };
    // Links into a flat wall carry a sixth of the tangential gradient, hence 6/5. A second pass corrects that
    // estimate on a staircase.
    const auto guess = with(along_surface(cell.around(field), 1.2));
    return with(along_surface(cell.around(field, [&] { return guess; }), 1));
  }

  /// The neighbourhood of a field that holds the fractions of all phases.
  template <class Cell, field_tag F>
  static auto around(const Cell& cell, F field, const wall_attraction& weight) {
    return cell.around(
        field, [&cell, field, weight] { return rule(cell, field, change(cell, cell[field], weight)); });
  }

 private:
  template <int X, int Y, int Z>
  struct step_component {
    constexpr double operator()(int axis) const { return offset<X, Y, Z>::steps[axis]; }
  };
};

}  // namespace meniscus::boundary
