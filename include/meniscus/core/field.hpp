#pragma once
/// An array with one value for each cell of a region.

#include <concepts>
#include <meniscus/core/box.hpp>
#include <span>
#include <vector>

namespace meniscus {

/// Owns its values, x fastest. Cells keep their numbers in the whole box, whatever part the field covers.
template <std::semiregular Value = double>
class field {
 public:
  field() = default;
  explicit field(const region& part, const Value& value = {}) : part_(part), values_(part.cells(), value) {}

  const region& part() const { return part_; }
  bool empty() const { return values_.empty(); }
  Value& operator[](const cell_index& cell) { return values_[part_.offset(cell)]; }
  const Value& operator[](const cell_index& cell) const { return values_[part_.offset(cell)]; }
  std::span<Value> values() { return values_; }
  std::span<const Value> values() const { return values_; }

  friend bool operator==(const field&, const field&) = default;

 private:
  region part_;
  std::vector<Value> values_;
};

namespace detail {

template <std::semiregular Value>
field<Value> times(double factor, field<Value> values) {
  if (factor != 1)
    for (Value& value : values.values()) value *= factor;
  return values;
}

}  // namespace detail

}  // namespace meniscus
