#pragma once
/// Lets fmt print whatever has a member `text()`.

#include <fmt/format.h>

#include <algorithm>
#include <string>

namespace meniscus::detail {

struct text_formatter {
  static constexpr auto parse(fmt::format_parse_context& context) { return context.begin(); }
  static auto format(const auto& result, auto& context) {
    // `fmt::format_to` would compile all of fmt into each source file that prints a result.
    const std::string text = result.text();
    return std::copy(text.begin(), text.end(), context.out());
  }
};

}  // namespace meniscus::detail
