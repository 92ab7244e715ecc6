#pragma once
/// Where the values of one row of a tile are, and how a batch of them is loaded and stored.

#include <meniscus/engine/sweep/slot_finder.hpp>

namespace meniscus::detail {

/// The rows of one field. The sweep marches along the last axis, so a layer is a row in two dimensions and a
/// plane in three.
template <std::floating_point T>
struct field_rows {
  /// Cell 0 of each layer of a transient field, of the ring of each group of a state field, or of each
  /// component of each row of a given field.
  T* const* layers = nullptr;
  /// In three dimensions, from one row of a layer to the next: among the values of a transient field, and in
  /// `layers` for a given one.
  std::ptrdiff_t row = 0;
  std::ptrdiff_t layer = 0;  ///< Likewise from one layer of a given field to the next.
};

/// Cells of a row are counted from the corner of the rank's part. Rings start at the corner of the tile.
template <std::floating_point T>
struct row_place {
  const field_rows<T>* fields;  ///< By number. One more has the strides of `closeness`.
  int layer, y;                 ///< `y` is zero in two dimensions.
  int tile_x, tile_y;
  T* state;  ///< It lies batch by batch, with the values of a batch side by side.
  /// By reach: the state of the row that the loops of that reach take next.
  const T* const* ahead;
  const int* ring_row;            ///< By group: the row of its ring that belongs to this row.
  const std::uint8_t* closeness;  ///< To solids, in cell 0.
  bool is_stepping;               ///< Only then do populations sleep.
  int skipped = 0;                ///< Of the `stretch` at hand.
};

/// The compiler then takes the pointer as it is, and does not work it out again inside a loop.
template <std::floating_point T>
T* opaque(T* pointer) {
  asm("" : "+r"(pointer));
  return pointer;
}

/// The addresses from which a stage finds the values of one field in and around its row.
template <std::floating_point T>
using row_pointers = vec<T*, most_groups>;

/// Cell 0 of a transient field, in each layer from `Radius` below the row to `Radius` above it.
template <int Radius, std::floating_point T>
row_pointers<T> layer_rows_of(const row_place<T>& at, int field) {
  const field_rows<T>& rows = at.fields[field];
  row_pointers<T> found{};
  unroll<2 * Radius + 1>([&](int j) {
    found[j] = opaque(rows.layers[at.layer + j - Radius] + ((at.y - at.tile_y) * rows.row - at.tile_x));
  });
  return found;
}

/// Cell 0 of each of the first `Components` of a given field.
template <int Components, std::floating_point T>
row_pointers<T> given_rows_of(const row_place<T>& at, int field) {
  const field_rows<T>& rows = at.fields[field];
  row_pointers<T> found{};
  unroll<Components>(
      [&](int j) { found[j] = opaque(rows.layers[at.layer * rows.layer + at.y * rows.row + j]); });
  return found;
}

/// Cell 0 of a state field in the ring of each group.
template <field_tag F, model_shape Model, std::floating_point T>
row_pointers<T> ring_rows_of(const row_place<T>& at, int field) {
  return generate<most_groups>([&](auto group) {
    constexpr std::ptrdiff_t components = components_in<F>(group, Model.dimensions);
    if constexpr (components == 0)
      return static_cast<T*>(nullptr);
    else
      return opaque(at.fields[field].layers[group] +
                    (at.ring_row[group] * components * ring_pitch(Model, sizeof(T)) - at.tile_x));
  });
}

/// Unlike xsimd's store, this one cannot alias a pointer, so a loop keeps its pointers in registers.
template <std::floating_point T>
void store_batch(const batch<T>& values, T* target) {
  using lanes [[gnu::vector_size(sizeof(batch<T>))]] = T;
  *reinterpret_cast<lanes*>(target) = lanes(values.data);
}

/// A batch, or for a `double` one number.
template <value V, std::floating_point T>
V load_value(const T* source) {
  if constexpr (std::same_as<V, double>) {
    return *source;
  } else {
    using lanes [[gnu::vector_size(sizeof(V))]] = T;
    struct [[gnu::packed]] unaligned {
      lanes values;
    };
    return V(typename V::register_type(reinterpret_cast<const unaligned*>(source)->values));
  }
}

/// The value of a field whose components lie `Stride` apart, from `source` on.
template <class Value, std::ptrdiff_t Stride, std::floating_point T>
Value load_strided(const T* source) {
  Value values;
  for_each_leaf(values, [=](element_t<Value>& leaf, int component) {
    leaf = load_value<element_t<Value>>(source + component * Stride);
  });
  return values;
}

/// A batch from one byte for each of its cells.
template <value V>
V load_bytes(const std::uint8_t* source) {
  if constexpr (std::same_as<V, double>) {
    return *source;
  } else {
    using lanes [[gnu::vector_size(sizeof(V))]] = typename V::value_type;
    return [=]<int... K>(std::integer_sequence<int, K...>) {
      return V(typename V::register_type(lanes{typename V::value_type(int{source[K]})...}));
    }
    (std::make_integer_sequence<int, V::size>{});
  }
}

/// The place of the first stored value of cell `x` in a row of the state. Its next value is a batch further
/// on.
template <std::floating_point T>
constexpr std::ptrdiff_t state_place(std::ptrdiff_t x, int record) {
  const std::ptrdiff_t lane = x & std::ptrdiff_t{batch<T>::size - 1};
  return (x - lane) * record + lane;
}

}  // namespace meniscus::detail
