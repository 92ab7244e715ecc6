#pragma once
/// Files that are never seen half written, and the folders that hold them.

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <meniscus/core/collective.hpp>
#include <random>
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

/// A file that is written beside `path` and then renamed, so that a kill, a full disk or a second writer
/// leaves the old file or a whole new one.
///
/// It is NAME.part, and is locked. If another writer holds that, it is NAME.1.part, and so on; one that a
/// kill has left is replaced. Where the file system has no locks, the number is a random one.
class draft_file {
 public:
  explicit draft_file(std::filesystem::path path, durability wanted = durability::cached)
      : path_(std::move(path)), wanted_(wanted) {
    make_folder(path_.parent_path());
    for (std::uint64_t number = 0; descriptor_ < 0;) number = try_to_claim(number);
  }
  draft_file(const draft_file&) = delete;
  draft_file& operator=(const draft_file&) = delete;
  ~draft_file() {
    if (!is_committed_) unlink(draft_.c_str());
    close(descriptor_);
  }

  /// The draft, for other ways to write it.
  const std::filesystem::path& name() const { return draft_; }

  /// Writes from the byte `at` on.
  void write(std::size_t at, const std::vector<std::string_view>& pieces) const {
    require(put(draft_, "r+b", pieces, wanted_, off_t(at)));
  }

  void commit() {
    std::error_code why;
    std::filesystem::rename(draft_, path_, why);
    require(why);
    is_committed_ = true;
    if (wanted_ == durability::on_disk) sync_folder_of(path_);
  }

 private:
  static constexpr std::uint64_t least_random = std::uint64_t{1} << 32U;

  /// Zero, or the `errno`. Unlike flock, which HDF5 takes on what it opens, this lock stops no reader.
  static int lock([[maybe_unused]] int descriptor) {
#ifdef F_OFD_SETLK
    struct flock whole {};
    whole.l_type = F_WRLCK;
    return fcntl(descriptor, F_OFD_SETLK, &whole) == 0 ? 0 : errno;
#else
    return ENOLCK;
#endif
  }

  bool is_named(int descriptor) const {
    struct stat opened {};
    struct stat named {};
    return fstat(descriptor, &opened) == 0 && stat(draft_.c_str(), &named) == 0 &&
           opened.st_ino == named.st_ino;
  }

  /// Sets `descriptor_`, or else gives the number to try next.
  [[gnu::noinline]] std::uint64_t try_to_claim(std::uint64_t number) {
    draft_ = path_.string() + (number == 0 ? ".part" : fmt::format(".{}.part", number));
    int found = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    const bool is_new = found >= 0;
    if (!is_new && errno != EEXIST) require(last_failure());
    if (!is_new && (found = open(draft_.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC)) < 0) return number + 1;
    const int refusal = lock(found);
    const bool is_taken = refusal == EAGAIN || refusal == EACCES, is_held = refusal == 0 && is_named(found);
    if (is_new && (is_held || (!is_taken && number >= least_random))) return descriptor_ = found, number;
    // A rank of a run that was killed may still be writing into an old draft, so that is not used again.
    const bool is_gone = (is_held || (is_new && refusal != 0 && !is_taken)) && unlink(draft_.c_str()) == 0;
    close(found);
    if (refusal != 0 && !is_taken) return least_random + std::random_device{}();
    return is_gone ? number : number + 1;
  }

  void require(std::error_code why) const {
    if (why) cannot("write", path_, why);
  }

  std::filesystem::path path_, draft_;
  durability wanted_;
  int descriptor_ = -1;
  bool is_committed_ = false;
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
