#pragma once
/// The cell that a stage sees in the fused sweep: a batch of cells of a row, or for a link stage a single
/// one.

#include <meniscus/engine/pipeline.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// How near a cell is to a solid: this for a solid cell, one less for each cell of distance, at least zero.
inline constexpr int solid_closeness = 3;

/// Where the values of one row are.
template <std::floating_point T>
struct row_place {
  /// The row's entry in a directory, which lists rows y fastest. An entry holds cell 0 of each field of the
  /// model, and last that of the closeness.
  T* const* rows;
  std::ptrdiff_t plane;  ///< From an entry to the next along z.
  std::ptrdiff_t pitch;  ///< From one component of a row to the next.
  T* const* slots;       ///< For each population of the model, the slot of the cell `-shift`.
  std::ptrdiff_t shift;
};

/// Where the fields that a stage lists, reads first, stand in an entry of the directory or among the slots.
struct row_layout {
  int columns, radius;
  vec<int, 32> column;
};

constexpr row_layout layout_of(const stage_graph& graph, int stage) {
  const stage_info& info = graph.stages[stage];
  row_layout result{graph.fields.size() + 1, info.radius(), {}};
  int next = 0;
  for (const auto* uses : {&info.reads, &info.writes})
    for (const field_use& use : *uses)
      result.column[next++] =
          graph.fields[use.field].lasts == lifetime::streamed ? graph.first_slot(use.field) : use.field;
  return result;
}

/// The place of a field among all that a stage lists, and the widest radius at which it does so.
template <class S>
constexpr std::pair<int, int> find_use(std::string_view name) {
  std::pair found{-1, 0};
  int place = 0;
  const auto visit = [&]<class Use>(Use) {
    if (Use::field::name == name) found = {place, std::max(found.second, Use::radius)};
    ++place;
  };
  if constexpr (link_stage<S>) visit(use_of<typename S::streamed>{});
  for_each_use<typename S::reads>(visit);
  for_each_use<typename writes_of<S>::type>(visit);
  return found;
}

template <class S, row_layout Layout, std::floating_point T, value V, bool BesideWall>
class row_cell {
 public:
  using value_type = V;

  row_cell(const row_place<T>& at, std::ptrdiff_t x) : at_(at), x_(x) {}

  template <field_tag F>
  auto operator[](F /*field*/) const {
    return read<F, 0>({});
  }

  template <field_tag F>
  void set(F /*field*/, const typename F::template type<V>& values) const {
    for_each_leaf(values, [&](const V& leaf, int component) {
      T* const target = address<F, 0>({}, component);
      if constexpr (BesideWall)
        math::select(closeness({}) >= V(solid_closeness - Layout.radius), leaf, load(target))
            .store_unaligned(target);
      else
        leaf.store_unaligned(target);
    });
  }

  template <field_tag F, class Rule>
  struct near {
    const row_cell& cell;
    Rule rule;

    auto centre() const { return cell[F{}]; }

    template <int X, int Y, int Z>
    auto operator()(offset<X, Y, Z> step) const {
      if constexpr (BesideWall)
        return cell.unless_solid({X, Y, Z}, cell.template read<F, 1>({X, Y, Z}), rule(step, centre()));
      else
        return cell.template read<F, 1>({X, Y, Z});
    }

    template <int X, int Y, int Z>
    auto second(offset<X, Y, Z> step) const {
      const auto far = cell.template read<F, 2>({2 * X, 2 * Y, 2 * Z});
      if constexpr (BesideWall) {
        const auto next = cell.template read<F, 1>({X, Y, Z});
        return cell.unless_solid({X, Y, Z}, cell.unless_solid({2 * X, 2 * Y, 2 * Z}, far, next),
                                 (*this)(-step));
      } else {
        return far;
      }
    }
  };

  template <field_tag F, class MakeRule = plain_image>
  auto around(F /*field*/, const MakeRule& make_rule = {}) const {
    if constexpr (BesideWall)
      return near<F, decltype(make_rule())>{*this, make_rule()};
    else
      return near<F, plain_image>{*this, {}};
  }

  /// In-place streaming: a population leaves through the slot by which its opposite arrived.
  template <lattice L>
  struct slots {
    T* const* rows;
    std::ptrdiff_t x;

    V operator[](int i) const { return load(rows[i] + x); }
    meniscus::populations<V, L> all() const {
      return generate<L::size>([&](int i) { return (*this)[i]; });
    }
    void stream(int i, const V& population) const { population.store_unaligned(rows[opposite(i)] + x); }
    void assign(const meniscus::populations<V, L>& f) const {
      for_each_leaf(f, [&](const V& leaf, int i) { leaf.store_unaligned(rows[i] + x); });
    }
  };

  template <field_tag F>
  auto populations(F /*field*/, int set = 0) const {
    using L = typename F::lattice_type;
    return slots<L>{at_.slots + column<F> + set * L::size, x_ + at_.shift};
  }

 private:
  static V load(const T* source) {
    if constexpr (std::same_as<V, double>)
      return *source;
    else
      return V::load_unaligned(source);
  }

  template <field_tag F, int Radius = 0>
  static constexpr int column = [] {
    constexpr auto use = find_use<S>(F::name);
    static_assert(use.first >= 0, "a stage uses a field that it lists neither in `reads` nor in `writes`");
    static_assert(use.second >= Radius, "a stage reads a field further away than its `reads` say");
    return Layout.column[use.first];
  }();

  T* row(int which, const cell_index& step) const {
    return at_.rows[step[2] * at_.plane + step[1] * Layout.columns + which];
  }

  template <field_tag F, int Radius>
  T* address(const cell_index& step, int component) const {
    if constexpr (F::lasts == lifetime::streamed)
      return at_.slots[column<F> + component] + (x_ + at_.shift);
    else
      return row(column<F, Radius>, step) + (component * at_.pitch + x_) + step[0];
  }

  template <field_tag F, int Radius>
  auto read(const cell_index& step) const {
    typename F::template type<V> values;
    for_each_leaf(values, [&](V& leaf, int component) { leaf = load(address<F, Radius>(step, component)); });
    return values;
  }

  V closeness(const cell_index& step) const { return load(row(Layout.columns - 1, step) + x_ + step[0]); }

  template <class Value>
  Value unless_solid(const cell_index& step, const Value& fluid, const Value& solid) const {
    if constexpr (value<Value>)
      return math::select(closeness(step) < V(solid_closeness), fluid, solid);
    else
      return generate<Value::size()>([&](int i) { return unless_solid(step, fluid[i], solid[i]); });
  }

  row_place<T> at_;
  std::ptrdiff_t x_;
};

}  // namespace meniscus::detail
