#pragma once
/// Reading the bytes of a geometry file.

#include <boost/endian/conversion.hpp>
#include <boost/locale/encoding_utf.hpp>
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

/// The number that a file stores from `first` on, with its lowest byte first unless `is_big_endian`.
template <class Number>
requires std::is_arithmetic_v<Number> Number stored_number(const char* first, bool is_big_endian = false) {
  using boost::endian::endian_load, boost::endian::order;
  const auto* const bytes = reinterpret_cast<const unsigned char*>(first);
  return is_big_endian ? endian_load<Number, sizeof(Number), order::big>(bytes)
                       : endian_load<Number, sizeof(Number), order::little>(bytes);
}

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

inline bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
}

/// A text in UTF-8 without a byte-order mark. It may come in UTF-16, as Windows saves it, with that mark.
inline std::string as_utf8(std::string_view bytes) {
  if (!is_utf16(bytes))
    return std::string(bytes.substr(bytes.starts_with(byte_order_mark) ? byte_order_mark.size() : 0));
  std::u16string units;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2)
    units += stored_number<std::uint16_t>(&bytes[at], bytes[0] == '\xFE');
  return boost::locale::conv::utf_to_utf<char>(units);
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
