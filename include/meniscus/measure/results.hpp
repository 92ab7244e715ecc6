#pragma once
/// What all measurements share: their failure, and how their results print.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <concepts>
#include <meniscus/core/error.hpp>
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

/// Formats a result as its member `text()` does.
struct text_formatter {
  static constexpr auto parse(fmt::format_parse_context& context) { return context.begin(); }
  static auto format(const auto& result, auto& context) {
    // `fmt::format_to` would compile all of fmt into each source file that prints a result.
    const std::string text = result.text();
    return std::copy(text.begin(), text.end(), context.out());
  }
};

}  // namespace detail
}  // namespace meniscus
