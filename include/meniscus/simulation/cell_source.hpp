#pragma once
/// The values that a user gives for a field, without the type in which they were given.

#include <functional>
#include <meniscus/simulation/flow_view.hpp>
#include <optional>

namespace meniscus::detail {

template <std::semiregular Value>
struct cell_source {
  std::function<Value(const cell_index&)> at;
  std::optional<region> covers = std::nullopt;  ///< The cells of an array; empty if every cell has a value.
};

/// `given` is a field, one value for all cells, or a function of the position. The result refers to it.
template <std::semiregular Value, class Given>
cell_source<Value> source_of(const Given& given, const flow_view& flow) {
  if constexpr (std::same_as<Given, field<Value>>)
    return {[&](const cell_index& cell) { return given[cell]; }, given.part()};
  else if constexpr (std::is_convertible_v<Given, Value>)
    return {[&](const cell_index&) -> Value { return given; }};
  else
    return {[&, &bounds = flow.bounds(), origin = flow.origin(), dx = flow.geometry().cell_size()](
                const cell_index& cell) -> Value { return given(origin + dx * bounds.position(cell)); }};
}

}  // namespace meniscus::detail
