#pragma once
/// The stages of `capillary::curvature` that take the gradients of the fractions, and survey the contact
/// lines.

#include <meniscus/flow/contact_angle.hpp>

namespace meniscus::detail {

template <model_setting Setting>
struct angle_stages : surface_forces<Setting> {
  using base = surface_forces<Setting>;
  static constexpr int d = base::d, n = base::n, terms = base::terms;
  using typename base::L, typename base::normals, typename base::slopes, typename base::Stencil,
      typename base::transported;

  template <value V>
  static vec<V, d> where_wanted(const V& is_wanted, const vec<V, d>& mended, const vec<V, d>& plain) {
    return generate<d>([&](auto a) { return math::select(is_wanted > V(0.0), mended[a], plain[a]); });
  }

  /// The rule for the fractions beyond an open face: a diagonal step keeps its part along the face.
  static auto mirror(const auto& cell) {
    return [near = cell.around(transported{})]<int X, int Y, int Z>(offset<X, Y, Z>, const auto& here) {
      auto image = here;
      if constexpr (X * X + Y * Y + Z * Z > 1) {
        if constexpr (X != 0) image += near(offset<X, 0, 0>{}) - here;
        if constexpr (Y != 0) image += near(offset<0, Y, 0>{}) - here;
        if constexpr (Z != 0) image += near(offset<0, 0, Z>{}) - here;
      }
      return image;
    };
  }

  struct take_slopes {
    using reads = joined<field_list<within<Stencil::radius, transported>>,
                         typename geometric_angle<Setting>::reads, owner_reads<Setting>>;
    using writes =
        joined<field_list<slopes>, if_apart<Setting, fields::other_normal<d>, fields::other_steepness>>;
    using zero_without =
        joined<field_list<within<Stencil::radius, transported>>, if_apart<Setting, within<1, fields::spill>>>;
    geometric_angle<Setting> angle;
    interface_band band{angle.width, 2};  ///< The cells whose normals enter a curvature.

    template <class Cell>
    void operator()(Cell& cell) const {
      const auto own = at(for_owner<Setting>(cell));
      if constexpr (keeps_drops_apart<Setting>) {
        const auto other = at(layer_cell<std::remove_const_t<Cell>, d, fields::drop_layers::other>{cell});
        const auto unit = 1.0 / guarded_length(other[0]) * other;
        cell.set(fields::other_normal<d>{}, unit);
        cell.set(fields::other_steepness{}, dot(unit[0], other[0]));
      }
      cell.set(slopes{}, own);
    }

    auto at(const auto& cell) const {
      using V = value_of<decltype(cell)>;
      auto slope = stencil::gradients<Stencil, L>(cell.around(transported{}, [&] { return mirror(cell); }));
      angle.at_wall(cell, band, [&](const auto& fit, const vec<V, terms>& is_wanted) {
        const auto each = generate<terms>([&, plain = all_differences(slope)](auto i) {
          return where_wanted(is_wanted[i], angle.slope(cell, fit, i), plain[i]);
        });
        if constexpr (n == 2) {
          slope = each;
        } else {  // The gradients of all phases must add up to zero.
          const auto c = base::fractions(cell);
          const auto mixing = generate<n>([&](auto i) { return math::max(c[i] - c[i] * c[i], V(0.0)); });
          const auto excess = 1.0 / (sum(mixing) + 1e-30) * sum(each);
          slope = generate<n - 1>(
              [&](auto k) { return where_wanted(sum(is_wanted), each[k] - mixing[k] * excess, slope[k]); });
        }
      });
      return slope;
    }
  };

  /// No step needs it: `contact_lines` looks at it now and then.
  struct show_lines {
    using reads = joined<field_list<transported, within<1, normals>, fields::wall_normal<d>,
                                    fields::wall_offset<d>, fields::wall_bending<d>>,
                         owner_normal_reads<Setting>>;
    using writes = field_list<fields::line_survey<n>>;
    geometric_angle<Setting> angle;
    interface_band band{angle.width, 2};

    void operator()(auto& whole) const {
      using V = value_of<decltype(whole)>;
      const auto& cell = for_owner<Setting>(whole);
      const auto wall = cell[fields::wall_normal<d>{}], offset = cell[fields::wall_offset<d>{}];
      auto found = generate<terms>([](auto) { return filled<V, 6>(V(0.0)); });
      if (math::any<V>(dot(offset, offset) > V(0.0)))
        unroll<terms>([&, near = cell.around(normals{}), c = base::fractions(cell)](auto i) {
          const wall_pose<V, d> at = angle.pose(cell, i, near.centre()[i]);
          const V bend = at.bend(stencil::gradients<stencil::axis_central, L>(entry(near, i)));
          const V touches = math::select(dot(wall, wall) > V(0.0), V(1.0), V(0.0));
          const V is_near = math::select(at.arc() < V(4.0), dot(offset, offset), touches);
          const V mixing = math::select(band.holds(c[i]), 4.0 * c[i] * (1.0 - c[i]), V(0.0));
          found[i] = {math::select(is_near > V(0.0), mixing, V(0.0)),
                      at.depth,
                      touches * at.sine,
                      bend / at.stretch(bend),
                      at.cosine - bend / at.stretch(bend) * at.foot(),
                      (1.0 - touches) * math::clamp(at.arc() - 1.0, V(0.0), V(1.0))};
        });
      cell.set(fields::line_survey<n>{}, found);
    }
  };
};

}  // namespace meniscus::detail
