#pragma once
/// Users' text inside XML.

#include <meniscus/core/error.hpp>
#include <string>
#include <string_view>

namespace meniscus::detail {

/// Whether `text` is UTF-8 and holds only characters that XML 1.0 allows.
inline bool fits_xml(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const auto first = static_cast<unsigned char>(text[at++]);
    const int length = std::countl_one(first);
    if (length == 1 || length > 4) return false;
    unsigned code = first & (0x7fU >> length);
    for (int i = 1; i < length; ++i) {
      if (at == text.size() || std::countl_one(static_cast<unsigned char>(text[at])) != 1) return false;
      code = code << 6U | (static_cast<unsigned char>(text[at++]) & 0x3fU);
    }
    const unsigned least = length == 0 ? 0x20 : length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
    const bool blank = first == '\t' || first == '\n' || first == '\r';
    const bool reserved = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
    if ((code < least && !blank) || reserved || code > 0x10ffff) return false;
  }
  return true;
}

inline void require_xml(std::string_view text) {
  if (!fits_xml(text))
    refuse("the name \"{}\" cannot stand in XML; use UTF-8 without control characters", text);
}

/// `text` as the value of an attribute in double quotes.
inline std::string xml_escaped(std::string_view text) {
  require_xml(text);
  std::string escaped;
  for (const char letter : text) {
    const bool special = std::string_view("&<>\"\t\n\r").find(letter) != std::string_view::npos;
    escaped += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return escaped;
}

}  // namespace meniscus::detail
