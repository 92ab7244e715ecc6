#pragma once
/// A text that can be a template argument, as in `extras::scalar<"temperature">`.

#include <algorithm>
#include <array>
#include <string_view>

namespace meniscus {

template <std::size_t Size>
struct fixed_name {
  std::array<char, Size> letters{};  ///< With a closing zero.

  constexpr fixed_name() = default;
  // NOLINTNEXTLINE(*-explicit-*, *-avoid-c-arrays): a literal is a name
  constexpr fixed_name(const char (&text)[Size]) { std::copy_n(text, Size, letters.begin()); }
  constexpr std::string_view view() const { return {letters.data(), Size - 1}; }
};

namespace detail {

template <fixed_name... Parts>
inline constexpr auto joined_letters = [] {
  fixed_name<(Parts.view().size() + ... + 1)> whole;
  auto next = whole.letters.begin();
  ((next = std::copy_n(Parts.letters.begin(), Parts.view().size(), next)), ...);
  return whole;
}();

/// The parts as one text, for the `name` of a field.
template <fixed_name... Parts>
inline constexpr std::string_view name_from = joined_letters<Parts...>.view();

}  // namespace detail
}  // namespace meniscus
