#pragma once
/// A file of which several threads and ranks write and read parts.

#include <fcntl.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

#include <atomic>
#include <cerrno>
#include <concepts>
#include <cstdint>
#include <filesystem>
#include <span>
#include <system_error>

namespace meniscus::detail {

/// Any thread may write. The first failure is kept for `finish`.
class shared_file {
 public:
  shared_file(const std::filesystem::path& path, int flags)
      : descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0666)), failure_(descriptor_ < 0 ? errno : 0) {}
  shared_file(const shared_file&) = delete;
  shared_file& operator=(const shared_file&) = delete;
  ~shared_file() {
    if (descriptor_ >= 0) close(descriptor_);
  }

  void write(std::span<const std::byte> bytes, std::uint64_t at) { transfer(pwrite, bytes, at); }
  void read(std::span<std::byte> bytes, std::uint64_t at) { transfer(pread, bytes, at); }

  /// Asks the system to drop its copy of the file, so that `read` sees what the disk or the server has.
  void drop_cache() const {
#ifdef POSIX_FADV_DONTNEED
    posix_fadvise(descriptor_, 0, 0, POSIX_FADV_DONTNEED);
#endif
  }

  /// Waits until all is on the disk.
  std::error_code finish() {
    if (failure_ == 0 && fsync(descriptor_) != 0) failure_ = errno;
    return {failure_, std::generic_category()};
  }

 private:
  template <class Byte, std::invocable<int, Byte*, std::size_t, off_t> Call>
  void transfer(const Call& call, std::span<Byte> bytes, std::uint64_t at) {
    while (!bytes.empty() && failure_ == 0) {
      const ssize_t done = call(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(at));
      if (done > 0)
        bytes = bytes.subspan(done), at += done;
      else if (done == 0 || errno != EINTR)
        failure_ = done == 0 ? EIO : errno;
    }
  }

  int descriptor_;
  std::atomic<int> failure_;
};

/// False where the system cannot tell.
inline bool is_on_nfs([[maybe_unused]] const std::filesystem::path& path) {
#ifdef __linux__
  struct statfs about {};
  return statfs(path.c_str(), &about) == 0 && about.f_type == NFS_SUPER_MAGIC;
#else
  return false;
#endif
}

}  // namespace meniscus::detail
