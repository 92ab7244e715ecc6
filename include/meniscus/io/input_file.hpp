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

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

inline bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
}

/// A text of ASCII keywords and numbers, without its byte-order mark. UTF-16 gives one byte for each letter.
inline std::string without_encoding(std::string_view bytes) {
  if (bytes.starts_with(byte_order_mark)) return std::string(bytes.substr(byte_order_mark.size()));
  if (!is_utf16(bytes)) return std::string(bytes);
  const std::size_t low = bytes[0] == '\xFF' ? 0 : 1;
  std::string text;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
    text += bytes[i + 1 - low] == 0 ? bytes[i + low] : '?';
  return text;
}

/// The start of a word from a file, fit for a message.
inline std::string printable(std::string_view word) {
  std::string shown;
  for (const char letter : word.substr(0, 32)) {
    const auto code = static_cast<unsigned char>(letter);
    shown += code >= ' ' && code < 127 ? std::string(1, letter) : fmt::format("\\x{:02x}", code);
  }
  return shown;
}

}  // namespace meniscus::detail
