#pragma once
/// The ghost value of a field a in a solid cell s, from the fluid cells k that share a face with it:
///
///     a(s) = mean over k of [a(k) + |n·(s - k)| Δa].
///
/// n is the wall normal, and Δa the change of a over one step straight into the wall. By default a cell sees
/// its own value in a solid, which shortens differences along a flat wall by a sixth. This rule gives those
/// of a true mirror, as a force that must cancel the lattice's ideal-gas pressure requires.

#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::boundary {

/// A rule for `cell.around(Field)`. `Positive` is a scalar field that is never negative, which the stage also
/// reads one cell away.
template <int D, class Cell, field_tag Field, field_tag Positive>
class face_mean {
  using V = value_of<Cell>;
  using Value = typename Field::template type<V>;
  static constexpr int cells = D == 2 ? 9 : 27;

 public:
  /// The field changes by `straight` over one step straight into the wall.
  face_mean(const Cell& cell, const Value& straight) {
    const auto near = cell.around(Field{});
    const auto marked = cell.around(Positive{}, [] { return [](auto, const V&) { return V(-1.0); }; });
    vec<Value, cells> values;
    vec<V, cells> is_fluid;
    unroll<cells>([&](auto k) {
      constexpr offset<k % 3 - 1, k / 3 % 3 - 1, D == 2 ? 0 : k / 9 - 1> step;
      values[k] = near(step);
      is_fluid[k] = math::select(marked(step) < V(0.0), V(0.0), V(1.0));
    });
    average(values, is_fluid, cell[fields::wall_normal<D>{}], straight);
  }

  template <int X, int Y, int Z>
  Value operator()(offset<X, Y, Z> /*step*/, const Value& /*image*/) const {
    return means_[cells / 2 + X + 3 * Y + 9 * Z];
  }

 private:
  /// Unrolled into each stage, this would take minutes to compile in three dimensions.
  [[gnu::noinline]] void average(const vec<Value, cells>& values, const vec<V, cells>& is_fluid,
                                 const vec<V, D>& normal, const Value& straight) {
    for (int k = 0; k < cells; ++k) {
      Value total = V(0.0) * straight;
      V count(0.0), depth(0.0), direct(0.0);
      for (int axis = 0, stride = 1; axis < D; ++axis, stride *= 3) {
        const int place = k / stride % 3 - 1;
        direct += double(place) * normal[axis];
        for (const int way : {-1, 1}) {
          if (way == place) continue;
          const V& counts = is_fluid[k + way * stride];
          total += counts * values[k + way * stride], count += counts,
              depth += counts * math::abs(normal[axis]);
        }
      }
      // In an inner corner no fluid cell shares a face with the solid one.
      const V alone = math::max(1.0 - count, V(0.0));
      means_[k] = 1.0 / (count + alone) *
                  (total + alone * values[cells / 2] + (depth + alone * math::abs(direct)) * straight);
    }
  }

  vec<Value, cells> means_;
};

/// The change of a field over one step straight into the wall, by linear extrapolation from the fluid.
template <int D, class Cell, field_tag Field>
auto onward(const Cell& cell, Field field) {
  const auto near = cell.around(field);
  const auto normal = cell[fields::wall_normal<D>{}];
  return sum(generate<D>([&](auto a) {
    constexpr auto step = unit_step<a>;
    return normal[a] * (near(-step) - near(step));
  }));
}

/// The neighbourhood of `field` under `face_mean`. `straight()` is called only beside a wall.
template <int D, field_tag Positive, class Cell, field_tag Field, std::invocable Straight>
auto around_faces(const Cell& cell, Field field, const Straight& straight) {
  return cell.around(field,
                     [&cell, straight] { return face_mean<D, Cell, Field, Positive>(cell, straight()); });
}

}  // namespace meniscus::boundary
