#pragma once
/// The definitions for io/checkpoint.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/checkpoint_materials.hpp>
#include <meniscus/io/checkpoint_reader.hpp>
#include <meniscus/io/checkpoint_version_2.hpp>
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
  state.control.catch_up();
  detail::require_physical(state.inputs, state.running());
  detail::checkpoint_header header = detail::checkpoint_header::of(state.inputs);
  header.title = title_, header.step = flow.steps_done(), header.records = records;
  const auto keep = [&](const char* name, std::vector<double> values) {
    header.records.erase(name);
    if (!values.empty()) header.records[name] = std::move(values);
  };
  keep(detail::contact_line_record, state.walls.strains());
  keep(detail::moving_line_record, state.walls.lines());
  keep(detail::gas_record_name, state.gas.record());
  keep(detail::drop_record_name, state.drops.record());
  keep(detail::momentum_record, state.momentum.record());
  keep(detail::clock_record, state.pace.record());
  keep(detail::frame_record, state.frame.record());
  detail::notes_of(flow).save(header.records);
  header.remainder = state.fields.order().places().back() + 1;
  detail::checkpoint_writer(state.inputs, state.fields.engine(), file_).write(header);
}

MENISCUS_INLINE checkpoint_records read_checkpoint(any_simulation& flow, const std::filesystem::path& file,
                                                   const restart_options& choices) {
  detail::rank_state& state = detail::state_of(flow);
  detail::checkpoint_reader reader(state.inputs, file);
  std::string changes;
  const auto compare = [&] {
    const detail::checkpoint_header run = detail::checkpoint_header::of(state.inputs);
    changes = detail::joined_by(", ", reader.header().changes_in(run));
    if (reader.header().has_other_default_mobility(run))
      state.inputs.settings.warn(fmt::format(
          "{} has the mobility {}; the run goes on with today's default, {:.4g}", reader.source(),
          detail::joined_by(" ", reader.header().parameters.at("mobility")), *state.inputs.fluids.mobility));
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
  checkpoint_records records = reader.header().records;
  if ((state.inputs.is_in_si() && !detail::rank_pace::is_record(records[detail::clock_record])) ||
      !state.frame.is_record(records[detail::frame_record]))
    reader.refuse_damaged("its record of the clock or of the frame makes no sense");
  const std::optional drops = detail::drop_record::from(records[detail::drop_record_name]);
  if (!drops && !records[detail::drop_record_name].empty())
    reader.refuse_damaged("its record of the drops makes no sense");
  detail::notebook notes = detail::notebook::take_from(records);
  detail::stored_materials materials(state, reader.header());
  const std::vector<double> own_clock = state.pace.record();
  try {
    state.pace.restore(records[detail::clock_record]);
    state.control.restore_course(reader.header().step);
    detail::collectively(flow.ranks(), compare);
    materials.exchange();
  } catch (...) {
    if (materials.is_exchanged()) materials.exchange();
    state.pace.restore(own_clock);
    state.control.restore_course(flow.steps_done());
    throw;
  }
  reader.restore(state.start.resume(static_cast<int>(reader.header().remainder) - 1, reader.header().step));
  state.frame.restore(records[detail::frame_record]);
  state.walls.restore(records[detail::contact_line_record], records[detail::moving_line_record]);
  state.momentum.restore(changes.empty() ? records[detail::momentum_record] : std::vector<double>{});
  for (const char* const name :
       {detail::contact_line_record, detail::moving_line_record, detail::gas_record_name,
        detail::drop_record_name, detail::momentum_record, detail::clock_record, detail::frame_record})
    records.erase(name);
  detail::gas_record gas = reader.gas().value_or(detail::gas_record{});
  if (reader.header().version < 3) {
    for (const std::string& scalar : state.inputs.traits.scalars_with_capacity)
      detail::add_capacity_to_scalar(state.inputs, state.fields, scalar);
    if (state.inputs.holds_gas)
      gas.pressure_level = detail::pressure_level_at_faces(state.inputs, state.fields);
  }
  state.drops.restore(drops.value_or(detail::drop_record{}));
  state.gas.restore(gas);
  // Other densities may make other phases the gas.
  if (!reader.gas() || !changes.empty()) state.gas.adopt();
  materials.carry_over();
  if (!changes.empty()) state.pace.disturb();
  detail::notes_of(flow) = std::move(notes);
  return records;
}

}  // namespace meniscus
