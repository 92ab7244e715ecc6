#pragma once
/// What all measurements share: their failure, and how their results print.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <concepts>
#include <meniscus/core/error.hpp>
#include <meniscus/core/text_formatter.hpp>
#include <numbers>
#include <string>

namespace meniscus {

/// The flow lacks what a measurement needs, such as a drop or a lens. All ranks throw it together, so a run
/// may catch it and go on.
struct measurement_error : input_error {
  using input_error::input_error;
};

namespace detail {

template <class... Values>
[[noreturn]] void cannot_measure(fmt::format_string<const Values&...> message, const Values&... values) {
  throw measurement_error(fmt::format(message, values...));
}

constexpr double in_degrees(double radians) { return radians * 180 / std::numbers::pi; }

}  // namespace detail
}  // namespace meniscus
