#include "app.hpp"

#include <csignal>
#include <meniscus/core/memory.hpp>
#include <meniscus/io/files.hpp>

#include "signals.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace apps {
namespace {

using namespace meniscus;
using catalogue::composition, catalogue::model_names;
using detail::refuse;

std::vector<option> all_options(const description& about) {
  std::vector<option> options = about.options;
  const std::vector<std::string> cases = case_names(about.name);
  if (!cases.empty())
    options.push_back({"case", "A parameter set, which other options override; see below", takes::word});
  options.insert(
      options.end(),
      {{"model", fmt::format("One of {}; default {}", listed(model_names()), about.model), takes::word},
       {"size", "Cells along each axis; three numbers make the run 3D", takes::integers},
       {"density", "One for each phase, or one for all", takes::numbers, quantity::density},
       {"viscosity", "Kinematic; one for each phase, or one for all", takes::numbers, quantity::viscosity},
       {"tension", "One for each pair of phases: 12, 13, ..., 23, ...; or one for all", takes::numbers,
        quantity::tension},
       {"width", "W in the interface profile (1 + tanh(2x/W)) / 2"},
       {"mobility", "That of the model's own transport equation"},
       {"gravity", "Acceleration downwards, along the last axis", takes::number, quantity::acceleration},
       {"as-published", "The scheme of the model's paper, without our corrections", takes::nothing},
       {"collision", fmt::format("One of {}; default the model's own", listed(catalogue::collision_names())),
        takes::word},
       {"policy", "Further policies of the model to swap in, such as stress or frozen", takes::words},
       {"lattice", "Such as d2q9, d3q19 or d3q27", takes::word},
       {"precision", "single or double; default double", takes::word},
       {"set", "KEY=VALUE[,VALUE...]: one of the model's own coefficients", takes::words},
       {"steps", "Stop at this step, and not at steady state or the case's end", takes::integer},
       {"threads", "Default OMP_NUM_THREADS, or one a core", takes::integer},
       {"ranks", "MPI ranks; ./run starts that many on this machine", takes::integer},
       {"config", "A TOML file with these options' names as keys; it may be in SI units", takes::file},
       {"out", fmt::format("The folder for all output; default out/{}", about.name), takes::folder},
       {"overwrite", "Replace an earlier run in --out; without this it is moved to earlier-N",
        takes::nothing},
       {"write-every", "Steps between VTK files and pictures; first and last are always written",
        takes::integer},
       {"sample-every", "Steps between the rows of series.csv", takes::integer},
       {"checkpoint-every", "Steps between checkpoints; the last is always written", takes::integer},
       {"restart", "Go on from this checkpoint; repeat the other options of its run", takes::file},
       {"allow-changes", "Restart with other fluids, forces, boundary values or options of the case",
        takes::nothing}});
  return options;
}

}  // namespace

domain drop_in_box::geometry() const {
  return is_axisymmetric() ? domain{bounds}.make_axisymmetric() : domain{bounds};
}

domain drop_in_box::halved(int axis) const {
  cell_index size = bounds.size();
  if (size[axis] % 2 != 0)
    refuse("a box of {} has no half along {}; make that size even", bounds.name(), "xyz"[axis]);
  size[axis] /= 2;
  domain half{bounds.dimensions() == 2 ? box(size[0], size[1]) : box(size[0], size[1], size[2])};
  half.set_both(axis, symmetry{});
  return half;
}

app::app(const description& about, const source& command_line)
    : settings(all_options(about)), about_(about), command_line_(command_line), name_(about.name) {
  add(command_line);
  if (has("config")) {
    config_ = read_toml(word("config", ""));
    if (config_.values.empty())
      warn(fmt::format("{} sets nothing, so the run takes the defaults", config_.file));
    add(config_);
  }
  add_case(about);
  const warning_handler warner = [this](const std::string& text) { warn(text); };
  warn_of_decimal_commas(warner);

  if (about.own_model != nullptr) own_model_ = about.own_model();
  model_.emplace(has("model") && !own_model_ ? choice("model", model_names())
                                             : word("model", default_model()));
  derive_units_for_all_phases([this](const physical_flow& flow) { return choose_time_step(flow); }, warner);
  add_defaults(defaults_for(*model_, name_));

  folder_ = word("out", "out/" + name_);
  overwrites_ = has("overwrite") && flag("overwrite");
  if (find("steps")) steps_ = integer("steps", 0, 0);
  if (has("write-every")) write_every_ = integer("write-every", 0, 1);
  if (has("sample-every")) sample_every_ = integer("sample-every", 0, 1);
  check_ranks(*this);
  restarts_ = {*this, std::filesystem::path(folder_) / "checkpoint.h5", name_ + " --model " + model_->name()};
}

void app::add_case(const description& about) {
  if (!has("case") && about.default_case.empty()) return;
  const std::string name = has("case") ? choice("case", case_names(name_)) : word("case", about.default_case);
  source values = read_case(name_, name);
  if (has("model") && values.values.contains("model") &&
      values.word("model") != choice("model", model_names()))
    std::erase_if(values.values, [&](const auto& entry) {
      const std::string& key = entry.first;
      const bool foreign = key == "mobility" || key == "pe" || key == "policy" || key.starts_with("set.");
      if (foreign && !has(key))
        warn(fmt::format("the {} of the case {} is left out: it belongs to the {} model", key, name,
                         values.word("model")));
      return foreign;
    });
  add(std::move(values));
}

void app::require_room_for(const box& bounds) const {
  constexpr double start_bytes = 4 * sizeof(double);  // In a cell: two fractions and a velocity in 2D.
  const double needed = static_cast<double>(bounds.cells()) * start_bytes / ranks_->size();
  if (const auto shortage = detail::find_memory_shortage(needed, *ranks_))
    refuse("a box of {} needs more than {:.3g} GB of memory{}, but {} {:.3g} GB; choose a smaller size",
           bounds.name(), shortage->needed / 1e9, shortage->for_whom(), shortage->limited_by(),
           shortage->limit / 1e9);
}

std::string app::default_model() {
  if (own_model_ || has("model")) return about_.model;
  // A run keeps the model that it has begun with.
  const std::string begun = has("restart") ? restarts::model_in(word("restart", "")) : "";
  if (std::ranges::count(model_names(), begun) > 0) return begun;
  if (const std::string suited = about_.model_for ? about_.model_for(*this) : ""; !suited.empty())
    return suited;
  if (about_.original_model.empty()) return about_.model;
  if (has("pe") || (has("as-published") && flag("as-published"))) return about_.original_model;
  // These mean something else in each model, and a stored file must keep its meaning.
  for (const auto& [key, words] : config_.values)
    if (key == "mobility" || key == "policy" || key.starts_with("set.")) {
      warn(fmt::format(
          "{} is taken for that of the {} model, so the run has that model; name a model in the file",
          config_.name_of(key), about_.original_model));
      return about_.original_model;
    }
  return about_.model;
}

std::unique_ptr<app> app::branch(const std::string& option, const std::string& value) {
  source changed = command_line_;
  const std::filesystem::path own = folder() / value;
  changed.values[option] = {value}, changed.values["out"] = {own.string()};
  if (has("restart") && std::filesystem::exists(own / "checkpoint.h5"))
    changed.values["restart"] = {(own / "checkpoint.h5").string()};
  else
    changed.values.erase("restart");
  return std::make_unique<app>(about_, changed);
}

bool app::is_axisymmetric() {
  const bool is_offered = std::ranges::count(about_.options, axisymmetric_option.name, &option::name) > 0;
  return about_.is_axisymmetric || (is_offered && flag(axisymmetric_option.name));
}

box app::size(const box& fallback) {
  const auto n = integers("size", {fallback.size().begin(), fallback.size().begin() + fallback.dimensions()},
                          1, box::longest_side);
  if (n.size() != 2 && n.size() != 3) refuse("size has {} value(s); give NX NY, or NX NY NZ", n.size());
  if (n.size() == 3 && is_axisymmetric())
    refuse("size has 3 values, but the run is axisymmetric; give the radius and the height");
  return n.size() == 2 ? box(int(n[0]), int(n[1])) : box(int(n[0]), int(n[1]), int(n[2]));
}

drop_in_box app::central_drop(const proportions& usual) {
  const double sides = is_axisymmetric() ? 1 : 2, wide = usual.wide * sides / 2;
  double radius = positive("radius", usual.radius);
  const auto cells = [&](double radii) {
    return int(std::clamp(std::ceil(radii * radius), 1.0, 1.0 * box::longest_side));
  };
  const box bounds = size({cells(wide), cells(usual.high)});
  const int narrowest = *std::min_element(bounds.size().begin(), bounds.size().begin() + bounds.vertical());
  const int height = bounds.size(bounds.vertical());
  radius = positive("radius", std::min(narrowest / wide, height / usual.high));
  if (sides * radius >= narrowest || 2 * radius >= height)
    refuse("a drop of radius {} does not fit into a box of {}; lower the radius or raise the size", radius,
           bounds.name());
  point centre = bounds.centre();
  if (is_axisymmetric()) centre[0] = 0;
  return {bounds, {centre, radius}};
}

mixture app::fluids(int phases, const suggestion& suggested) {
  const int least = phases;
  phases = phases_for(has("density") ? numbers("density", {}).size() : 0, numbers("viscosity", {}).size(),
                      numbers("tension", {}).size(), least);
  if (phases < least)
    refuse("density has {} value(s); {} needs one for each of at least {} phases", phases, name_, least);

  source defaults = defaults_for(*model_, phases);
  // These are no source, since an option such as --ca would exclude them and yet needs their ratios.
  const auto usual = [&](const std::string& name, const std::vector<double>& wish) {
    const std::vector<double> own = defaults.numbers(name);
    defaults.values.erase(name);
    const std::vector<double> given = numbers(name, wish.size() == own.size() ? wish : own);
    return given.size() == 1 ? std::vector(own.size(), given[0]) : given;
  };
  mixture result{usual("density", suggested.density), usual("viscosity", suggested.viscosity),
                 usual("tension", suggested.tension)};
  add_defaults(std::move(defaults));
  result.interface_width = positive("width", result.interface_width);
  if (find("mobility")) result.mobility = positive("mobility", 0);
  result.validate();
  return result;
}

void app::prefer_collision(const std::string& name, coefficient_map values) {
  if (find("collision") || flag("as-published")) return;
  preferred_collision_ = name, preferred_coefficients_ = std::move(values);
}

unit_converter app::choose_time_step(const physical_flow& flow) {
  flow.fluids.validate();
  const stable_ranges range =
      (own_model_ ? own_model_ : catalogue::load(choose_composition(size({1, 1}), flow.fluids.phases())))
          ->about()
          .stable_range;
  const lattice_limits accurate = range.accurate(flow.fluids),
                       stable = stable_ranges{range.alike, range.unlike}.accurate(flow.fluids);
  // A run that has begun with the step of other limits keeps it.
  if (const auto stored = has("restart") ? restarts::first_viscosity_in(word("restart", "")) : std::nullopt)
    for (const lattice_limits& limits : {lattice_limits{}, stable}) try {
        const unit_converter units = choose_units(flow, limits);
        if (std::abs(units.to_lattice(quantity::viscosity, flow.fluids.viscosity[0]) / *stored - 1) < 1e-12)
          return units;
      } catch (const input_error&) {  // Then it has not begun with that step.
      }
  // If no stable step is accurate, the shortest comes nearest, and the simulation warns of it.
  const detail::mixture_extremes found(flow.fluids.completed());
  const double shortest = stable.min_viscosity * flow.cell_size * flow.cell_size / found.least_viscosity;
  lattice_limits limits = accurate;
  limits.max_capillary_speed = std::clamp(found.most_capillary_speed * shortest / flow.cell_size,
                                          accurate.max_capillary_speed, stable.max_capillary_speed);
  return choose_units(flow, limits);
}

composition app::choose_composition(const box& bounds, int phases) {
  const composition chosen =
      model_->compose({.dimensions = bounds.dimensions(),
                       .phases = phases,
                       .is_axisymmetric = is_axisymmetric(),
                       .as_published = flag("as-published"),
                       .lattice = choice("lattice", model_->lattices(bounds.dimensions())),
                       .precision = choice("precision", catalogue::precision_names()),
                       .collision = find("collision") ? choice("collision", catalogue::collision_names())
                                                      : preferred_collision_,
                       .policies = words("policy"),
                       .extras = about_.extras});
  require_room_for(bounds);
  return chosen;
}

any_simulation app::simulate(const domain& geometry, const mixture& fluids, options choices) {
  geometry.validate();
  fluids.validate();
  const composition chosen =
      own_model_ ? composition{name_} : choose_composition(geometry.bounds(), fluids.phases());
  if (find("gravity")) choices.gravity = -not_negative("gravity", 0) * geometry.bounds().up();
  if (has("threads")) choices.threads = static_cast<int>(integer("threads", 0, 1, 1024));
  choices.coefficients.merge(preferred_coefficients_);
  for (const auto& [key, values] : coefficients()) choices.coefficients[key] = values;
  choices.ranks = ranks_;
  choices.warn = [this](const std::string& text) { warn(text); };
  refuse_unread();
  require_writable(folder_, *ranks_);
  detail::on_first_rank(*ranks_, [&] {
    if (!output_) output_.emplace(folder_, overwrites_, choices.warn);
  });

  record("density", fluids.density);
  record("viscosity", fluids.viscosity);
  record("width", fluids.interface_width);
  record("composition", chosen.type);
  record("gravity", norm(choices.gravity));
  return {own_model_ ? own_model_ : catalogue::load(chosen, *ranks_), geometry, fluids, choices};
}

void app::warn(const std::string& text) const {
  if (ranks_->rank() == 0) print_warning(text);
}

void app::say(const std::string& text) const {
  if (ranks_->rank() != 0) return;
  fmt::print("{}", text);
  std::fflush(stdout);
}

int main(int argc, const char* const* argv, const description& about, void (*problem)(app&)) {
  // A write beyond `ulimit -f` then fails like one to a full disk, and does not kill the program.
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
  // The large fields of one output then go back to the system, and do not add to the memory of the next.
  mallopt(M_MMAP_THRESHOLD, 8 << 20), mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
  try {
    ranks();  // From here on, the first rank speaks for all.
    const std::vector<std::string> cases = case_names(about.name);
    const std::string footer =
        (cases.empty() ? "" : fmt::format("Cases: {}.\n", listed(cases))) +
        "Values are in lattice units. One that is left out gets a default that suits the model.";
    if (const auto command_line = read_command_line(argc, argv, about.summary, all_options(about), footer)) {
      app run(about, *command_line);
      try {
        problem(run);
      } catch (const std::bad_alloc&) {
        if (!run.has_written()) throw;
        throw file_error(
            "the memory is full, so the output ends early; choose a smaller size, or more memory");
      }
    }
    return stopping_signal() == 0 ? 0 : 128 + stopping_signal();
  } catch (const input_error& failure) {
    return report(failure.what(), 2);
  } catch (const std::bad_alloc&) {
    return report("the memory is full; choose a smaller size, or --precision single", 2);
  } catch (const divergence_error& failure) {
    return report(failure.what(), 3);
  } catch (const file_error& failure) {
    return report(failure.what(), 4);
  } catch (const std::exception& failure) {
    return report(failure.what(), 1);
  }
}

}  // namespace apps
