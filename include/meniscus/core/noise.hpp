#pragma once
/// Random numbers that are keyed by a cell, so that they are the same on any threads and ranks.

#include <cstdint>
#include <initializer_list>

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

}  // namespace meniscus::detail
