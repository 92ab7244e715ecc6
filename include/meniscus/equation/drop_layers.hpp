#pragma once
/// Lets a stage that was written for one phase work on one drop of it, in a model whose drops do not merge.
/// extras/separate_drops.hpp explains the layers.

#include <meniscus/equation/effects.hpp>
#include <meniscus/fields/drop_layers.hpp>

namespace meniscus::detail {

template <model_setting Setting>
using separations = typename effects_of_kind<fields::separation, typename flow_effects<Setting>::all>::reads;

template <class Setting>
concept keeps_drops_apart = !std::same_as<separations<Setting>, field_list<>>;

/// `Fields` if the drops stay apart, and otherwise none.
template <model_setting Setting, class... Fields>
using if_apart = std::conditional_t<keeps_drops_apart<Setting>, field_list<Fields...>, field_list<>>;

/// The drops are the transported phase, or the remainder.
struct drop_side {
  double outside = 0;  ///< The transported fraction between the drops.
  double sign = 1;     ///< Of its change into a drop.

  template <model_setting Setting>
  static drop_side of([[maybe_unused]] const model_inputs& inputs) {
    if constexpr (keeps_drops_apart<Setting>)
      if (inputs.native.user_phase(0) != boost::mp11::mp_front<separations<Setting>>::phase) return {1, -1};
    return {};
  }

  /// The fraction of the drops, from the transported one.
  template <value V>
  V inside(const V& transported) const {
    return outside + sign * transported;
  }
};

template <value V>
V blend(const decltype(V{} < V{}) & condition, const V& yes, const V& no) {
  return math::select<V>(condition, yes, no);
}
template <class Mask, class Value, int N>
vec<Value, N> blend(const Mask& condition, const vec<Value, N>& yes, const vec<Value, N>& no) {
  return generate<N>([&](int k) -> Value { return blend(condition, yes[k], no[k]); });
}

/// Whether the cell one `step` away has the same owner. A wall has.
template <class Cell, class Step>
auto shares_owner(const Cell& cell, Step step) {
  const auto near = cell.around(fields::drop_layers{});
  return near(step)[fields::drop_layers::owner] == near.centre()[fields::drop_layers::owner];
}

/// A cell in which `fields::transported` and `fields::normals` are those of one `Layer`. Its neighbours show
/// the same drops, which lie in their second layer if they have another owner.
template <class Cell, int D, int Layer>
struct layer_cell {
  using value_type = value_of<Cell>;
  using transported = fields::transported<2>;
  using normals = fields::normals<D, 2>;
  static constexpr bool may_touch_solid = Cell::may_touch_solid;
  const Cell& cell;

  template <field_tag F>
  auto operator[](F field) const {
    if constexpr (std::same_as<F, transported>)
      return vec<value_type, 1>{cell.get(fields::drop_layers{}, Layer)};
    else
      return cell[field];
  }
  template <field_tag F>
  void set(F field, const typename F::template type<value_type>& values) const {
    cell.set(field, values);
  }
  template <class Step>
  auto is_fluid(Step step) const {
    return cell.is_fluid(step);
  }

  template <field_tag F, class Rule>
  struct near {
    const layer_cell& from;
    Rule rule;

    auto centre() const { return from[F{}]; }

    template <int X, int Y, int Z>
    auto operator()(offset<X, Y, Z> step) const {
      const auto found =
          blend(shares_owner(from.cell, step), in_layer<Layer>(step), in_layer<1 - Layer>(step));
      if constexpr (std::same_as<Rule, plain_image>)
        return found;
      else
        return blend(from.is_fluid(step) > value_type(0.0), found, rule(step, centre()));
    }

    template <int Which, class Step>
    auto in_layer(Step step) const {
      if constexpr (std::same_as<F, transported>)
        return vec<value_type, 1>{from.cell.around(fields::drop_layers{})(step)[Which]};
      else
        return from.cell.around(std::conditional_t<Which == 0, normals, fields::other_normal<D>>{})(step);
    }
  };

  template <field_tag F, class MakeRule = plain_image>
  auto around(F field, const MakeRule& make_rule = {}) const {
    if constexpr (!std::same_as<F, transported> && !std::same_as<F, normals>)
      return cell.around(field, make_rule);
    else if constexpr (may_touch_solid && !std::same_as<MakeRule, plain_image>)
      return near<F, decltype(make_rule())>{*this, make_rule()};
    else
      return near<F, plain_image>{*this, {}};
  }
};

/// The cell as its owner sees it: in other models, the cell itself.
template <model_setting Setting, class Cell>
decltype(auto) for_owner(const Cell& cell) {
  if constexpr (keeps_drops_apart<Setting>)
    return layer_cell<Cell, Setting::dimensions, fields::drop_layers::own>{cell};
  else
    return (cell);
}

/// What a stage must read for that, if it looks at the fractions, or also at the normals, of its neighbours.
template <model_setting Setting>
using owner_reads = if_apart<Setting, within<1, fields::drop_layers>>;
template <model_setting Setting>
using owner_normal_reads =
    if_apart<Setting, within<1, fields::drop_layers>, within<1, fields::other_normal<Setting::dimensions>>>;

}  // namespace meniscus::detail
