#pragma once
/// The cell that a stage sees in the `scalar_executor`, and a model's stages as a table of plain passes.

#include <bit>
#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// The fields of the whole box, with the components of a cell side by side.
struct plain_fields {
  const grid& cells;
  const stage_graph& graph;
  std::vector<std::vector<double>> values, collided;

  double* at(int field, const cell_index& cell) {
    return &values[field][cells.part.offset(cell) * graph.fields[field].values];
  }
  double* collided_at(int field, const cell_index& cell) {
    return &collided[field][cells.part.offset(cell) * graph.fields[field].components];
  }
  bool is_solid(const cell_index& cell) const { return cells.labels[cell] != fluid_label; }

  /// Moves `cell` to its image in the box, and returns a bit for each axis across which it is mirrored.
  unsigned fold(cell_index& cell) const {
    unsigned mirrors = 0;
    for (int axis = 0; axis < 3 && !cells.part.contains(cell); ++axis) {
      const domain::image image = cells.geometry.fold(axis, cell[axis]);
      cell[axis] = image.coordinate;
      mirrors |= unsigned{image.mirrored} << axis;
    }
    return mirrors;
  }
};

template <class Pipeline>
struct plain_cell {
  using value_type = double;
  static constexpr bool may_touch_solid = true;
  plain_fields& fields;
  cell_index here;

  template <field_tag F>
  static constexpr int number = Pipeline::graph.find(F::name);

  template <field_tag F>
  auto read(cell_index cell) const {
    const unsigned mirrors = fields.fold(cell);
    typename F::template type<double> result;
    for_each_leaf(result, [&, stored = fields.at(number<F>, cell)](double& leaf, int k) {
      leaf = mirrors != 0 && std::popcount(F::odd_axes(k) & mirrors) % 2 == 1 ? -stored[k] : stored[k];
    });
    return result;
  }

  template <field_tag F>
  auto operator[](F field) const {
    if constexpr (F::lasts == lifetime::streamed)
      return generate<F::sets>([&](int set) { return populations(field, set).all(); });
    else
      return read<F>(here);
  }

  template <field_tag F>
  void set(F /*field*/, const typename F::template type<double>& values) const {
    for_each_leaf(values, [stored = fields.at(number<F>, here)](double leaf, int k) { stored[k] = leaf; });
  }

  template <field_tag F>
  double get(F /*field*/, int component) const {
    return fields.at(number<F>, here)[component];
  }
  template <field_tag F>
  void set(F /*field*/, int component, double leaf) const {
    fields.at(number<F>, here)[component] = leaf;
  }

  template <field_tag F>
  bool is_zero_nearby(F /*field*/) const {
    return false;
  }

  template <int X, int Y, int Z>
  double is_fluid(offset<X, Y, Z> step) const {
    return fields.is_solid(here + step.steps) ? 0 : 1;
  }

  template <field_tag F, class MakeRule>
  struct near {
    using result = typename F::template type<double>;
    const plain_cell& cell;
    MakeRule make_rule;

    result centre() const { return cell[F{}]; }

    template <int X, int Y, int Z>
    result operator()(offset<X, Y, Z> step) const {
      const cell_index next = cell.here + step.steps;
      return cell.fields.is_solid(next) ? make_rule()(step, centre()) : cell.template read<F>(next);
    }

    template <int X, int Y, int Z>
    result second(offset<X, Y, Z> step) const {
      const cell_index next = cell.here + step.steps, far = next + step.steps;
      if (cell.fields.is_solid(next)) return (*this)(-step);
      return cell.template read<F>(cell.fields.is_solid(far) ? next : far);
    }
  };

  template <field_tag F, class MakeRule = plain_image>
  auto around(F /*field*/, const MakeRule& make_rule = {}) const {
    return near<F, MakeRule>{*this, make_rule};
  }

  template <field_tag F>
  struct slots {
    using L = typename F::lattice_type;
    using form = typename F::form;
    double *stored, *collided;

    double sum() const { return stored[0]; }
    auto moments() const { return moments_of<L>(all()); }
    meniscus::populations<double, L> all() const {
      return form::unpack(generate<form::size>([&](int k) { return stored[k]; }));
    }
    double operator[](int i) const { return all()[i]; }
    void stream(int i, double population) const { collided[i] = population; }
    void assign(const meniscus::populations<double, L>& f) const { form::pack_numbers(f.values, stored); }
  };

  template <field_tag F>
  slots<F> populations(F /*field*/, int set = 0) const {
    return {fields.at(number<F>, here) + set * F::form::size,
            fields.collided_at(number<F>, here) + set * F::lattice_type::size};
  }
};

/// One stage without its type. Each function takes the address of the stage.
struct plain_stage {
  /// Runs the stage on one cell; null for a link stage.
  void (*run)(const void* stage, plain_fields& fields, const cell_index& cell) = nullptr;
  /// Runs a link stage on the cut links of one cell; null for any other stage.
  void (*mend)(const void* stage, plain_fields& fields, const cell_index& cell,
               const cut_links<double>& links) = nullptr;
};

template <class Pipeline, class S>
constexpr plain_stage plain_stage_of() {
  if constexpr (link_stage<S>)
    return {.mend = [](const void* stage, plain_fields& fields, const cell_index& cell,
                       const cut_links<double>& links) {
      const plain_cell<Pipeline> here{fields, cell};
      (*static_cast<const S*>(stage))(here, links);
    }};
  else
    return {.run = [](const void* stage, plain_fields& fields, const cell_index& cell) {
      const plain_cell<Pipeline> here{fields, cell};
      (*static_cast<const S*>(stage))(here);
    }};
}

template <class Pipeline, class... Stages>
constexpr auto plain_stages_of(boost::mp11::mp_list<Stages...> /*stages*/) {
  return std::array{plain_stage_of<Pipeline, Stages>()...};
}

/// In the order of `stage_graph::stages`.
template <class Pipeline>
inline constexpr auto plain_stages = plain_stages_of<Pipeline>(typename Pipeline::stage_types{});

}  // namespace meniscus::detail
