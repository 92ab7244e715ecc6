#pragma once
/// Compression of VTK files. Needs zlib.

#include <zlib.h>

#include <meniscus/core/error.hpp>
#include <string>
#include <string_view>

namespace meniscus {

/// Use as `write_vtk{"out", {.compression = zlib_compression{}}}`.
class zlib_compression {
 public:
  /// From 1, the fastest, to 9, the smallest.
  explicit zlib_compression(int level = 1) : level_(level) {
    if (level < 1 || level > 9) detail::refuse("compression level is {}; it must be 1 to 9", level);
  }

  std::string operator()(std::string_view bytes) const {
    uLongf size = compressBound(bytes.size());
    std::string packed(size, '\0');
    const int status = compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                                 reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), level_);
    if (status != Z_OK) throw file_error(fmt::format("zlib cannot compress a block: {}", zError(status)));
    packed.resize(size);
    return packed;
  }

 private:
  int level_;
};

}  // namespace meniscus
