#pragma once
/// The cell that a stage sees in the fused sweep: a batch of cells of a row, or for a link stage a single
/// one.

#include <boost/hana/size.hpp>
#include <meniscus/engine/pages.hpp>
#include <meniscus/engine/row_layout.hpp>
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
  /// From a slot to the same one in the next row, and in the row that the sweep's front reaches next.
  std::ptrdiff_t to_next, to_front;
};

template <class S, row_layout Layout, std::floating_point T, value V, bool BesideWall>
class row_cell {
 public:
  using value_type = V;

  row_cell(const row_place<T>& at, std::ptrdiff_t x) : at_(at), x_(x) {}

  /// The fields that the stages of a loop pass on to each other.
  mutable vec<V, std::max(Layout.held, 1)> held;

  template <field_tag F>
  auto operator[](F /*field*/) const {
    return read<F, 0>({});
  }

  template <field_tag F>
  void set(F /*field*/, const typename F::template type<V>& values) const {
    for_each_leaf(values, [&](const V& leaf, int component) {
      if constexpr (place<F>.held >= 0)
        held[place<F>.held + component] = leaf;
      else
        store(leaf, address<F, 0>({}, component));
    });
  }

  /// In the cells that have a solid in reach, swaps the stage's results for those that are in memory.
  void adopt_beside_wall() const {
    const auto is_near = closeness({}) >= V(solid_closeness - Layout.radius);
    for_each_result(
        [&](V& result, T* memory, readers) { result = math::select(is_near, load(memory), result); });
  }

  /// Stores those of the stage's results that are for `whom`.
  void store_results(readers whom) const {
    for_each_result([&](const V& result, T* memory, readers stored_for) {
      if (stored_for == whom) store(result, memory);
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

  /// In-place streaming: a population leaves through the slot by which its opposite arrived. Each store asks
  /// for one line of the rows to come, which keeps the memory bus evenly busy while the collision computes.
  template <lattice L>
  struct slots {
    T* const* rows;
    std::ptrdiff_t x, next, front;

    V operator[](int i) const { return load(rows[i] + x); }
    meniscus::populations<V, L> all() const {
      return generate<L::size>([&](int i) { return (*this)[i]; });
    }
    void stream(int i, const V& population) const {
      T* const row = rows[opposite(i)];
      prefetch(row + front);
      // In three dimensions a row waits for whole planes before it collides, and leaves the nearer caches.
      if constexpr (L::dimensions == 3) prefetch(row + next);
      store(population, row + x);
    }
    void assign(const meniscus::populations<V, L>& f) const {
      for_each_leaf(f, [&](const V& leaf, int i) { store(leaf, rows[i] + x); });
    }
  };

  template <field_tag F>
  auto populations(F /*field*/, int set = 0) const {
    using L = typename F::lattice_type;
    const std::ptrdiff_t x = x_ + at_.shift;
    return slots<L>{at_.slots + place<F>.column + set * L::size, x, x + at_.to_next, x + at_.to_front};
  }

 private:
  /// xsimd's store may alias anything, so each row's pointer is read again after it. A loop that has
  /// registers to spare for the pointers runs faster with a store that can change only numbers.
  static void store(const V& values, T* target) {
    if constexpr (sizeof(V) == line_bytes && Layout.held <= 8) {
      using lanes [[gnu::vector_size(sizeof(V))]] = T;
      struct [[gnu::packed]] unaligned {
        lanes values;
      };
      reinterpret_cast<unaligned*>(target)->values = lanes(values.data);
    } else {
      values.store_unaligned(target);
    }
  }

  static V load(const T* source) {
    if constexpr (std::same_as<V, double>)
      return *source;
    else
      return V::load_unaligned(source);
  }

  template <field_tag F, int Radius = 0>
  static constexpr field_place place = [] {
    constexpr auto use = find_use<S>(F::name);
    static_assert(use.first >= 0, "a stage uses a field that it lists neither in `reads` nor in `writes`");
    static_assert(use.second >= Radius, "a stage reads a field further away than its `reads` say");
    return Layout.fields[use.first];
  }();

  T* row(int which, const cell_index& step) const {
    return at_.rows[step[2] * at_.plane + step[1] * Layout.columns + which];
  }

  template <field_tag F, int Radius>
  T* address(const cell_index& step, int component) const {
    if constexpr (F::lasts == lifetime::streamed)
      return at_.slots[place<F>.column + component] + (x_ + at_.shift);
    else
      return row(place<F, Radius>.column, step) + (component * at_.pitch + x_) + step[0];
  }

  template <field_tag F, int Radius>
  auto read(const cell_index& step) const {
    typename F::template type<V> values;
    for_each_leaf(values, [&](V& leaf, int component) {
      if constexpr (F::lasts == lifetime::kept)
        prefetch(address<F, 0>({}, component) + F::components * at_.pitch);
      if constexpr (place<F>.held >= 0)
        leaf = held[place<F>.held + component];
      else
        leaf = load(address<F, Radius>(step, component));
    });
    return values;
  }

  template <std::invocable<V&, T*, readers> Visit>
  void for_each_result(const Visit& visit) const {
    constexpr int first = decltype(boost::hana::size(typename S::reads{}))::value;
    unroll<decltype(boost::hana::size(typename S::writes{}))::value>([&](auto k) {
      constexpr field_place own = Layout.fields[first + k];
      unroll<own.components>([&](int component) {
        visit(held[own.held + component], row(own.column, {}) + (component * at_.pitch + x_), own.stored_for);
      });
    });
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
