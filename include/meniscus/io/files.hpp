#pragma once
/// Files that are never seen half written, and the folders that hold them.

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <meniscus/core/collective.hpp>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace meniscus {
namespace detail {

inline std::error_code last_failure() { return {errno, std::generic_category()}; }

[[noreturn, gnu::cold]] inline void cannot(std::string_view verb, const std::filesystem::path& path,
                                           std::error_code why) {
  throw file_error(fmt::format("cannot {} \"{}\": {}; check the path, its permissions and the free space",
                               verb, path.string(), why.message()));
}

[[gnu::noinline]] inline void make_folder(const std::filesystem::path& folder) {
  std::error_code why;
  if (!folder.empty()) std::filesystem::create_directories(folder, why);
  if (why) cannot("create the folder", folder, why);
}

/// Whether a write returns once the system has the bytes, or only once they would outlast a power cut.
enum class durability { cached, on_disk };

/// Forces the names in the folder of `file` to the disk. On NFS, opening a folder also makes this machine
/// forget the names that it has cached. Not every file system can do either, so a failure is no error.
inline void sync_folder_of(const std::filesystem::path& file) {
  const int folder = open(file.has_parent_path() ? file.parent_path().c_str() : ".", O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

/// Writes `pieces` to a file opened in `mode`, from the byte `at` on, and closes it.
[[gnu::noinline]] inline std::error_code put(const std::filesystem::path& path, const char* mode,
                                             const std::vector<std::string_view>& pieces,
                                             durability wanted = durability::cached, off_t at = 0) {
  std::FILE* const file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return last_failure();
  std::error_code why;
  if (at > 0 && fseeko(file, at, SEEK_SET) != 0) why = last_failure();
  for (const std::string_view piece : pieces)
    if (!why && !piece.empty() && std::fwrite(piece.data(), piece.size(), 1, file) != 1) why = last_failure();
  // EINVAL is the answer of a file system that has no such operation.
  if (!why && wanted == durability::on_disk &&
      (std::fflush(file) != 0 || (fsync(fileno(file)) != 0 && errno != EINVAL)))
    why = last_failure();
  if (std::fclose(file) != 0 && !why) why = last_failure();
  return why;
}

/// A file that is written beside `path` and then renamed, so that a kill or a full disk leaves the old file
/// or the new one.
class draft_file {
 public:
  explicit draft_file(std::filesystem::path path, durability wanted = durability::cached)
      : path_(std::move(path)), draft_(path_.string() + ".part"), wanted_(wanted) {
    make_folder(path_.parent_path());
  }
  draft_file(const draft_file&) = delete;
  draft_file& operator=(const draft_file&) = delete;
  ~draft_file() {
    std::error_code ignored;
    if (is_begun_ && std::filesystem::is_regular_file(draft_, ignored))
      std::filesystem::remove(draft_, ignored);
  }

  /// Writes from the byte `at` on.
  void write(std::size_t at, const std::vector<std::string_view>& pieces) {
    require(put(draft_, std::exchange(is_begun_, true) ? "r+b" : "wb", pieces, wanted_, off_t(at)));
  }

  void commit() {
    std::error_code why;
    std::filesystem::rename(draft_, path_, why);
    require(why);
    is_begun_ = false;
    if (wanted_ == durability::on_disk) sync_folder_of(path_);
  }

 private:
  void require(std::error_code why) const {
    if (why) cannot("write", path_, why);
  }

  std::filesystem::path path_, draft_;
  durability wanted_;
  bool is_begun_ = false;
};

[[gnu::noinline]] inline void replace_file(const std::filesystem::path& path,
                                           const std::vector<std::string_view>& pieces,
                                           durability wanted = durability::cached) {
  draft_file file(path, wanted);
  file.write(0, pieces);
  file.commit();
}

/// The content of a file; empty if there is none.
[[gnu::noinline]] inline std::string content_of(const std::filesystem::path& path) {
  std::error_code why;
  if (!std::filesystem::exists(path, why)) return {};
  const std::uintmax_t size = std::filesystem::file_size(path, why);
  if (why) cannot("read", path, why);
  std::string content(size, '\0');
  std::FILE* const file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) cannot("read", path, last_failure());
  content.resize(std::fread(content.data(), 1, content.size(), file));
  if (std::ferror(file) != 0) why = last_failure();
  std::fclose(file);
  if (why) cannot("read", path, why);
  return content;
}

/// The lines of `text` that are complete, each with its newline.
inline std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1))
    lines.push_back(text.substr(0, end + 1));
  return lines;
}

/// Refuses a name that cannot start the name of a file inside a folder.
inline void require_stem(const std::string& name) {
  if (name.empty() || name.find_first_of(std::string_view("/\0", 2)) != std::string::npos)
    refuse("the name of the series is \"{}\"; it must be a file name without a folder", name);
}

}  // namespace detail

/// Creates `folder` if need be, and throws a `file_error` on all ranks unless each can write into it. Call it
/// before stepping, so that a long run does not end in vain.
inline void require_writable(const std::filesystem::path& folder, const communicator& ranks = {}) {
  detail::collectively(ranks, [&] {
    detail::make_folder(folder);
    const std::filesystem::path probe = folder / fmt::format(".writable_{}.part", ranks.rank());
    const std::error_code why = detail::put(probe, "wb", {"\n"});
    std::error_code ignored;
    std::filesystem::remove(probe, ignored);
    if (why) detail::cannot("write into the folder", folder, why);
  });
}

}  // namespace meniscus
