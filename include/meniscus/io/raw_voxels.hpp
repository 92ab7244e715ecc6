#pragma once
/// Voxel images in files without a header.

#include <filesystem>
#include <meniscus/geometry/voxels.hpp>

namespace meniscus {

/// The unsigned integer that holds one voxel. `uint16` has its low byte first.
enum class voxel_format { uint8, uint16, uint16_big_endian };

/// A file with one value a cell, at the place x + nx (y + ny z). Only the rows that are asked for are read.
class raw_voxels {
 public:
  /// Refuses a file whose length does not match.
  raw_voxels(const std::filesystem::path& path, const box& size, voxel_format format = voxel_format::uint8);

  const box& size() const { return size_; }

  field<std::uint16_t> read(const region& part) const;

 private:
  std::size_t width() const { return format_ == voxel_format::uint8 ? 1 : 2; }

  std::filesystem::path path_;
  box size_;
  voxel_format format_;
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/raw_voxels.hpp>
#endif
