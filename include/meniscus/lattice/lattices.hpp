#pragma once
/// The lattices: D2Q5, D2Q9, D3Q7, D3Q15, D3Q19 and D3Q27.

#include <array>
#include <meniscus/lattice/lattice.hpp>

namespace meniscus {
namespace detail {

/// The velocities of the unit cube whose squared length 0, 1, 2 or 3 has a weight, given over `Denominator`.
template <int Dimensions, int Size, int Denominator, int... Numerator>
struct cubic_lattice {
  static constexpr int dimensions = Dimensions;
  static constexpr int size = Size;

  static constexpr std::array<cell_index, Size> velocity = [] {
    constexpr std::array numerator{Numerator...};
    std::array<cell_index, Size> result{};
    int count = 1;
    for (int length = 1; length < static_cast<int>(numerator.size()); ++length)
      for (int code = 14; code < (Dimensions == 2 ? 18 : 27); ++code) {
        const cell_index c{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        if (dot(c, c) != length || numerator[length] == 0) continue;
        result[count++] = c;
        result[count++] = -c;
      }
    return result;
  }();

  static constexpr std::array<double, Size> weight = [] {
    constexpr std::array numerator{Numerator...};
    std::array<double, Size> result{};
    for (int i = 0; i < Size; ++i) result[i] = double(numerator[dot(velocity[i], velocity[i])]) / Denominator;
    return result;
  }();

  static constexpr double sound_speed_squared = [] {
    constexpr std::array numerator{Numerator...};
    int total = 0;
    for (const cell_index& c : velocity) total += numerator[dot(c, c)] * c[0] * c[0];
    return double(total) / Denominator;
  }();
};

}  // namespace detail

/// For transport only.
struct d2q5 : detail::cubic_lattice<2, 5, 6, 2, 1> {
  static constexpr std::string_view name = "d2q5";
};

struct d2q9 : detail::cubic_lattice<2, 9, 36, 16, 4, 1> {
  static constexpr std::string_view name = "d2q9";
};

/// D2Q9 in the (r, z) plane of an axisymmetric flow: x is the distance from the axis, and y runs along it.
struct d2q9_rz : d2q9 {
  static constexpr std::string_view name = "d2q9_rz";
};

template <class L>
concept axisymmetric_lattice = std::derived_from<L, d2q9_rz>;

/// For transport only. Its sound speed squared is 1/4; that of all others is 1/3.
struct d3q7 : detail::cubic_lattice<3, 7, 8, 2, 1> {
  static constexpr std::string_view name = "d3q7";
};

struct d3q15 : detail::cubic_lattice<3, 15, 72, 16, 8, 0, 1> {
  static constexpr std::string_view name = "d3q15";
};

struct d3q19 : detail::cubic_lattice<3, 19, 36, 12, 2, 1> {
  static constexpr std::string_view name = "d3q19";
};

struct d3q27 : detail::cubic_lattice<3, 27, 216, 64, 16, 4, 1> {
  static constexpr std::string_view name = "d3q27";
};

}  // namespace meniscus
