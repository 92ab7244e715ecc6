#pragma once
/// A flow that runs in stages, each until its figures have settled, and adds a row to a table for each.

#include <meniscus/measure/interfaces.hpp>
#include <meniscus/measure/pore_space.hpp>
#include <meniscus/measure/settling.hpp>
#include <meniscus/rock/numerics.hpp>
#include <meniscus/rock/result.hpp>
#include <meniscus/rock/throats.hpp>
#include <meniscus/simulation/any_simulation.hpp>

namespace meniscus::rock {

class job;

/// Where a job keeps its state, so that it outlasts a kill. `kept_in` of rock/checkpoints.hpp makes one.
struct keeper {
  std::function<void(job&)> resume = {}, save = {};
  std::int64_t interval = 5000;  ///< The steps between two saves. The end of a stage is saved too.
};

struct settings {
  /// A stage has settled when no figure has more than this still to come. One that fluctuates is averaged,
  /// until its means agree within twenty times that. The default is that of the job.
  std::optional<double> tolerance = std::nullopt;
  std::int64_t stage_steps = 100'000;  ///< A stage that has not settled is cut short after so many.
  options run = {};                    ///< Threads, ranks and warnings.
  keeper checkpoints = {};
  std::function<void(const job&)> after_stage = {};  ///< It sees the flow as that stage has left it.
};

/// Gives the simulation of a job.
using flow_maker = std::function<any_simulation(const domain&, const mixture&)>;

/// Its flow is in lattice units. All ranks must make the same calls.
class job {
 public:
  static constexpr std::int64_t interval = 500;       ///< The steps between two looks at the flow.
  static constexpr std::int64_t short_interval = 50;  ///< And between two touches, for a job that needs them.
  /// The variables that a checkpoint must hold, by name.
  using memory = std::map<std::string, std::variant<double*, std::vector<double>*>>;

  job(const job&) = delete;
  job& operator=(const job&) = delete;
  virtual ~job() = default;

  any_simulation& flow() { return flow_; }
  const any_simulation& flow() const { return flow_; }
  const core& sample() const { return sample_; }
  /// From the lattice to the user's units.
  const scales& units() const { return units_; }

  /// What each stage asks for, such as a pressure.
  const std::vector<double>& plan() const { return plan_; }
  std::size_t stages_done() const { return std::size_t(stage_); }
  bool is_done() const { return stages_done() >= plan_.size(); }
  /// Whether the stage that has ended last had settled.
  bool has_settled() const { return has_settled_; }
  double most_steps() const { return stage_steps_ * double(plan_.size()); }

  virtual result found() const {
    result all{columns_,           {}, sample_.own_porosity(), sample_.isolated.count, throats_.all,
               throats_.unresolved};
    for (std::size_t first = 0; first + columns_.size() <= cells_.size(); first += columns_.size())
      all.rows.emplace_back(&cells_[first], &cells_[first] + columns_.size());
    return all;
  }

  /// Runs the stages that are left, unless one of the `observers` ends the run.
  template <observer_of<any_simulation>... Observers>
  result run(Observers&&... observers) {
    const keeper& store = settings_.checkpoints;
    if (store.resume && !std::exchange(has_resumed_, true)) store.resume(*this);
    const auto go_on = [&, first = flow_.steps_done()] {
      const std::int64_t step = flow_.steps_done();
      const bool has_ended = attend();
      // Off the pace, another observer has ended the run.
      const bool is_due = has_ended || step % pace() != 0 || step % store.interval < pace();
      if (store.save && step > first && is_due) store.save(*this);
      return !is_done();
    };
    flow_.run(until_steady{}.most_steps, every(pace(), go_on), observers...);
    return found();
  }

  /// The steps between two calls of `attend`.
  virtual std::int64_t pace() const { return interval; }

  /// For a loop of your own: call it at each multiple of the `pace`. Tells whether a stage has ended.
  bool attend() {
    const auto step = double(flow_.steps_done());
    if (is_done() || flow_.steps_done() % pace() != 0 || std::exchange(seen_at_, step) == step) return false;
    if (step > 0) touch();
    if (flow_.steps_done() % interval != 0) return false;
    const std::vector<double> now = figures();
    samples_.insert(samples_.end(), now.begin(), now.end());
    const measure::settling_rule rule{tolerance(), (has_menisci() ? 20 : 1) * tolerance(),
                                      slowest_time() / interval};
    std::vector<measure::settling> trends;
    for (std::size_t k = 0; k < now.size(); ++k) {
      std::vector<double> series;
      for (std::size_t at = k; at < samples_.size(); at += now.size()) series.push_back(samples_[at]);
      trends.push_back(measure::settling_of(series, rule));
    }
    const bool is_cut = step - began_ >= stage_steps_;
    if (!is_cut && step > 0 && steer(trends)) return calm_ = 0, false;
    calm_ = std::ranges::all_of(trends, &measure::settling::has_settled) ? calm_ + 1 : 0;
    if (calm_ < 2 && !is_cut) return false;

    has_settled_ = calm_ >= 2;
    std::vector<double> row = row_of(trends);
    if (!row.empty()) row.insert(row.end(), {step, has_settled_ ? 1.0 : 0.0});
    cells_.insert(cells_.end(), row.begin(), row.end());
    ++stage_, calm_ = 0, began_ = step, samples_.clear();
    if (settings_.after_stage) settings_.after_stage(*this);
    if (!is_done()) begin();
    return true;
  }

  virtual memory kept() {
    return {{"table", &cells_}, {"figures", &samples_},   {"calm_looks", &calm_},
            {"stage", &stage_}, {"stage_began", &began_}, {"seen_at", &seen_at_}};
  }
  /// What the table depends on beside the flow's own parameters.
  virtual std::vector<double> description() const {
    std::vector<double> all = plan_;
    all.insert(all.end(), {tolerance(), stage_steps_, units_.length, units_.pressure()});
    return all;
  }
  /// Call when the `kept` variables have come back from a checkpoint, and before its state does.
  void recall() {
    if (!(stage_ >= 0 && stage_ <= double(plan_.size())) || cells_.size() % columns_.size() != 0)
      detail::refuse("the checkpoint is at stage {} of a job, but this one has {}; repeat its stages",
                     stage_ + 1, plan_.size());
    set_conditions();
  }

 protected:
  /// The table has the `columns`, and then "step" and "converged".
  job(core ready, const numerics& lattice, const flow_maker& make, std::vector<double> plan,
      std::vector<std::string> columns, settings chosen)
      : sample_(std::move(ready)),
        units_(lattice.units),
        plan_(checked(std::move(plan), chosen)),
        columns_(std::move(columns)),
        settings_(std::move(chosen)),
        stage_steps_(interval * std::ceil(double(settings_.stage_steps) / interval)),
        flow_(make(sample_.geometry, lattice.fluids)) {
    columns_.insert(columns_.end(), {"step", "converged"});
    flow_.fill(wetting, everywhere);
  }

  /// What the present stage asks for; when all are done, the last.
  double target() const { return plan_[std::min(stages_done(), plan_.size() - 1)]; }

  /// After a jump of the figures.
  void forget_figures() { samples_.clear(); }

  /// For a job with interfaces.
  void count_throats() { throats_ = rock::count_throats(flow_, sample_); }
  static std::vector<std::string> with_shape(std::vector<std::string> columns) {
    columns.insert(columns.end(), {"area_12", "trapped_clusters_1", "trapped_saturation_1",
                                   "trapped_clusters_2", "trapped_saturation_2", "euler_number_1"});
    return columns;
  }
  std::vector<double> with_shape_now(std::vector<double> row) const {
    const double pores = measure::porosity(flow_),
                 reservoirs = (sample_.laid.before + sample_.laid.behind) / sample_.length();
    row.push_back(units_.area() * measure::interface_area(flow_, non_wetting, wetting));
    for (const auto& [fluid, source] :
         {std::pair{non_wetting, sample_.entrance()}, {wetting, sample_.exit()}}) {
      const measure::trapped_phase own = measure::trapped(
          flow_, fluid, sample_.axis, sample_.laid.is_periodic ? std::nullopt : std::optional(source));
      row.insert(row.end(), {double(own.clusters), own.saturation * pores / (pores - reservoirs)});
    }
    row.push_back(double(measure::euler_number(flow_, non_wetting)));
    return row;
  }

 private:
  virtual double usual_tolerance() const { return 1e-3; }
  double tolerance() const { return settings_.tolerance.value_or(usual_tolerance()); }
  /// Their jumps make the figures fluctuate.
  virtual bool has_menisci() const { return true; }
  /// Gives the faces the conditions of the present stage.
  virtual void set_conditions() {}
  /// Starts each stage but the first.
  virtual void begin() { set_conditions(); }
  /// Is called at the `pace`.
  virtual void touch() {}
  /// Those that must settle.
  virtual std::vector<double> figures() const = 0;
  /// The steps in which the drive of this stage would change a figure by 1, if nothing held against it.
  virtual double slowest_time() const { return 0; }
  /// May change the flow or its drive, and tells whether it has. The stage then goes on.
  virtual bool steer(const std::vector<measure::settling>& /*trends*/) { return false; }
  /// Ends the stage. Without a row, it is not listed.
  virtual std::vector<double> row_of(const std::vector<measure::settling>& trends) = 0;

  static std::vector<double> checked(std::vector<double> plan, const settings& chosen) {
    if (plan.empty()) detail::refuse("the job has no stage; give at least one value");
    for (const double value : plan) detail::require_finite("the value of a stage", value);
    if (chosen.tolerance) detail::require_positive("the tolerance", *chosen.tolerance);
    detail::require_positive("the most steps of a stage", double(chosen.stage_steps));
    detail::require_positive("the steps between two checkpoints", double(chosen.checkpoints.interval));
    return plan;
  }

  core sample_;
  scales units_;
  std::vector<double> plan_;
  std::vector<std::string> columns_;
  settings settings_;
  double stage_steps_;
  any_simulation flow_;
  throat_count throats_;
  std::vector<double> cells_;    ///< The rows of the table.
  std::vector<double> samples_;  ///< The figures at each look of this stage.
  double stage_ = 0, calm_ = 0, began_ = 0, seen_at_ = -1;
  bool has_settled_ = false, has_resumed_ = false;
};

/// Makes flows of this model.
inline flow_maker flows_of(std::shared_ptr<const scheme> model, const options& chosen) {
  return [model = std::move(model), chosen](const domain& geometry, const mixture& fluids) {
    return any_simulation(model, geometry, fluids, chosen);
  };
}

inline core core_of(const sample& rock, const layout& laid, const settings& chosen) {
  const communicator alone;
  return {laid_out(rock, laid), rock.axis, laid, chosen.run.ranks ? *chosen.run.ranks : alone};
}

}  // namespace meniscus::rock
