#pragma once
/// Pictures in memory, and the colours of phases and solids.

#include <algorithm>
#include <array>
#include <cstdint>
#include <meniscus/core/field.hpp>

namespace meniscus::detail {

/// Red, green and blue from 0 to 255.
using colour = vec<double, 3>;
using pixel = vec<std::uint8_t, 3>;
/// Indexed by column and row, the top row first.
using picture = field<pixel>;

inline constexpr colour solid_colour{118, 121, 127};

/// The first six differ in lightness as well as in hue. Further phases repeat them, darker each round.
inline colour colour_of(int phase_index) {
  static constexpr std::array<colour, 6> palette{
      {{238, 130, 48}, {205, 228, 243}, {38, 104, 168}, {84, 178, 130}, {128, 62, 134}, {247, 217, 96}}};
  const int round = phase_index / 6;
  return palette[phase_index % 6] / (1 + 0.6 * round);
}

/// What is not a number turns black.
inline pixel pixel_of(const colour& shade) {
  return generate<3>(
      [&](int i) { return static_cast<std::uint8_t>(shade[i] > 0 ? std::min(shade[i] + 0.5, 255.0) : 0); });
}

}  // namespace meniscus::detail
