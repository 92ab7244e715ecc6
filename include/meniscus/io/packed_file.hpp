#pragma once
/// The bytes that a file holds in zlib's or gzip's format. Needs the component `meniscus::zlib`.

#include <zlib.h>

#include <meniscus/io/input_file.hpp>

namespace meniscus::detail {

/// It unpacks as it goes, so it is read from front to back, and holds little in memory.
class packed_file {
 public:
  /// The packed bytes begin `start` bytes into the file.
  packed_file(const std::filesystem::path& path, std::uint64_t start) : file_(path), next_(start) {
    constexpr int either_header = 32;
    if (inflateInit2(&stream_, MAX_WBITS + either_header) != Z_OK) throw std::bad_alloc();
  }
  packed_file(const packed_file&) = delete;
  packed_file& operator=(const packed_file&) = delete;
  ~packed_file() { inflateEnd(&stream_); }

  /// Goes on to the unpacked byte `offset`, or to the end if that comes first. Gives the place reached.
  std::uint64_t skip_to(std::uint64_t offset) {
    std::string ignored(std::min<std::uint64_t>(offset - position_, block), '\0');
    while (position_ < offset &&
           unpack(std::span(ignored).first(std::min<std::uint64_t>(offset - position_, block))) > 0)
      continue;
    return position_;
  }

  void read(std::uint64_t offset, std::span<char> bytes) {
    if (skip_to(offset) != offset || unpack(bytes) != bytes.size()) refuse("it is cut off; copy it again");
  }

 private:
  static constexpr std::uint64_t block = 1U << 16U;

  /// Gives the number of bytes that it has filled.
  std::size_t unpack(std::span<char> bytes) {
    stream_.next_out = reinterpret_cast<Bytef*>(bytes.data()), stream_.avail_out = uInt(bytes.size());
    while (stream_.avail_out > 0) {
      if (stream_.avail_in == 0 && next_ < file_.size()) {
        packed_.resize(std::min(file_.size() - next_, block));
        file_.read(std::exchange(next_, next_ + packed_.size()), packed_);
        stream_.next_in = reinterpret_cast<Bytef*>(packed_.data()), stream_.avail_in = uInt(packed_.size());
      }
      if (has_ended_ && stream_.avail_in == 0) break;
      if (has_ended_) inflateReset(&stream_);  // A gzip file may hold several streams.
      const int result = inflate(&stream_, Z_NO_FLUSH);
      if (result != Z_OK && result != Z_STREAM_END)
        refuse("its compressed data are {}; copy it again", result == Z_BUF_ERROR ? "cut off" : "damaged");
      has_ended_ = result == Z_STREAM_END;
    }
    position_ += bytes.size() - stream_.avail_out;
    return bytes.size() - stream_.avail_out;
  }

  input_file file_;
  std::uint64_t next_, position_ = 0;  ///< In the file, and in the unpacked bytes.
  std::string packed_;
  z_stream stream_{};
  bool has_ended_ = false;
};

}  // namespace meniscus::detail
