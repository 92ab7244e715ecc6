#pragma once
/// A table that follows each drop through time.

#include <meniscus/measure/drop_tracks.hpp>
#include <meniscus/observers/probe_log.hpp>

namespace meniscus {

/// An action for `every`. It writes a CSV row for each drop, with the columns step, time, drop, volume, x, y,
/// z, velocity_x to velocity_z, merged and split (1 or 0), and parent_1 and parent_2, its two oldest parents.
/// Drops that do not merge also have the count of their neighbours.
class drop_log {
 public:
  /// `units` convert a flow in lattice units to SI.
  explicit drop_log(std::filesystem::path file, phase fluid = phase{1}, const scales& units = {})
      : name_(file.filename().string()), table_(std::move(file)), fluid_(fluid), units_(units) {
    units.validate();
  }

  void operator()(const flow_view& flow) const {
    detail::require_lattice_for(units_, flow);
    std::vector<std::vector<csv_series::entry>> rows;
    for (const measure::tracked_drop& drop : measure::drop_tracker::update(flow, fluid_, name_)) {
      std::vector<csv_series::entry>& row = rows.emplace_back();
      row = {{"time", flow.time() * units_.time},
             {"drop", drop.number},
             {"volume", units_.volume() * drop.volume}};
      detail::add_columns(row, "", units_.length * drop.centre);
      detail::add_columns(row, "velocity_", units_.velocity() * drop.velocity);
      row.insert(row.end(), {{"merged", drop.has_merged}, {"split", drop.has_split}});
      for (std::size_t i = 0; i < 2; ++i)
        row.push_back({fmt::format("parent_{}", i + 1),
                       i < drop.parents.size() ? std::optional<double>(drop.parents[i]) : std::nullopt});
      if (flow.separate_phase() == fluid_) row.push_back({"neighbours", double(drop.neighbours.size())});
    }
    table_.write_rows(flow, rows);
  }

 private:
  std::string name_;
  csv_series table_;
  phase fluid_;
  scales units_;
};

}  // namespace meniscus
