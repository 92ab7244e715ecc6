#pragma once
/// Reading the bytes of a geometry file.

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <meniscus/core/error.hpp>
#include <span>
#include <string>
#include <system_error>

namespace meniscus::detail {

/// Every failure is a `file_error` that names the file and the cause.
class input_file {
 public:
  explicit input_file(const std::filesystem::path& path) : name_(path.string()) {
    std::error_code cause;
    size_ = std::filesystem::file_size(path, cause);
    if (cause) fail(cause.message());
    stream_.open(path, std::ios::binary);
    if (!stream_) fail(std::generic_category().message(errno));
  }

  std::uint64_t size() const { return size_; }

  void read(std::uint64_t offset, std::span<char> bytes) {
    if (offset != position_) stream_.seekg(static_cast<std::streamoff>(offset));
    if (!stream_.read(bytes.data(), std::ssize(bytes)))
      fail(fmt::format("reading stopped before byte {}", offset + bytes.size()));
    position_ = offset + bytes.size();
  }

  /// The first `most` bytes, or all of a shorter file.
  std::string head(std::uint64_t most) {
    std::string bytes(std::min(most, size_), '\0');
    read(0, bytes);
    return bytes;
  }
  std::string all() { return head(size_); }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw file_error(fmt::format("cannot read \"{}\": {}", name_, cause));
  }

  std::string name_;
  std::uint64_t size_ = 0, position_ = 0;
  std::ifstream stream_;
};

/// The unsigned number whose lowest byte comes first.
inline std::uint32_t little_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << 8 * i;
  return value;
}

}  // namespace meniscus::detail
