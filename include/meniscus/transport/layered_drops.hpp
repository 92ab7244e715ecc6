#pragma once
/// The Allen-Cahn transport of drops that do not merge. extras/separate_drops.hpp explains the layers.
///
/// Each drop obeys the equation by itself. That is linear but for the sharpening flux, so the populations h
/// of the phase are the sum of those of its drops. A second set g holds the part of h that does not belong to
/// the owner of the cell. Along a link to a cell with another owner the parts change places, so g sends h -
/// g.

#include <meniscus/boundary/links.hpp>
#include <meniscus/equation/drop_layers.hpp>
#include <meniscus/equation/remainder.hpp>
#include <meniscus/equation/stored_pressure.hpp>
#include <meniscus/transport/faint_tail.hpp>

namespace meniscus::detail {

/// `Phase` is the `sharpened_transport`.
template <class Phase>
requires field_tag<typename Phase::h>
struct layered_drops {
  using h = typename Phase::h;
  using L = typename h::lattice_type;
  using Flow = typename Phase::Flow;
  using space = typename Phase::space;
  using Sharpening = typename Phase::sharpening_type;
  using layers = fields::drop_layers;
  using transported = typename Phase::transported;
  using normals = typename Phase::normals;
  using other_normal = fields::other_normal<L::dimensions>;
  using velocity = typename Phase::velocity;
  using target_reads =
      joined<typename Phase::target_reads,
             field_list<layers, fields::steepness<2>, other_normal, fields::other_steepness>>;

  struct g : h {
    static constexpr std::string_view name = fields::spill_populations;
  };
  /// For each population, the next owner of the cell that it goes to.
  struct heirs : list_field<L::size> {
    static constexpr std::string_view name = "next owners of the neighbours";
  };

  using take_spill = sum_fractions<g, fields::spill, Flow>;

  /// It waits for the velocity, so that it shares its loop with the collision and stores nothing. Only a cell
  /// that is awake uses the result, so it may sleep.
  struct find_heirs {
    using reads = field_list<within<1, fields::heir>, velocity>;
    using writes = field_list<heirs>;
    using zero_without = field_list<transported, fields::spill>;
    static constexpr bool starts_loop = true;

    void operator()(auto& cell) const {
      cell.set(heirs{}, generate<L::size>([&](auto i) { return cell.around(fields::heir{})(toward<L, i>); }));
    }
  };

  /// The `collision::target` of h, and that of g.
  template <value V>
  static auto targets(const auto& cell, const V& total, const V& spill, double sharpening_rate,
                      const drop_side& side) {
    const auto own =
        Phase::strength(cell.get(layers{}, layers::own), sharpening_rate, cell[fields::steepness<2>{}][0]) *
        cell[normals{}][0];
    const auto other =
        Phase::strength(cell.get(layers{}, layers::other), sharpening_rate, cell[fields::other_steepness{}]) *
        cell[other_normal{}][0];
    // A flow may tear the layers out of step. Their fluxes must not then take more of the fluid between the
    // drops than there is.
    constexpr double margin = 1.5;
    const V most = margin * sharpening_rate * math::max(1.0 - side.inside(total), V(0.0));
    const auto both =
        generate<L::dimensions>([&](int a) { return math::clamp(own[a] + other[a], -most, most); });
    return vec<decltype(Sharpening::template target<L>(own[0], own, own)), 2>{
        Sharpening::template target<L>(total, cell[velocity{}], both),
        Sharpening::template target<L>(spill, cell[velocity{}], other)};
  }

  template <collision::policy Collision>
  struct collide {
    using reads = joined<field_list<h, g, heirs>, target_reads>;
    using writes = field_list<h, g>;
    using zero_without = field_list<h, g>;
    Collision collision;
    double sharpening_rate, omega;
    drop_side side;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V total = space::amount(cell, h{}), spill = space::amount(cell, g{});
      const auto to = targets(cell, total, spill, sharpening_rate, side);
      auto part = collided_with_tail(collision, g{}, cell.populations(g{}), spill,
                                     V(side.sign) * cell[other_normal{}][0], to[1], V(omega));
      const auto all = collided_with_tail(collision, h{}, cell.populations(h{}), total, cell[normals{}][0],
                                          to[0], V(omega));
      stream_all<Flow>(cell, h{}, 0, total, all);
      auto own = all - part;
      if (side.outside != 0) own -= expand<L>(V(1.0), advected<L>(V(1.0), V(1.0), cell[velocity{}]));
      // Round an axis, the parts change places once each has made up for its own radial flux.
      if constexpr (!space::is_planar)
        own[0] -= space::template ring_loss<L>(cell, own),
            part[0] -= space::template ring_loss<L>(cell, part);
      unroll<L::size>([&, is_awake = total != V(0.0) || spill != V(0.0),
                       owner = cell.get(layers{}, layers::owner)](int i) {
        part[i] = math::select(is_awake && cell.get(heirs{}, i) != owner, own[i], part[i]);
      });
      conserving<L>(cell.populations(g{}), sum(part),
                    [&](const auto& slots) { unroll<L::size>([&](int i) { slots.stream(i, part[i]); }); });
    }
  };

  struct start {
    using reads = joined<target_reads, field_list<fields::spill>>;
    using writes = field_list<h, g>;
    double sharpening_rate;
    drop_side side;

    void operator()(auto& cell) const {
      const auto to = targets(cell, cell[transported{}][0], cell[fields::spill{}][0], sharpening_rate, side);
      space::assign(cell, h{}, 0, expand<L>(cell[transported{}][0], to[0].equilibrium()));
      space::assign(cell, g{}, 0, expand<L>(cell[fields::spill{}][0], to[1].equilibrium()));
    }
  };

  /// What comes in through an inlet belongs to the owner of its cell.
  struct carried_spill : carried_fractions<fields::spill> {
    double entering(auto& /*cell*/, int /*set*/, const std::vector<double>& /*composition*/) const {
      return 0;
    }
  };
  using links = boundary::links<g, carried_spill>;
};

}  // namespace meniscus::detail
