#pragma once
/// Checkpoints, from which a run goes on bitwise identically on any number of ranks. Needs the component
/// `meniscus::hdf5`. docs/checkpoints.md gives the format.

#include <filesystem>
#include <meniscus/simulation/any_simulation.hpp>

namespace meniscus {

/// Numbers of your own that are to outlast a restart, by name.
using checkpoint_records = std::map<std::string, std::vector<double>>;

/// An observer that replaces `file` with the present state. A kill, a full disk or a divergence leaves the
/// last checkpoint whole. All ranks must call, and must see the same file system.
class write_checkpoint {
 public:
  /// `title` is free text, which a refusal of the file quotes.
  explicit write_checkpoint(std::filesystem::path file, std::string title = {})
      : file_(std::move(file)), title_(std::move(title)) {
    if (!file_.has_filename())
      detail::refuse("the checkpoint is named \"{}\"; it needs a file name, such as checkpoint.h5",
                     file_.string());
  }

  /// The first rank's `records` are kept.
  void operator()(const any_simulation& flow, const checkpoint_records& records = {}) const;

 private:
  std::filesystem::path file_;
  std::string title_;
};

struct restart_options {
  /// Goes on, with a warning, although fluids, coefficients, gravity, the precision or the values at walls
  /// and open faces differ from those in the file.
  bool allow_changes = false;
};

/// Gives `flow` the state, the step, the body force and all other given fields of `file`, and returns the
/// file's records. `flow` must have the conditions and the time course that the run had when it wrote the
/// file, on any ranks and threads. A file that is refused leaves `flow` as it was.
checkpoint_records read_checkpoint(any_simulation& flow, const std::filesystem::path& file,
                                   const restart_options& choices = {});

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/checkpoint.hpp>
#endif
