#pragma once
/// Checkpoints, from which a run goes on with the same bits on any number of ranks. Needs the component
/// `meniscus::hdf5`. docs/checkpoints.md gives the format.

#include <meniscus/io/checkpoint_reader.hpp>
#include <meniscus/io/checkpoint_writer.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/divergence.hpp>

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
  void operator()(const any_simulation& flow, const checkpoint_records& records = {}) const {
    detail::rank_state& state = detail::state_of(flow);
    detail::on_first_rank(flow.ranks(), [&] {
      if (records.contains("")) detail::refuse("a record of the checkpoint has no name; give it one");
    });
    detail::require_physical(state);
    detail::checkpoint_header header = detail::checkpoint_header::of(state);
    header.title = title_, header.records = records;
    header.records.erase(detail::contact_line_record);
    if (std::vector lines = state.contact_lines(); !lines.empty())
      header.records[detail::contact_line_record] = std::move(lines);
    header.remainder = state.order().places().back() + 1;
    detail::checkpoint_writer(state, file_).write(header);
  }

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
inline checkpoint_records read_checkpoint(any_simulation& flow, const std::filesystem::path& file,
                                          const restart_options& choices = {}) {
  detail::rank_state& state = detail::state_of(flow);
  detail::checkpoint_reader reader(state, file);
  const auto compare = [&] {
    const std::string changes =
        detail::joined_by(", ", reader.header().changes_in(detail::checkpoint_header::of(state)));
    if (changes.empty() && reader.header().model != state.model->about().policies)
      state.settings.warn(
          fmt::format("{} was written with the policies {}; the run goes on with their successors, {}",
                      reader.source(), reader.header().model, state.model->about().policies));
    if (changes.empty()) return;
    if (!choices.allow_changes)
      detail::refuse("{} has other parameters: {}; set them as they were, or allow changes", reader.source(),
                     changes);
    state.settings.warn(fmt::format("the run goes on from {} with changes: {}", reader.source(), changes));
  };
  try {
    state.enforce_course_at(reader.header().step);
    detail::collectively(flow.ranks(), compare);
  } catch (...) {
    state.enforce_course_at(state.steps);
    throw;
  }
  reader.restore();
  checkpoint_records records = reader.header().records;
  state.restore_contact_lines(records[detail::contact_line_record]);
  records.erase(detail::contact_line_record);
  return records;
}

}  // namespace meniscus
