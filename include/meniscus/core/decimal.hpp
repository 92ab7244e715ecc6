#pragma once
/// Reads a decimal number in the same way in every locale.

#include <clocale>
#include <cstdlib>
#include <meniscus/core/error.hpp>
#include <optional>
#include <string>
#include <string_view>
#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace meniscus::detail {

/// The value of a text such as "-1.5e3". Empty unless the whole text is one finite number.
/// `std::from_chars` would do, but libc++ before version 20 has it for integers only.
inline std::optional<double> parse_decimal(std::string_view text) {
  if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string_view::npos)
    return std::nullopt;
  static auto* const plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string terminated(text);
  char* end = nullptr;
  const double value = strtod_l(terminated.c_str(), &end, plain);
  if (*end != '\0' || !is_finite(value)) return std::nullopt;
  return value;
}

}  // namespace meniscus::detail
