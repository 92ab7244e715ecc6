#pragma once
/// The cell that a stage sees in the fused sweep: a batch of cells of a row, or for a link stage a single
/// one.

#include <meniscus/engine/sweep/prefetcher.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// How near a cell is to a solid: this for a solid cell, one less for each cell of distance, at least zero.
inline constexpr int solid_closeness = 3;

template <class S, field_tag F>
constexpr int listed_place() {
  static_assert(use_in<S, F>.place >= 0,
                "a stage uses a field that it lists neither in `reads` nor in `writes`");
  return std::max(use_in<S, F>.place, 0);
}

/// The rows of the field `F`, which has this `number`. A state field has rows in the rings only if it
/// `Streams`.
template <field_tag F, int Radius, bool Streams, model_shape Model, std::floating_point T>
row_pointers<T> rows_of(const row_place<T>& at, int number) {
  if constexpr (F::lasts == lifetime::transient)
    return layer_rows_of<Radius>(at, number);
  else if constexpr (F::lasts == lifetime::given)
    return given_rows_of<std::min(F::components, most_groups)>(at, number);
  else if constexpr (Streams)
    return ring_rows_of<F, Model>(at, number);
  else
    return {};
}

template <class S, row_layout Layout, std::floating_point T, class... Uses, int... K>
vec<row_pointers<T>, std::max(Layout.count, 1)> locate_each([[maybe_unused]] const row_place<T>& at,
                                                            field_list<Uses...> /*uses*/,
                                                            std::integer_sequence<int, K...> /*places*/) {
  [[maybe_unused]] constexpr int first_written = boost::mp11::mp_size<typename reads_of<S>::type>::value;
  return {{rows_of < typename use_of<Uses>::field, use_in<S, typename use_of<Uses>::field>.radius,
           !Layout.is_starting &&
               (K >= first_written || (link_stage<S> && use_of<Uses>::field::lasts == lifetime::streamed)),
           Layout.model > (at, Layout.fields[K].number)...}};
}

/// The rows of all fields that the stage `S` lists.
template <class S, row_layout Layout, std::floating_point T>
auto locate(const row_place<T>& at) {
  return locate_each<S, Layout>(at, uses_of<S>{}, std::make_integer_sequence<int, Layout.count>{});
}

template <class S, row_layout Layout, std::floating_point T, value V, bool BesideWall,
          line_set Lines = line_set{}>
class row_cell {
 public:
  using value_type = V;
  static constexpr bool may_touch_solid = BesideWall;

  /// For each field that the stage lists. They are worked out once a row.
  using all_rows = vec<row_pointers<T>, std::max(Layout.count, 1)>;

  row_cell(const row_place<T>& at, const all_rows& rows, std::ptrdiff_t x,
           const prefetcher<Lines, T>* ask_for = nullptr)
      : at_(at), rows_(rows), x_(x), ask_for_(ask_for) {}

  /// The fields that the stages of a loop pass on to each other.
  mutable vec<V, std::max(Layout.held, 1)> held;
  /// Whether it is known that no cell within one cell of the batch is awake.
  bool is_far_from_awake = false;

  template <field_tag F>
  auto operator[](F /*field*/) const {
    return read<F, 0>({});
  }

  template <field_tag F>
  V get(F /*field*/, int component) const {
    if constexpr (place<F>.is_held)
      return held[place<F>.held + component];
    else
      return load_value<V>(address<F, 0>({}, component));
  }

  template <field_tag F>
  void set(F field, const typename F::template type<V>& values) const {
    for_each_leaf(values, [&](const V& leaf, int component) { set(field, component, leaf); });
  }

  template <field_tag F>
  void set(F /*field*/, int component, const V& leaf) const {
    take_turn<F>(component);
    if constexpr (place<F>.is_held) held[place<F>.held + component] = leaf;
    if constexpr (F::lasts == lifetime::kept && !Layout.is_starting)
      store_batch(leaf, waiting<F>(resting, component));
    else if constexpr (!place<F>.is_held || place<F>.stored_for == readers::loops)
      store_batch(leaf, address<F, 0>({}, component));
  }

  template <int X, int Y, int Z>
  V is_fluid(offset<X, Y, Z> /*step*/) const {
    return unless_solid({X, Y, Z}, V(1.0), V(0.0));
  }

  template <field_tag F>
  bool is_zero_nearby(F /*field*/) const {
    return place<F>.sleeps && is_far_from_awake;
  }

  /// Whether every cell of the batch has a solid in reach.
  bool is_wholly_beside_wall() const { return !math::any<V>(is_clear()); }

  /// Puts what the copy of the stage with the layout `Wall` is handed into the values that it holds.
  template <row_layout Wall>
  void hand_over(vec<V, std::max(Wall.held, 1)>& values) const {
    unroll<boost::mp11::mp_size<typename S::reads>::value>([&]<int K>(constant<K>) {
      using F = typename use_of<boost::mp11::mp_at_c<typename S::reads, K>>::field;
      if constexpr (Wall.fields[K].is_held)
        unroll<F::components>(
            [&](int k) { values[Wall.fields[K].held + k] = is_zero_nearby(F{}) ? V(0.0) : get(F{}, k); });
    });
  }

  /// Takes the results of that copy: in all cells, or in those that have a solid in reach.
  template <row_layout Wall, bool InAll>
  void take_back(const vec<V, std::max(Wall.held, 1)>& values) const {
    constexpr int first = boost::mp11::mp_size<typename S::reads>::value;
    unroll<boost::mp11::mp_size<typename S::writes>::value>([&, clear = is_clear()]<int K>(constant<K>) {
      using F = boost::mp11::mp_at_c<typename S::writes, K>;
      unroll<F::components>([&](int k) {
        const V found = values[Wall.fields[first + K].held + k];
        set(F{}, k, InAll ? found : math::select(clear, get(F{}, k), found));
      });
    });
  }

  /// Stores the results that only `Who` reads.
  template <readers Who>
  void store_for() const {
    constexpr int first = boost::mp11::mp_size<typename S::reads>::value;
    unroll<boost::mp11::mp_size<typename S::writes>::value>([&](auto k) {
      constexpr field_place own = Layout.fields[first + k];
      unroll<own.stored_for == Who ? own.components : 0>([&](int component) {
        store_batch(held[own.held + component], rows_[first + k][0] + x_ + component * pitch);
      });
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

  /// The populations of one set: read from their stored values, and streamed into the rings.
  template <field_tag F>
  struct slots {
    using L = typename F::lattice_type;
    using form = typename F::form;
    const row_cell& cell;
    int set;

    V sum() const { return load(0); }
    auto moments() const { return form::moments(values()); }
    meniscus::populations<V, L> all() const { return form::unpack(values()); }
    V operator[](int i) const { return form::holds_populations && i > 0 ? load(i) : all()[i]; }

    void stream(int i, const V& population) const {
      cell.template take_turn<F>(set * L::size + i);
      store_batch(population, collided(i));
    }
    void assign(const meniscus::populations<V, L>& f) const {
      form::pack([&](int i) { return f[i]; }, [&](int k, const V& values) { store_batch(values, value(k)); });
    }

    T* collided(int i) const {
      const slot own = slots_of<L>[i];
      return cell.template waiting<F>(own.group, own.place(0, F::sets, set));
    }
    T* value(int k) const { return cell.template address<F, 0>({}, set * form::size + k); }
    V load(int k) const {
      if constexpr (!can_sleep<F>)
        return load_value<V>(value(k));
      else  // The trace is rounded as a batch rounds it, so that link stages agree with the loops.
        return math::select(is_asleep(load_value<V>(value(0)), cell.at_.is_stepping ? T(F::trace) : 0),
                            V(0.0), load_value<V>(value(k)));
    }
    auto values() const {
      return generate<form::size>([&](int k) { return load(k); });
    }
  };

  template <field_tag F>
  slots<F> populations(F /*field*/, int set = 0) const {
    return {*this, set};
  }

 private:
  static constexpr int dimensions = Layout.model.dimensions, resting = group_of({}, dimensions);
  static constexpr std::ptrdiff_t pitch = ring_pitch(Layout.model, sizeof(T));

  template <field_tag F>
  static constexpr int index = use_in<S, F>.place;
  template <field_tag F>
  static constexpr int widest_radius = use_in<S, F>.radius;
  template <field_tag F>
  static constexpr field_place place = Layout.fields[listed_place<S, F>()];

  template <field_tag F>
  void take_turn([[maybe_unused]] int component) const {
    if constexpr (Lines.count > 0)
      (*ask_for_)((x_ - at_.skipped) * Layout.model.record, place<F>.turn + component);
  }

  /// From the row of this cell to the one `step` away, in a given field or the closeness.
  std::ptrdiff_t rows_to(int field, const cell_index& step) const {
    return step[dimensions - 1] * at_.fields[field].layer +
           (dimensions == 3 ? step[1] * at_.fields[field].row : 0);
  }

  T* given_row(int field, const cell_index& step, int component) const {
    const field_rows<T>& rows = at_.fields[field];
    return rows.layers[at_.layer * rows.layer + at_.y * rows.row + rows_to(field, step) + component];
  }

  /// In the ring in which a state field waits to be gathered.
  template <field_tag F>
  T* waiting(int group, std::ptrdiff_t component) const {
    return rows_[index<F>][group] + x_ + component * pitch;
  }

  template <field_tag F, int Radius>
  T* address(const cell_index& step, int component) const {
    constexpr field_place own = place<F>;
    static_assert(widest_radius<F> >= Radius, "a stage reads a field further away than its `reads` say");
    if constexpr (F::lasts == lifetime::transient)
      return rows_[index<F>][widest_radius<F> + step[dimensions - 1]] + x_ +
             (((dimensions == 3 ? step[1] * F::components : 0) + component) * pitch + step[0]);
    else if constexpr (F::lasts == lifetime::given)
      return (Radius == 0 && component < most_groups ? rows_[index<F>][component]
                                                     : given_row(own.number, step, component)) +
             (x_ + (own.is_packed ? -at_.skipped : step[0]));
    else
      return at_.state +
             (std::same_as<V, double> ? state_place<T>(x_, Layout.model.record) : x_ * Layout.model.record) +
             (own.first + component) * std::ptrdiff_t{batch<T>::size};
  }

  template <field_tag F, int Radius>
  auto read(const cell_index& step) const {
    using values = typename F::template type<V>;
    if constexpr (F::lasts == lifetime::streamed) {
      return generate<F::sets>([&](int set) { return populations(F{}, set).all(); });
    } else if constexpr (place<F>.is_held) {
      return from_leaves<values>(held.values + place<F>.held);
    } else if constexpr (F::lasts == lifetime::given) {
      values result;
      for_each_leaf(
          result, [&](V& leaf, int component) { leaf = load_value<V>(address<F, Radius>(step, component)); });
      return result;
    } else {
      constexpr std::ptrdiff_t stride = F::lasts == lifetime::transient ? pitch : batch<T>::size;
      return load_strided<values, stride>(address<F, Radius>(step, 0));
    }
  }

  V closeness(const cell_index& step) const {
    return load_bytes<V>(at_.closeness + (rows_to(Layout.model.fields, step) + x_ + step[0]));
  }

  auto is_clear() const { return closeness({}) < V(solid_closeness - Layout.radius); }

  template <class Value>
  Value unless_solid(const cell_index& step, const Value& fluid, const Value& solid) const {
    return choose(closeness(step) < V(solid_closeness), fluid, solid);
  }

  template <class Mask, class Value>
  static Value choose(const Mask& is_fluid, const Value& fluid, const Value& solid) {
    if constexpr (value<Value>)
      return math::select(is_fluid, fluid, solid);
    else
      return generate<Value::size()>([&](int i) { return choose(is_fluid, fluid[i], solid[i]); });
  }

  // g++ would copy a `row_place` for each batch, and stall on reading the copy.
  const row_place<T>& at_;
  const all_rows& rows_;
  std::ptrdiff_t x_;
  const prefetcher<Lines, T>* ask_for_;
};

}  // namespace meniscus::detail
