#pragma once
/// The definitions for io/checkpoint.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/checkpoint_reader.hpp>
#include <meniscus/io/checkpoint_writer.hpp>
#include <meniscus/simulation/divergence.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus {

MENISCUS_INLINE void write_checkpoint::operator()(const any_simulation& flow,
                                                  const checkpoint_records& records) const {
  detail::rank_state& state = detail::state_of(flow);
  detail::on_first_rank(flow.ranks(), [&] {
    if (records.contains("")) detail::refuse("a record of the checkpoint has no name; give it one");
  });
  detail::require_physical(state.inputs, state.running());
  detail::checkpoint_header header = detail::checkpoint_header::of(state.inputs);
  header.title = title_, header.step = flow.steps_done(), header.records = records;
  header.records.erase(detail::contact_line_record);
  if (std::vector lines = state.walls.contact_lines(); !lines.empty())
    header.records[detail::contact_line_record] = std::move(lines);
  header.remainder = state.fields.order().places().back() + 1;
  detail::checkpoint_writer(state.inputs, state.fields.engine(), file_).write(header);
}

MENISCUS_INLINE checkpoint_records read_checkpoint(any_simulation& flow, const std::filesystem::path& file,
                                                   const restart_options& choices) {
  detail::rank_state& state = detail::state_of(flow);
  detail::checkpoint_reader reader(state.inputs, file);
  const auto compare = [&] {
    const std::string changes =
        detail::joined_by(", ", reader.header().changes_in(detail::checkpoint_header::of(state.inputs)));
    if (changes.empty() && reader.header().model != flow.about().policies)
      state.inputs.settings.warn(
          fmt::format("{} was written with the policies {}; the run goes on with their successors, {}",
                      reader.source(), reader.header().model, flow.about().policies));
    if (changes.empty()) return;
    if (!choices.allow_changes)
      detail::refuse("{} has other parameters: {}; set them as they were, or allow changes", reader.source(),
                     changes);
    state.inputs.settings.warn(
        fmt::format("the run goes on from {} with changes: {}", reader.source(), changes));
  };
  try {
    state.control.follow_course(reader.header().step);
    detail::collectively(flow.ranks(), compare);
  } catch (...) {
    state.control.follow_course(flow.steps_done());
    throw;
  }
  reader.restore(state.start.resume(static_cast<int>(reader.header().remainder) - 1, reader.header().step));
  checkpoint_records records = reader.header().records;
  state.walls.restore_contact_lines(records[detail::contact_line_record]);
  records.erase(detail::contact_line_record);
  return records;
}

}  // namespace meniscus
