#pragma once
/// Pictures in memory, and the colours of phases and solids.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/field.hpp>
#include <numeric>
#include <vector>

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

/// For the drop of this number. Its hue is that of the one before, turned by the golden angle.
inline colour colour_of_drop(int number) {
  constexpr double golden_angle = 2.39996, third = 2.0944;
  const double light = 135 + 22 * (number % 3);
  return generate<3>([&](int i) { return light + 72 * std::cos(golden_angle * number + third * i); });
}

/// What is not a number turns black.
inline pixel pixel_of(const colour& shade) {
  return generate<3>(
      [&](int i) { return static_cast<std::uint8_t>(shade[i] > 0 ? std::min(shade[i] + 0.5, 255.0) : 0); });
}

/// Twice as wide, with the mirror image on the left.
inline picture beside_its_mirror_image(const picture& right) {
  const int width = right.part().extent(0);
  picture whole(region{{}, {2 * width, right.part().extent(1), right.part().extent(2)}});
  for_each_cell(right.part(), [&](const cell_index& at) {
    whole[{width + at[0], at[1], 0}] = whole[{width - 1 - at[0], at[1], 0}] = right[at];
  });
  return whole;
}

/// On the first rank, the values of all ranks in their order; elsewhere nothing. Unlike `gather`, this takes
/// memory on one rank only, and has no limit of 2 GiB.
template <class Value>
requires std::is_trivially_copyable_v<Value> std::vector<Value> gather_on_first(const communicator& ranks,
                                                                                std::vector<Value> values) {
  const std::vector<std::size_t> counts = ranks.gather(std::vector{values.size()});
  std::vector<communicator::message> sent, received;
  if (ranks.rank() == 0) {
    values.resize(std::accumulate(counts.begin(), counts.end(), std::size_t{0}));
    std::size_t place = counts[0];
    for (int rank = 1; rank < ranks.size(); place += counts[rank++])
      if (counts[rank] > 0)
        received.push_back({rank, std::as_writable_bytes(std::span(values).subspan(place, counts[rank]))});
  } else if (!values.empty()) {
    sent.push_back({0, std::as_writable_bytes(std::span(values))});
  }
  ranks.start_exchange(sent, received);
  ranks.finish_exchange();
  if (ranks.rank() != 0) return {};
  return values;
}

}  // namespace meniscus::detail
