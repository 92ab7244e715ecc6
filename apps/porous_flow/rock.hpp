#pragma once
/// What the jobs of porous_flow share: the sample, the test of convergence, and the table of a job in stages.

#include <meniscus/geometry/isolated_pores.hpp>
#include <meniscus/measure/measure.hpp>

#include "../support/plot.hpp"
#include "../support/sample_file.hpp"
#include "../support/signals.hpp"

namespace rock {

using namespace meniscus;
using apps::pure;

/// The solid in its box, with mirrors on all faces.
struct sample {
  domain geometry;
  int axis;            ///< Of the flow.
  int reservoirs = 0;  ///< Their layers at each end.
  double porosity = 1;
  bool leads_through = true;
  apps::figures isolated = {};

  double length() const { return geometry.bounds().size(axis); }

  /// The share of the pores that a phase fills. A meniscus is pinned half an interface width inside the mouth
  /// of a pore, so those layers are left out with the reservoirs, unless the sample is hardly longer.
  double saturation(const flow_view& flow, phase fluid) const {
    const double width = flow.fluids().interface_width;
    const double margin =
        reservoirs + (reservoirs > 0 && length() - 2 * reservoirs > 2 * width ? std::round(width / 2) : 0);
    field<> filled = flow.fraction(fluid), open(flow.part());
    const field<label> solid = flow.solid();
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      open[cell] =
          solid[cell] == fluid_label && cell[axis] >= margin && cell[axis] < length() - margin ? 1 : 0;
      filled[cell] *= open[cell];
    });
    return measure::total(flow, filled) / measure::total(flow, open);
  }

  face entrance() const { return face_of(axis, false); }
  face exit() const { return face_of(axis, true); }
};

/// The walls of `--angle`, which is through phase 1 against phase 2.
inline std::vector<wall> wetting_skins(apps::app& setup, const mixture& fluids) {
  if (setup.has("angles")) return {wall{.contact_angle_at = [](const point&) { return 90; }}};
  std::vector<wall> skins;
  for (const double angle : setup.numbers("angle", {135}))
    skins.push_back({.contact_angle = contact_angles(fluids, phase{1}, phase{2}, angle)});
  return skins;
}

struct layout {
  bool is_periodic = false;     ///< Along the flow; a scan is mirrored for that.
  bool fills_isolated = false;  ///< The pores that do not lead through become solid.
  int reservoirs = 0;           ///< The default of `--reservoirs`.
};

/// The value of an option in the checkpoint of `--restart`; empty without one.
inline std::optional<double> begun_with(apps::app& setup, const std::string& name) {
  return setup.has("restart") ? apps::restarts::option_in(setup.word("restart", ""), name) : std::nullopt;
}

/// An interface on an open face meets it at a right angle, and so cannot enter a pore that begins there. A
/// run that is continued keeps the reservoirs that it has begun with.
inline int usual_reservoirs(apps::app& setup, const mixture& fluids) {
  const std::optional<double> stored = begun_with(setup, "reservoirs");
  return int(
      std::clamp(stored.value_or(std::ceil(3 * fluids.interface_width)), 0.0, 1.0 * box::longest_side));
}

inline sample sample_of(apps::app& setup, const std::vector<wall>& skins, const layout& laid) {
  const int axis = setup.choice("axis", {"x", "y", "z"})[0] - 'x';
  const auto balls = [&] {
    if (skins.size() > 1 || skins[0].contact_angle_at)
      throw input_error("the lattice of balls is one solid; give one --angle");
    domain pack{setup.size({192, 96})};
    pack.add(implicit_shape{[](const point& at) {
               const double x = std::remainder(at[0], 48), y = std::remainder(at[1], 48),
                            z = std::remainder(at[2], 48);
               return std::min(std::hypot(x, y, z), std::hypot(24 - std::abs(x), 24 - std::abs(y), z)) - 11;
             }},
             skins[0]);
    return pack;
  };
  sample result{setup.has("geometry") ? apps::read_sample(setup, setup.word("geometry", ""),
                                                          {skins, axis, laid.is_periodic, laid.reservoirs})
                                      : balls(),
                axis};
  if (setup.parameters().contains("reservoirs"))
    result.reservoirs = int(setup.integer("reservoirs", laid.reservoirs, 0));
  domain& geometry = result.geometry;
  setup.require_room_for(geometry.bounds());
  for (int across = 0; across < geometry.bounds().dimensions(); ++across)
    if (across != axis || !laid.is_periodic) geometry.set_both(across, symmetry{});

  const isolated_pores found(geometry, axis, *apps::ranks());
  result.porosity = found.porosity, result.leads_through = found.through > 0;
  result.isolated = {{"isolated_pores", found.count},
                     {"isolated_porosity", double(found.cells.size()) / double(geometry.bounds().cells())}};

  if (!setup.flag("remove-isolated") && !laid.fills_isolated) return result;
  if (found.through == 0)
    detail::refuse("no path leads through the fluid along {}; check the solid labels and --axis",
                   "xyz"[axis]);
  found.fill_in(geometry);
  return result;
}

/// A job that runs in stages, each until its figures have settled, and adds a row to a table for each.
class stages {
 public:
  /// The steps between two samples. A stage has settled when, twice in a row, none of its figures has more
  /// than `--tolerance` still to come. It ends anyway at the first sample after `--stage-steps`.
  static constexpr std::int64_t interval = 1000;

  /// `columns` come first in the table. The plot shows those at the places `plotted` over the first.
  stages(apps::app& setup, std::string name, std::vector<std::string> columns,
         std::vector<std::size_t> plotted, std::size_t count)
      : setup_(setup),
        name_(std::move(name)),
        columns_(std::move(columns)),
        plotted_(std::move(plotted)),
        count_(count),
        tolerance_(setup.positive("tolerance", 1e-3)),
        most_steps_(interval *
                    std::ceil(double(setup.integer("stage-steps", 100'000, interval)) / interval)) {
    columns_.insert(columns_.end(),
                    {"area_12", "trapped_clusters_1", "trapped_saturation_1", "trapped_clusters_2",
                     "trapped_saturation_2", "euler_number_1", "step", "converged"});
    setup.keep("table", &cells_), setup.keep("figures", &samples_), setup.keep("calm_looks", &calm_);
    setup.keep("stage", &stage_), setup.keep("stage_began", &began_), setup.keep("seen_at", &seen_at_);
  }
  stages(const stages&) = delete;
  stages& operator=(const stages&) = delete;

  /// From 0; `count` when all are done.
  std::size_t present() const { return std::size_t(stage_); }
  bool are_done() const { return present() >= count_; }
  apps::ending ending() const {
    return {.steps = most_steps_ * double(count_), .when = [this] { return are_done(); }, .refills = true};
  }

  /// Call at each look, with the figures of the present stage. Tells whether that stage is over.
  bool is_over(const flow_view& flow, const std::vector<double>& figures) {
    const auto step = double(flow.steps_done());
    if (are_done() || std::exchange(seen_at_, step) == step) return false;
    samples_.insert(samples_.end(), figures.begin(), figures.end());
    double most = 0;
    for (std::size_t k = 0; k < figures.size(); ++k) {
      std::vector<double> series;
      for (std::size_t at = k; at < samples_.size(); at += figures.size()) series.push_back(samples_[at]);
      most = std::max(most, measure::still_to_come(series, 1e-4 * tolerance_));
    }
    calm_ = most <= tolerance_ ? calm_ + 1 : 0;
    return calm_ >= 2 || step - began_ >= most_steps_;
  }

  /// Ends the present stage. Unless `row` is empty, it goes into the table, with the shape of the phases.
  void finish(const flow_view& flow, const sample& rock, std::vector<double> row) {
    setup_.say(fmt::format("Stage {} of {} {} at step {}.\n", present() + 1, count_,
                           calm_ >= 2 ? "has settled" : "is cut short", flow.steps_done()));
    if (!row.empty()) {
      const auto trapped = [&](phase fluid, face source) {
        return measure::trapped(flow, fluid, rock.axis,
                                rock.geometry.is_periodic(rock.axis) ? std::nullopt : std::optional(source));
      };
      const measure::trapped_phase first = trapped(phase{1}, rock.entrance()),
                                   second = trapped(phase{2}, rock.exit());
      const double area = setup_.units() ? setup_.units()->base().area() : 1;
      row.insert(row.end(), {area * measure::interface_area(flow, phase{1}, phase{2}), double(first.clusters),
                             first.saturation, double(second.clusters), second.saturation,
                             double(measure::euler_number(flow, phase{1})), double(flow.steps_done()),
                             calm_ >= 2 ? 1.0 : 0.0});
      cells_.insert(cells_.end(), row.begin(), row.end());
    }
    ++stage_, calm_ = 0, began_ = double(flow.steps_done()), samples_.clear();
    write(flow);
  }

  void write(const flow_view& flow) const {
    apps::table all{columns_};
    for (std::size_t first = 0; first + columns_.size() <= cells_.size(); first += columns_.size())
      all.rows.emplace_back(&cells_[first], &cells_[first] + columns_.size());
    detail::on_first_rank(flow.ranks(), [&] { all.write(setup_.folder() / name_, plotted_); });
  }

  /// The figures that every such job reports.
  apps::figures progress(const flow_view& flow, const sample& rock) const {
    apps::figures found{{"stages_done", stage_, double(count_)},
                        {"porosity", measure::porosity(flow)},
                        {"saturation", rock.saturation(flow, phase{1})}};
    found.insert(found.end(), rock.isolated.begin(), rock.isolated.end());
    return found;
  }

 private:
  apps::app& setup_;
  std::string name_;
  std::vector<std::string> columns_;
  std::vector<std::size_t> plotted_;
  std::size_t count_;
  double tolerance_, most_steps_;
  std::vector<double> cells_;    ///< The rows of the table.
  std::vector<double> samples_;  ///< The figures at each look of this stage.
  double stage_ = 0, calm_ = 0, began_ = 0, seen_at_ = -1;
};

}  // namespace rock
