#pragma once
/// A lock between processes, which ends with its process however that ends.

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <meniscus/io/files.hpp>

namespace meniscus::catalogue {

/// The lock is `flock` on a file that exists only while it is held, or after a kill.
class file_lock {
 public:
  enum class status {
    held,
    busy,        ///< Another process has it.
    unsupported  ///< The file system has no locks, like Lustre without its option `flock`.
  };

  /// With `waits`, the status is never `busy`.
  file_lock(std::filesystem::path path, bool waits) : path_(std::move(path)) {
    while (!try_to_take(waits)) close(descriptor_);
  }
  file_lock(const file_lock&) = delete;
  file_lock& operator=(const file_lock&) = delete;
  ~file_lock() {
    if (status_ != status::busy) unlink(path_.c_str());
    close(descriptor_);
  }

  bool is(status wanted) const { return status_ == wanted; }

 private:
  /// False if that must be tried again, as when the last holder has removed the file that this one waited on.
  bool try_to_take(bool waits) {
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0) detail::cannot("write", path_, detail::last_failure());
    if (flock(descriptor_, LOCK_EX | (waits ? 0 : LOCK_NB)) != 0) {
      status_ = errno == EWOULDBLOCK ? status::busy : status::unsupported;
      return errno != EINTR;
    }
    status_ = status::held;
    struct stat locked {};
    struct stat named {};
    return fstat(descriptor_, &locked) == 0 && stat(path_.c_str(), &named) == 0 &&
           locked.st_ino == named.st_ino;
  }

  std::filesystem::path path_;
  int descriptor_ = -1;
  status status_ = status::busy;
};

}  // namespace meniscus::catalogue
