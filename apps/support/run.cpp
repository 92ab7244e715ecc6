// The run of an app: its loop, its series, its files and its summary.
#include <meniscus/io/csv.hpp>
#include <meniscus/io/png.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/io/zlib.hpp>
#include <meniscus/measure/totals.hpp>
#include <numeric>

#include "app.hpp"
#include "signals.hpp"

namespace apps {
namespace {

using namespace meniscus;

/// An interval that leaves only the first and the last step.
constexpr std::int64_t never = until_steady{}.most_steps;

std::vector<double> volumes_of(const flow_view& flow) {
  std::vector<double> volumes;
  for (int number = 1; number <= flow.fluids().phases(); ++number)
    volumes.push_back(measure::volume(flow, phase{number}));
  return volumes;
}

/// The largest change of a phase over its volume at the start; for an absent phase, over that of all.
double mass_drift(const std::vector<double>& start, const std::vector<double>& now) {
  const double whole = std::accumulate(start.begin(), start.end(), 0.0);
  double drift = 0;
  for (std::size_t i = 0; i < start.size(); ++i)
    drift = std::max(drift, std::abs(now[i] - start[i]) / (start[i] >= 1 ? start[i] : whole));
  return drift;
}

bool is_closed(const domain& geometry) {
  for (int axis = 0; axis < geometry.bounds().dimensions(); ++axis)
    for (const bool high : {false, true})
      if (const surface& side = geometry.at(face_of(axis, high));
          std::holds_alternative<inlet>(side) || std::holds_alternative<outlet>(side))
        return false;
  return true;
}

/// 1, 2 or 5 times a power of ten: about 40 rows for the run, but so few that sampling costs little.
std::int64_t round_interval(std::int64_t steps) {
  for (std::int64_t power = 100;; power *= 10)
    for (const std::int64_t digit : {2, 5, 10})
      if (digit * power >= steps / 50) return digit * power;
}

/// Drops what is not a number, and turns the rest into SI if there are `units`.
void make_presentable(figures& found, const std::optional<unit_converter>& units) {
  for (figure& row : found)
    for (std::optional<double>* value : {&row.measured, &row.expected}) {
      if (*value && !detail::is_finite(**value)) value->reset();
      if (*value && units && row.unit) **value *= std::pow(units->to_si(*row.unit, 1.0), row.power);
    }
}

}  // namespace

std::vector<face> mirrors_of(const flow_view& flow) {
  std::vector<face> mirrors;
  for (int side = 0; side < 2 * flow.bounds().dimensions(); ++side)
    if (flow.geometry().is<symmetry>(face(side))) mirrors.push_back(face(side));
  return mirrors;
}

double largest(const flow_view& flow, const field<>& values) {
  double most = values.values().front();
  for (const double value : values.values())
    if (value > most) [[unlikely]]
      most = value;
  return detail::maximum_over(flow.ranks(), most);
}

field<> squares_of(const field<point>& vectors) {
  field<> squares(vectors.part());
  std::ranges::transform(vectors.values(), squares.values().begin(),
                         [](const point& each) { return dot(each, each); });
  return squares;
}

double mean(const flow_view& flow, const field<>& values) {
  return measure::total(flow, values) / static_cast<double>(flow.bounds().cells());
}

void app::run(any_simulation& flow, const ending& end, const std::function<void(figures&)>& measure) {
  if (!steps_ && !(end.steps < 1e15))
    detail::refuse("this case ends at step {:.3g}, which no run reaches; give --steps", end.steps);
  const std::int64_t last = steps_ ? *steps_ : std::llround(end.steps);
  const bool steady = end.steady && !steps_;
  restarts_.describe(about_.options, parameters());
  // Measuring starts the model, which may still refuse.
  const std::vector<double> volumes = restarts_.resume(flow, volumes_of(flow));
  if (steps_ && last < flow.steps_done())
    detail::refuse("--steps is {}, but the run is at step {} already; it counts from step 0", last,
                   flow.steps_done());

  const std::filesystem::path folder = folder_, summary = folder / "results.json";
  detail::on_first_rank(*ranks_, [&] { output_->make_room(restarts_.source()); });
  say(fmt::format("{}: {} on {} cells, {}{} steps, {}{} thread(s)\n", name_,
                  own_model_ ? "a model of its own" : model_->name(), flow.bounds().name(),
                  steady ? "at most " : "", last,
                  ranks_->size() > 1 ? fmt::format("{} ranks of ", ranks_->size()) : "", flow.threads()));
  if (flow.steps_done() > 0) say(fmt::format("Going on from step {}.\n", flow.steps_done()));

  results& outcome = outcome_;
  outcome.coefficients = flow.coefficients();
  if (units()) outcome.units = units()->base();
  const scales si = outcome.units.value_or(scales{});
  const write_vtk fields{folder, {.units = si, .compression = quick_zlib_compression{}}};
  const write_png pictures{folder};
  write_fields_ = [&] { fields(flow), pictures(flow); };
  csv_series series{folder / "series.csv"};
  std::string failure;

  // The step at which a signal cuts a run has no row of its own, neither before the restart nor after it.
  const auto is_cut = [&, first = flow.steps_done()] {
    const bool goes_on = restarts_.source() && flow.steps_done() == first && first < last &&
                         ranks_->rank() == 0 && std::filesystem::exists(folder / "series.csv");
    return detail::notes_of(flow).is_passing &&
           detail::maximum_over(*ranks_, goes_on || stopping_signal() != 0 ? 1 : 0) > 0;
  };
  const auto sample = [&] {
    figures found;
    failure.clear();
    try {
      measure(found);
    } catch (const measurement_error& cause) {
      failure = cause.what();
    }
    if (is_closed(flow.geometry()) && !end.refills)
      found.push_back({"mass_drift", mass_drift(volumes, volumes_of(flow)), 0});
    found.push_back({"max_speed", measure::max_speed(flow), std::nullopt, quantity::velocity});
    make_presentable(found, units());
    std::vector<csv_series::entry> row{{"time", static_cast<double>(flow.steps_done()) * si.time}};
    for (const figure& entry : found) row.push_back({entry.name, entry.measured});
    if (!is_cut()) {
      const detail::look_scope lasting(detail::notes_of(flow), false);
      series.write(flow, row);
    }
    outcome.update(std::move(found));
  };
  const auto commit = [&] {
    if (std::exchange(has_written_, true)) return;
    detail::on_first_rank(*ranks_, [&] {
      if (const auto earlier = output_->commit())
        say(fmt::format("The earlier run is now in {}\n", earlier->string()));
    });
  };
  const auto advance = [&](const auto& goal) {
    // The checkpoint comes before the output, in case a scheduler leaves little time.
    return flow.run(
        goal,
        every(coupling_interval_,
              [&] {
                if (coupling_ && flow.steps_done() % coupling_interval_ == 0) coupling_();
              }),
        stop_on_signal{}, restarts_, every(write_every_.value_or(never), write_fields_),
        every(sample_every_.value_or(round_interval(last)), sample), every(never, commit),
        every(end.when && !steps_ ? end.interval : never, [&] { return !end.when || steps_ || !end.when(); }),
        progress_bar{});
  };
  const std::int64_t left = std::max<std::int64_t>(last - flow.steps_done(), 0);
  if (!steady)
    advance(left);
  else if (!advance(until_steady{*end.steady, left}) && stopping_signal() == 0)
    say(fmt::format("Still changing by more than {:g} a step; --steps runs longer.\n", *end.steady));
  if (!failure.empty()) warn("some figures are missing at the last step: " + failure);

  record("threads", std::int64_t{flow.threads()});
  if (flow.fluids().mobility) record("mobility", *flow.fluids().mobility);
  record("tension", flow.fluids().tension);
  outcome.parameters = parameters();
  outcome.steps = flow.steps_done();
  outcome.mlups = flow.mlups();
  outcome.fluid_mlups = outcome.mlups * measure::porosity(flow);
  detail::on_first_rank(*ranks_, [&] { detail::replace_file(summary, {outcome.json()}); });
  say(fmt::format("{}{} steps at {:.1f} MLUPS. The output is in {}, and the picture is {}\n", outcome.table(),
                  outcome.steps, outcome.mlups, folder.string(), pictures.file(outcome.steps).string()));
  if (stopping_signal() != 0) say(fmt::format("A signal has ended the run early. {}\n", restarts_.advice()));
}

void app::summarise(const std::vector<std::unique_ptr<app>>& branches, figures found) {
  outcome_ = branches.back()->outcome_;
  outcome_.found = std::move(found);
  for (const auto& [name, value] : parameters()) outcome_.parameters[name] = value;
  outcome_.steps = 0;
  for (const std::unique_ptr<app>& each : branches) outcome_.steps += each->outcome_.steps;
  detail::on_first_rank(*ranks_, [&] { detail::replace_file(folder() / "results.json", {outcome_.json()}); });
  say(fmt::format("{}The summary is in {}\n", outcome_.table(), folder_));
}

}  // namespace apps
