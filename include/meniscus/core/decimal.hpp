#pragma once
/// Reads a decimal number in the same way in every locale.

#include <charconv>
#include <meniscus/core/error.hpp>
#include <optional>
#include <string_view>

namespace meniscus::detail {

/// The value of a text such as "-1.5e3" or "+2". Empty unless the whole text is one finite number.
inline std::optional<double> parse_decimal(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-"))
    text.remove_prefix(1);  // `from_chars` takes no plus sign.
  double value = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (fault != std::errc{} || end != text.data() + text.size() || !is_finite(value)) return std::nullopt;
  return value;
}

}  // namespace meniscus::detail
