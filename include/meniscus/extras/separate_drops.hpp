#pragma once
/// Drops that do not merge, as if a surfactant kept a film between them.
///
/// Each drop has an Allen-Cahn profile of its own, and so its own normal and curvature. Profiles overlap only
/// in a film, so a cell holds just two *layers*: the fraction c of its *owner*, the drop that has most of it,
/// and the fraction q of all others. A stencil that reaches a cell with another owner takes that cell's
/// layers the other way round. So the cost does not depend on the number of drops.
///
/// Between two profiles of width W whose surfaces lie h apart, the *overlap* is
///
///     z = c q / ((1 - c) (1 - q)) = exp(-4h/W).
///
/// It is taken in the middle of the film, and passed on from there up both profiles, so that both drops feel
/// the same. The disjoining pressure
///
///     Π = (2σ/W) 8Az² / (1 + 8Az²)
///
/// adds to Laplace's jump, for the tension σ and the coefficient A. A thicker film would add more to the
/// tension of a foam.

#include <meniscus/flow/phase_steps.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct drop_separation {
  static constexpr int d = Setting::dimensions;
  using layers = fields::drop_layers;
  using transported = fields::transported<2>;
  using faces = stencil::axis_central::axes<typename Setting::lattice_type>;

  struct last_owner : scalar_field<lifetime::kept> {
    static constexpr std::string_view name = fields::kept_owners;
  };
  struct last_overlap : scalar_field<lifetime::kept> {
    static constexpr std::string_view name = "last overlap";
  };

  /// A start has no overlap.
  template <bool IsStart>
  struct take_layers {
    using source =
        std::conditional_t<IsStart, field_list<fields::starting_owner>, field_list<last_owner, last_overlap>>;
    using reads = joined<field_list<transported, fields::spill>, source>;
    using writes = field_list<layers>;
    drop_side side;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      V total(0.0), spill(0.0);
      if (!cell.is_zero_nearby(transported{}))
        total = cell[transported{}][0], spill = cell[fields::spill{}][0];
      V earlier(0.0);
      if constexpr (!IsStart) earlier = cell[last_overlap{}];
      cell.set(layers{},
               {total - spill, side.outside + spill, cell[boost::mp11::mp_front<source>{}], earlier});
    }
  };

  /// A cell passes to another drop once that has so much more of it than its owner.
  static constexpr double least_lead = 1e-4;

  struct overlap : scalar_field<> {
    static constexpr std::string_view name = "overlap";
  };

  struct survey_film {
    using reads = field_list<within<1, layers>, transported>;
    using writes = field_list<overlap, fields::heir, fields::film_jump>;
    static constexpr double tiny = 1e-8;  ///< Its fourth power is a normal number in single precision.
    drop_side side;
    interface_band band;
    double most, softness;  ///< Π = most z² / (softness + z²).

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto near = cell.around(layers{});
      V z(0.0), jump(0.0), heir = near.centre()[layers::owner];
      const V q = cell.is_zero_nearby(transported{}) ? V(0.0) : side.inside(near.centre()[layers::other]);
      if (math::any<V>(q > V(least_lead))) {
        const V c = side.inside(near.centre()[layers::own]);
        const auto [over, under] = overlap_in(near, c, q).values;
        const V above = math::select(band.holds(c) && q > V(least_lead), over, V(0.0));
        z = above / under, jump = most * (above * above) / (softness * under * under + above * above);
        heir += math::where(q > math::max(c, V(0.0)) + least_lead, [&] { return change_of_owner(near, c); });
      }
      cell.set(overlap{}, z), cell.set(fields::heir{}, heir), cell.set(fields::film_jump{}, jump);
    }

    /// The overlap, as a numerator and a denominator. It comes from the neighbours further down the owner's
    /// profile. One with another owner gives the mean of both cells.
    template <value V>
    vec<V, 2> overlap_in(const neighbourhood auto& near, const V& c, const V& q) const {
      V weights(tiny), passed(0.0), crossing(0.0), both(0.0), neither(0.0);
      unroll<2 * d>([&](auto k) {
        const auto there = near(toward<faces, k + 1>);
        const auto is_same = there[layers::owner] == near.centre()[layers::owner];
        const V first = side.inside(there[layers::own]), second = side.inside(there[layers::other]);
        const V fall = math::max(c - math::select(is_same, first, second), V(0.0));
        const V across = math::select(is_same, V(0.0), fall), product = first * second;
        weights += fall, passed += (fall - across) * there[layers::overlap], crossing += across;
        both += across * product, neither += across * (product - (first + second));
      });
      both += crossing * (c * q), neither += crossing * (2.0 + c * q - (c + q));
      neither = math::max(neither, math::select(crossing > V(0.0), math::max(both, V(tiny)), V(1.0)));
      return {passed * neither + crossing * math::max(both, V(0.0)), weights * neither};
    }

    /// To that of the fullest neighbour, if that has more than `c`.
    template <value V>
    V change_of_owner(const neighbourhood auto& near, V c) const {
      V change(0.0);
      unroll<2 * d>([&](auto k) {
        const auto there = near(toward<faces, k + 1>);
        const V step = there[layers::owner] - near.centre()[layers::owner],
                full = side.inside(there[layers::own]);
        const auto leads = step != V(0.0) && full > c;
        change = math::select(leads, step, change), c = math::select(leads, full, c);
      });
      return change;
    }
  };

  struct keep {
    using reads = field_list<fields::heir, overlap>;
    using writes = field_list<last_owner, last_overlap>;
    void operator()(auto& cell) const {
      cell.set(last_owner{}, cell[fields::heir{}]);
      cell.set(last_overlap{}, cell[overlap{}]);
    }
  };

  struct show {
    using reads = field_list<layers, fields::spill>;
    using writes = field_list<fields::drop_owner, fields::other_drops>;
    drop_side side;
    void operator()(auto& cell) const {
      cell.set(fields::drop_owner{}, cell.get(layers{}, layers::owner));
      cell.set(fields::other_drops{}, side.sign * cell[fields::spill{}][0]);
    }
  };

  struct start_spill {
    using reads = field_list<fields::starting_others>;
    using writes = field_list<fields::spill>;
    drop_side side;
    void operator()(auto& cell) const {
      cell.set(fields::spill{}, {side.sign * cell[fields::starting_others{}]});
    }
  };

  struct start {
    using reads = field_list<fields::starting_owner>;
    using writes = field_list<last_owner, last_overlap>;
    void operator()(auto& cell) const {
      cell.set(last_owner{}, cell[fields::starting_owner{}]);
      cell.set(last_overlap{}, value_of<decltype(cell)>(0.0));
    }
  };

  static auto build(model_inputs& inputs) {
    const auto side = drop_side::of<Setting>(inputs);
    const double width = inputs.fluids.interface_width;
    const double repulsion = inputs.native.take("drops.repulsion", 1);
    require_positive("drops.repulsion", repulsion);
    return stage_set{
        stages(take_layers<false>{side},
               survey_film{side, interface_band(width), side.sign * 2 * inputs.fluids.tension[0] / width,
                           1 / (8 * repulsion)},
               keep{}, show{side}),
        stages(take_layers<true>{side}, start_spill{side}, start{})};
  }
};

}  // namespace detail

namespace extras {

/// For `allen_cahn` with two fluids. The drops are those of the phase with the number `Phase`. A is the
/// coefficient `drops.repulsion`, by default 1.
template <int Phase = 1>
requires(Phase == 1 || Phase == 2) struct separate_drops {
  static constexpr std::string_view name = Phase == 1 ? "separate_drops" : "separate_drops_of_phase_2";
  struct effect : fields::separation {
    static constexpr int phase = Phase;
  };
  using effects = field_list<effect>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    static_assert(Setting::phases == 2, "separate_drops takes two fluids");
    inputs.traits.separate_phase = Phase - 1;
    return detail::drop_separation<Setting>::build(inputs);
  }
};

}  // namespace extras
}  // namespace meniscus
