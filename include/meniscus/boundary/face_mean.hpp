#pragma once
/// A solid cell as the mean of the fluid cells that share a face with it.
///
/// The engine shows a cell its own value in a solid, which shortens differences along a flat wall by a sixth.
/// Here they are those of a true mirror. A force that must cancel the lattice's own pressure needs that.

#include <meniscus/boundary/fields.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::boundary {

/// A rule for `cell.around(Field)`. `Positive` is a scalar field that is never negative, which the stage also
/// reads one cell away.
template <int D, class Cell, field_tag Field, field_tag Positive>
class face_mean {
  using V = value_of<Cell>;
  using Value = typename Field::template type<V>;

 public:
  /// The field changes by `straight` over one step straight into the wall.
  face_mean(const Cell& cell, const Value& straight)
      : cell_(cell), straight_(straight), normal_(cell[fields::wall_normal<D>{}]) {}

  template <int X, int Y, int Z>
  Value operator()(offset<X, Y, Z> step, const Value& centre) const {
    const auto near = cell_.around(Field{});
    const auto marked = cell_.around(Positive{}, [] { return [](auto, const V&) { return V(-1.0); }; });
    Value rise = V(0.0) * centre;
    V count(0.0), depth(0.0);
    unroll<2 * D>([&](auto k) {
      constexpr int axis = k / 2, way = k % 2 == 0 ? 1 : -1;
      constexpr offset<X + (axis == 0) * way, Y + (axis == 1) * way, Z + (axis == 2) * way> next;
      constexpr cell_index to = next.steps;
      if constexpr (dot(to, to) == 0) {
        count += 1.0, depth += math::abs(normal_[axis]);
      } else if constexpr (to[axis] * to[axis] <= 1) {
        // A solid neighbour reads as the centre, and so adds nothing.
        const V is_fluid = math::select(marked(next) < V(0.0), V(0.0), V(1.0));
        rise += near(next) - centre, count += is_fluid, depth += is_fluid * math::abs(normal_[axis]);
      }
    });
    const V direct = math::abs(sum(generate<D>([&](auto a) { return double(step.steps[a]) * normal_[a]; })));
    const V share = 1.0 / math::max(count, V(1.0));
    return centre + share * rise + math::select(count < V(0.5), direct, share * depth) * straight_;
  }

 private:
  const Cell& cell_;
  Value straight_;
  vec<V, D> normal_;
};

/// By how much a field changes over one step straight into the wall, if it goes on as it came.
template <int D, class Cell, field_tag Field>
auto onward(const Cell& cell, Field field) {
  const auto near = cell.around(field);
  const auto normal = cell[fields::wall_normal<D>{}];
  return sum(generate<D>([&](auto a) {
    constexpr offset<int(a == 0), int(a == 1), int(a == 2)> step;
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
