#pragma once
/// Compression of VTK files. Needs zlib.

#include <zlib.h>

#include <meniscus/core/error.hpp>
#include <string>
#include <string_view>

namespace meniscus {
namespace detail {

/// A zlib stream. At level 0 it holds the bytes as they are.
inline std::string deflated(std::string_view bytes, int level) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  const int status = compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                               reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), level);
  if (status != Z_OK) throw file_error(fmt::format("zlib cannot compress a block: {}", zError(status)));
  packed.resize(size);
  return packed;
}

}  // namespace detail

/// Use as `write_vtk{"out", {.compression = zlib_compression{}}}`.
class zlib_compression {
 public:
  /// From 1, the fastest, to 9, the smallest.
  explicit zlib_compression(int level = 1) : level_(level) {
    if (level < 1 || level > 9) detail::refuse("compression level is {}; it must be 1 to 9", level);
  }

  std::string operator()(std::string_view bytes) const { return detail::deflated(bytes, level_); }

 private:
  int level_;
};

/// Compresses just the blocks for which that is quick and saves much, such as solids and pure phases. The
/// digits of a moving fluid are close to random: zlib would spend tens of time steps on them, and save
/// little.
struct quick_zlib_compression {
  std::string operator()(std::string_view bytes) const {
    constexpr std::size_t samples = 8, sample_bytes = 2048, least_gain = 8;
    std::string sample;
    for (std::size_t k = 0; k < samples; ++k)
      sample += bytes.substr(bytes.size() * (2 * k + 1) / (2 * samples), sample_bytes);
    const bool shrinks = least_gain * detail::deflated(sample, 1).size() <= sample.size();
    return detail::deflated(bytes, shrinks || bytes.size() <= samples * sample_bytes ? 1 : 0);
  }
};

}  // namespace meniscus
