#pragma once
/// The folder of `--out`: one run at a time writes there, and no run destroys an earlier one unasked.

#include <filesystem>
#include <optional>

#include <catalogue/file_lock.hpp>

namespace apps {

/// Only the first rank has one. Files that no run writes, such as a config or a log, are never touched.
class output_folder {
 public:
  /// Refuses a folder that another run is writing to. The folder must exist.
  output_folder(std::filesystem::path folder, bool overwrites, const meniscus::warning_handler& warn);
  output_folder(const output_folder&) = delete;
  output_folder& operator=(const output_folder&) = delete;
  /// If the run has failed between `make_room` and `commit`, puts the earlier run back.
  ~output_folder();

  /// Moves an earlier run to earlier-N/, unless this run goes on from a checkpoint of that one.
  void make_room(const std::optional<std::filesystem::path>& restart);
  /// Call once the first output is written. Deletes the earlier run under `--overwrite`, and the summary of a
  /// run that is being continued. Returns the folder in which the earlier run stays, if it does.
  std::optional<std::filesystem::path> commit();

 private:
  bool holds(const std::filesystem::path& checkpoint) const;

  std::filesystem::path folder_;
  bool overwrites_, is_committed_ = false;
  meniscus::catalogue::file_lock lock_;
  std::optional<std::filesystem::path> earlier_;
  bool has_moved_all_ = false;
};

}  // namespace apps
