#pragma once
/// Sums that do not depend on the order of their terms.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>

namespace meniscus::detail {

/// Adds doubles without rounding, in a fixed-point number that spans their whole range, and rounds once at
/// the end. It has room for 2^42 terms, and can be sent between ranks as bytes.
class exact_sum {
 public:
  exact_sum& operator+=(double term) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    add_run(bits >> 52U, bits & fraction_bits, 1);
    return *this;
  }

  /// Adds all `terms`. That is several times faster than one by one where neighbours are alike in size, as in
  /// a row of cells: the mantissas of a run of terms with one sign and exponent add up in a register.
  void add(std::span<const double> terms) {
    constexpr std::size_t longest_run = 1024;  // 2^10 mantissas of 53 bits fit into 63.
    for (std::size_t i = 0; i < terms.size();) {
      const std::size_t begin = i, end = std::min(terms.size(), i + longest_run);
      const std::uint64_t top = std::bit_cast<std::uint64_t>(terms[i]) >> 52U;
      std::uint64_t fractions = 0;
      for (; i < end && std::bit_cast<std::uint64_t>(terms[i]) >> 52U == top; ++i)
        fractions += std::bit_cast<std::uint64_t>(terms[i]) & fraction_bits;
      add_run(top, fractions, i - begin);
    }
  }

  exact_sum& operator+=(const exact_sum& other) {
    for (unsigned i = 0; i < places; ++i) digits_[i] += other.digits_[i];
    finite_ &= other.finite_;
    return *this;
  }

  /// The double nearest to the sum; NaN if a term was not finite.
  double value() const {
    if (!finite_) return std::numeric_limits<double>::quiet_NaN();
    const bool negative = carried(1).back() < 0;
    const digits size = carried(negative ? -1 : 1);
    unsigned low = places - 3;
    while (low > 0 && size[low + 2] == 0) --low;
    wide leading = (size[low + 2] << 2 * digit_bits) | (size[low + 1] << digit_bits) | size[low];
    // Whatever lies below the 65 or more leading bits only breaks a tie.
    for (unsigned i = 0; i < low; ++i) leading |= size[i] != 0 ? 1 : 0;
    return std::ldexp(static_cast<double>(negative ? -leading : leading), int(low * digit_bits) - 1074);
  }

 private:
  using wide = __int128_t;
  static constexpr unsigned digit_bits = 32, places = 68;
  using digits = std::array<wide, places>;

  static constexpr std::uint64_t fraction_bits = (1ULL << 52U) - 1;

  /// Adds `count` terms whose sign and exponent are the 12 bits `top`, and whose other bits add up to
  /// `fractions`.
  void add_run(std::uint64_t top, std::uint64_t fractions, std::uint64_t count) {
    const auto exponent = static_cast<unsigned>(top) & 0x7ffU;
    finite_ &= exponent != 0x7ffU;
    // A term is its mantissa times 2^(shift - 1074), for subnormal numbers too.
    const unsigned normal = exponent != 0 ? 1 : 0, shift = exponent - normal;
    const auto mantissas = static_cast<std::int64_t>(fractions + (normal * count << 52U));
    digits_[shift / digit_bits] +=
        wide{top >> 11U != 0 ? -mantissas : mantissas} * (std::int64_t{1} << shift % digit_bits);
  }

  /// The digits of `sign` times the sum, all but the last in [0, 2^32).
  digits carried(int sign) const {
    digits result{};
    for (unsigned i = 0; i + 1 < places; ++i) {
      result[i] += sign * digits_[i];
      result[i + 1] = result[i] >> digit_bits;
      result[i] &= (wide{1} << digit_bits) - 1;
    }
    return result;
  }

  digits digits_{};
  bool finite_ = true;
};

}  // namespace meniscus::detail
