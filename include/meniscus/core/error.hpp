#pragma once
/// The exceptions of the library, and the checks that throw them.

#include <fmt/core.h>
#if FMT_VERSION >= 110000  // Until then the light header declares `fmt::format` too.
#include <fmt/format.h>
#endif

#include <bit>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace meniscus {

/// Base of all that the library throws. The message names the quantity, its value and the way out.
struct error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A value, or the content of a file, that cannot be used.
struct input_error : error {
  using error::error;
};

/// A run whose fields have left the physical range.
struct divergence_error : error {
  using error::error;
};

/// A file that could not be read or written.
struct file_error : error {
  using error::error;
};

/// Receives a sentence about a value that is legal but risky.
using warning_handler = std::function<void(const std::string&)>;

/// The default warning handler: one line on standard error.
[[gnu::noinline]] inline void print_warning(const std::string& text) {
  std::fputs(("warning: " + text + "\n").c_str(), stderr);
}

namespace detail {

/// Tests the exponent bits, because `std::isfinite` is always true under `-ffast-math`.
constexpr bool is_finite(double value) {
  constexpr std::uint64_t exponent = 0x7ffULL << 52U;
  return (std::bit_cast<std::uint64_t>(value) & exponent) != exponent;
}

/// Takes its values without their types, so that formatting and throwing are compiled once for all messages.
[[noreturn, gnu::cold, gnu::noinline]] inline void throw_input_error(fmt::string_view message,
                                                                     fmt::format_args values) {
  throw input_error(fmt::vformat(message, values));
}

/// Throws an `input_error` with the formatted message.
template <class... Values>
[[noreturn]] void refuse(fmt::format_string<const Values&...> message, const Values&... values) {
#if FMT_VERSION >= 100000
  throw_input_error(message.get(), fmt::make_format_args(values...));
#else
  throw_input_error(message, fmt::make_format_args(values...));
#endif
}

inline void require_finite(std::string_view quantity, double value) {
  if (!is_finite(value)) refuse("{} is {}; it must be a finite number", quantity, value);
}

inline void require_positive(std::string_view quantity, double value) {
  if (!is_finite(value) || value <= 0) refuse("{} is {}; it must be positive and finite", quantity, value);
}

inline void require_not_negative(std::string_view quantity, double value) {
  if (!is_finite(value) || value < 0) refuse("{} is {}; it must be zero or positive", quantity, value);
}

}  // namespace detail
}  // namespace meniscus
