#pragma once
/// Values at fixed points or along a line, as a table through time.

#include <meniscus/core/scales.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/measure/points.hpp>

namespace meniscus {
namespace detail {

/// Adds the columns NAMEx, NAMEy and NAMEz.
inline void add_columns(std::vector<csv_series::entry>& row, const std::string& name, const point& value) {
  for (int axis = 0; axis < 3; ++axis) row.push_back({name + "xyz"[axis], value[axis]});
}

}  // namespace detail

/// An action for `every`. It writes a CSV row for each probe, with the columns step, time, probe (from 1), x,
/// y, z, velocity_x to velocity_z, pressure, density, fraction_1 to fraction_N, and each scalar.
class probe_log {
 public:
  /// `measure::line` gives the `positions` of a line. `units` convert a flow in lattice units to SI.
  probe_log(std::filesystem::path file, std::vector<point> positions, const scales& units = {})
      : table_(std::move(file)), positions_(std::move(positions)), units_(units) {
    units.validate();
  }

  void operator()(const flow_view& flow) const {
    detail::require_lattice_for(units_, flow);
    std::vector<std::vector<csv_series::entry>> rows;
    for (const measure::point_values& here : measure::values_at(flow, positions_)) {
      std::vector<csv_series::entry> row{{"time", flow.time() * units_.time},
                                         {"probe", double(rows.size() + 1)}};
      detail::add_columns(row, "", units_.length * positions_[rows.size()]);
      detail::add_columns(row, "velocity_", units_.velocity() * here.velocity);
      row.push_back({"pressure", units_.pressure() * here.pressure});
      row.push_back({"density", units_.density * here.density});
      for (std::size_t i = 0; i < here.fraction.size(); ++i)
        row.push_back({fmt::format("fraction_{}", i + 1), here.fraction[i]});
      rows.push_back(std::move(row));
    }
    for (const std::string& name : flow.scalar_names()) {
      const std::vector<double> values = measure::interpolate(flow, flow.scalar(name), positions_);
      for (std::size_t k = 0; k < rows.size(); ++k) rows[k].push_back({name, values[k]});
    }
    table_.write_rows(flow, rows);
  }

 private:
  csv_series table_;
  std::vector<point> positions_;
  scales units_;
};

}  // namespace meniscus
