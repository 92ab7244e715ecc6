#pragma once
/// The fields that the user has set, from which the next step will start.

#include <meniscus/core/field.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/geometry/domain.hpp>

namespace meniscus::detail {

/// A number in [-1, 1) that depends on its three keys alone.
constexpr double noise_at(std::uint64_t seed, std::uint64_t stream, std::uint64_t place) {
  std::uint64_t bits = 0;
  for (const std::uint64_t key : {seed, stream, place}) {  // The finaliser of SplitMix64, once for each key.
    bits += key + 0x9e3779b97f4a7c15ULL;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
    bits ^= bits >> 31U;
  }
  return static_cast<double>(bits >> 11U) * 0x1p-52 - 1;
}

/// Over a rank's part, in the user's order of the phases. An empty velocity or pressure is zero.
struct starting_state {
  std::vector<field<>> fractions;
  field<point> velocity = {};
  field<> pressure = {};

  /// Sets one fraction. The others share the rest as they shared it before; where there were none, the last
  /// of them takes it.
  void set(int place, const cell_index& cell, double value) {
    const int n = static_cast<int>(fractions.size());
    double others = 0, spread = 0;
    for (int i = 0; i < n; ++i)
      if (i != place) others += fractions[i][cell], spread += std::abs(fractions[i][cell]);
    const bool shared = spread > 0 && std::abs(others) > 0.5 * spread;
    for (int i = 0; i < n; ++i)
      if (i != place && shared) fractions[i][cell] = fractions[i][cell] / others * (1 - value);
    if (!shared) fractions[place == n - 1 ? n - 2 : n - 1][cell] += 1 - value - others;
    fractions[place][cell] = value;
  }

  /// Lays `share` of one phase over what is there.
  void cover(int place, const cell_index& cell, double share) {
    for (field<>& fraction : fractions) fraction[cell] *= 1 - share;
    fractions[place][cell] += share;
  }
};

}  // namespace meniscus::detail
