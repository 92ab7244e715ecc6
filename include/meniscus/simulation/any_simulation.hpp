#pragma once
/// The user's object, for a model that is picked while the program runs. `simulation<Model>` is one of these.

#include <meniscus/engine/halo.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/simulation/divergence.hpp>
#include <meniscus/simulation/steadiness.hpp>
#include <meniscus/simulation/wall_force.hpp>

namespace meniscus {

class any_simulation;
namespace detail {
inline rank_state& state_of(const any_simulation& flow);
}  // namespace detail

/// Something that gives a value for each cell: a function of the position, a `field` that covers this rank's
/// cells, or one value for all.
template <class Source, class Value>
concept cell_values = std::same_as<Source, field<Value>> || std::is_convertible_v<Source, Value> ||
    std::is_invocable_r_v<Value, const Source&, const point&>;

/// The box starts at rest and full of the last phase. Fields can be set at any time; the populations then
/// start again from equilibrium. A call that throws an `input_error` changes nothing. With several ranks, all
/// must make the same calls in the same order. One thread at a time may use a simulation, views included.
class any_simulation : public flow_view {
 public:
  any_simulation(std::shared_ptr<const scheme> model, const domain& geometry, const mixture& fluids,
                 const options& settings = {})
      : state_(std::make_unique<detail::rank_state>(std::move(model), geometry, fluids, settings)) {}

  /// Lays a phase over what is there, inside `body`, with the tanh profile of an interface round it.
  template <shape Shape>
  void fill(phase fluid, const Shape& body) {
    fluids().require(fluid);
    detail::validate_shape(body);
    const double width = fluids().interface_width;
    // Ten widths from its surface, the profile is zero to the last bit.
    const region near = overlap(part(), detail::cells_round(body, bounds(), 10 * width));
    const field<> share = sample<double>(
        "the distance to the shape",
        [&](const point& position) { return 0.5 - 0.5 * std::tanh(2 * body.distance(position) / width); },
        -1e300, 1e300, near);
    std::vector<std::pair<cell_index, point>> normals;  // Two fluids have no third to leave in a seam.
    detail::collectively(ranks(), [&] {
      for_each_cell(fluids().phases() > 2 ? near : region{}, [&](const cell_index& cell) {
        if (share[cell] * (1 - share[cell]) > 1e-9)
          normals.emplace_back(cell, detail::normal_of(body, bounds(), cell));
      });
    });
    if constexpr (std::same_as<Shape, sphere>)
      if (body.radius < width) state_->warn_of_small_drop(fluid.number);
    detail::starting_state& start = state_->editable();
    for_each_cell(near, [&, next = normals.begin()](const cell_index& cell) mutable {
      start.cover(fluid.index(), cell, share[cell],
                  next != normals.end() && next->first == cell ? next++->second : point{});
    });
  }

  /// The other phases share the rest of each cell as they did before.
  template <cell_values<double> Source>
  void set_fraction(phase fluid, const Source& source) {
    fluids().require(fluid);
    const field<> values =
        sample<double>(fmt::format("the fraction of phase {}", fluid.number), source, -0.5, 1.5);
    detail::starting_state& start = state_->editable();
    for_each_cell(part(), [&](const cell_index& cell) { start.set(fluid.index(), cell, values[cell]); });
  }

  /// Adds uniform noise of up to ±`amplitude` to a fraction. It depends on the seed and the cell alone.
  void add_noise(phase fluid, double amplitude, std::uint64_t seed = 0) {
    fluids().require(fluid);
    if (!(amplitude >= 0 && amplitude <= 0.5))
      detail::refuse("the amplitude of the noise is {}; it must be 0 to 0.5", amplitude);
    detail::starting_state& start = state_->editable();
    for_each_cell(part(), [&](const cell_index& cell) {
      const double noise = detail::noise_at(seed, fluid.number, bounds().whole().offset(cell));
      start.set(fluid.index(), cell, start.fractions[fluid.index()][cell] + amplitude * noise);
    });
  }

  /// In a Cahn-Hilliard model a drop dissolves until the fluid round it is saturated. This adds that much of
  /// the phase `drop` everywhere, for a drop of this radius, so that it keeps its size. Other models need
  /// nothing.
  void saturate(phase drop, phase around, double radius) {
    fluids().require(drop);
    fluids().require(around);
    if (drop == around) detail::refuse("a drop of phase {} needs another phase round it", drop.number);
    if (!(radius >= fluids().interface_width / 2))
      detail::refuse("the radius to saturate for is {}; it must be at least half the interface width",
                     radius);
    const std::vector<double>& solubility = state_->traits.solubility;
    if (solubility.empty()) return;
    const double shift = solubility[pair_index(drop.index(), around.index(), fluids().phases())] *
                         bounds().vertical() / radius;
    std::vector<field<>>& c = state_->editable().fractions;
    for_each_cell(part(), [&](const cell_index& cell) {
      const double moved = shift * (c[drop.index()][cell] + c[around.index()][cell]);
      c[drop.index()][cell] += moved;
      c[around.index()][cell] -= moved;
    });
  }

  template <cell_values<point> Source = point>
  void set_velocity(const Source& source) {
    field<point> values = sample<point>("the velocity", source);
    double fastest = 0;
    for (const point& u : values.values()) fastest = std::max(fastest, norm(u));
    state_->check_fastest("the largest starting speed", fastest);
    state_->editable().velocity = std::move(values);
  }

  /// The pressure that the flow carries at the start. What the free energy adds to it is not counted.
  template <cell_values<double> Source>
  void set_pressure(const Source& source) {
    field<> values = sample<double>("the pressure", source);
    state_->editable().pressure = std::move(values);
  }

  /// A force on each cell of volume, on top of gravity. It holds until it is set again, and leaves the state
  /// alone.
  template <cell_values<point> Source = point>
  void set_body_force(const Source& source) {
    state_->set_body_force(sample<point>("the body force", source));
  }

  /// Throws a `divergence_error` at most `check_interval` steps after the fields leave the physical range.
  void step(std::int64_t count = 1) {
    if (count < 0) detail::refuse("the number of steps is {}; it must be zero or positive", count);
    detail::executor& engine = state_->running();
    while (count > 0) {
      const std::int64_t chunk = std::min(count, check_interval - state_->steps % check_interval);
      const auto began = std::chrono::steady_clock::now();
      engine.step(chunk);
      seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
      state_->steps += chunk, timed_steps_ += chunk, count -= chunk;
      if (state_->steps % check_interval == 0) check();
    }
  }
  static constexpr std::int64_t check_interval = 400;

  /// Takes `count` more steps, unless an observer ends the run. An observer never sees a diverged state.
  template <observer_of<any_simulation>... Observers>
  void run(std::int64_t count, Observers&&... observers) {
    loop(count, true, observers...);
  }

  /// Tells whether the flow became steady.
  template <observer_of<any_simulation>... Observers>
  bool run(const until_steady& goal, Observers&&... observers) {
    detail::steadiness steady(goal);
    loop(goal.most_steps, goal.most_steps < until_steady{}.most_steps, steady, observers...);
    return steady.reached();
  }

  /// Million cell updates a second so far, stepping only. Solid cells count.
  double mlups() const {
    return seconds_ > 0 ? double(bounds().cells()) * double(timed_steps_) / seconds_ / 1e6 : 0;
  }
  /// The force of pressure and viscosity on a solid or on a face that is a wall. The pull of a contact line
  /// is not in it.
  point force_on(label which) const { return detail::wall_force(*state_, which); }
  point force_on(face side) const { return force_on(label_of(side)); }
  /// The model's native coefficients, as set or worked out.
  const coefficient_map& coefficients() const { return state_->used; }
  const scheme::facts& about() const { return state_->model->about(); }
  int threads() const { return state_->cells.threads; }

  /// One component of any field of the model, by its name.
  field<> named(std::string_view name, int component = 0) const {
    detail::executor& engine = state_->running();
    if (const int known = engine.graph().find(name);
        known >= 0 && (component < 0 || component >= engine.graph().fields[known].components))
      detail::refuse("the field \"{}\" has {} component(s), so none is number {}", name,
                     engine.graph().fields[known].components, component);
    if (engine.has(name) && engine.graph().fields[engine.graph().find(name)].lasts == lifetime::streamed)
      return state_->population(name, component);
    return state_->read<double>(engine, name, component);
  }

  /// Sets a given, scalar field that an extra equation reads. Starting stages see it when they next run.
  template <cell_values<double> Source>
  void set_named(std::string_view name, const Source& source) {
    state_->set_given(name, sample<double>(name, source));
  }

  const domain& geometry() const override { return state_->cells.geometry; }
  const mixture& fluids() const override { return state_->fluids; }
  std::int64_t steps_done() const override { return state_->steps; }
  precision stored_precision() const override {
    return about().value_bytes == 4 ? precision::float32 : precision::float64;
  }
  const communicator& ranks() const override { return *state_->cells.ranks; }
  region part() const override { return state_->cells.part; }

  field<> fraction(phase fluid) const override {
    fluids().require(fluid);
    state_->running();
    return named(fields::fractions<2>::name, state_->order().model_place(fluid.index()));
  }
  field<> density() const override { return named(fields::density::name); }
  field<> pressure() const override { return state_->pressure(); }
  field<point> velocity() const override {
    return state_->read<point>(state_->running(), fields::velocity<3>::name);
  }
  field<> free_energy() const override { return named(fields::free_energy::name); }
  field<label> solid() const override { return state_->labels(); }

  field<> with_halo(const field<>& values) const override {
    const detail::row_shape rows(state_->cells.size(), bounds().dimensions(), 1, sizeof(double));
    const detail::padded_array<double> padded(rows, 1, detail::page_use::dense);
    const region own = part();
    for_each_cell(own, [&](const cell_index& cell) { *padded.at(cell - own.begin) = values[cell]; });
    detail::fill_halo<double>(state_->cells, 1, {&padded, 1, &scalar_field<>::odd_axes});
    field<> result(own.grown(1, bounds().dimensions()));
    for_each_cell(result.part(),
                  [&](const cell_index& cell) { result[cell] = *padded.at(cell - own.begin); });
    return result;
  }

 private:
  friend detail::rank_state& detail::state_of(const any_simulation& flow);

  void check() {
    if (checked_ == state_->steps && !state_->pending) return;
    detail::require_physical(*state_);
    checked_ = state_->steps;
  }

  template <class... Observers>
  void loop(std::int64_t count, bool known_end, Observers&... observers) {
    if (count < 0 || count > until_steady{}.most_steps)
      detail::refuse("the number of steps is {}; it must be 0 to {}", count, until_steady{}.most_steps);
    const std::int64_t first = steps_done(), last = first + count;
    run_progress progress{first, known_end ? std::optional(last) : std::nullopt};
    std::array<std::int64_t, sizeof...(Observers)> due;
    due.fill(first);
    [[maybe_unused]] const auto show = [&]<class Observer>(Observer& observer, std::int64_t& next) {
      const std::int64_t now = steps_done();
      if (next != now && !(progress.ends && next > now)) return;
      if constexpr (!detail::blind_observer<Observer>) check();
      const bool goes_on = observer.observe(*this, progress);
      progress.ends = detail::maximum_over(ranks(), goes_on ? 0 : 1) > 0 || progress.ends;
      next = -1;  // Seen at this step.
    };
    while (true) {
      progress.ends = steps_done() == last;
      [[maybe_unused]] std::size_t k = 0;
      // Twice, so that those before the one that ends the run see its last step too.
      for (int pass = 0; pass < 2; ++pass, k = 0) (show(observers, due[k++]), ...);
      if (progress.ends) return check();
      std::int64_t next = last;
      ((due[k] = observers.next_due(steps_done()), next = std::min(next, due[k++])), ...);
      step(next - steps_done());
    }
  }

  /// Refuses values outside the range, and numbers that are not finite, in fluid cells.
  template <class Value, class Source>
  field<Value> sample(std::string_view what, const Source& source, double low = -1e300, double high = 1e300,
                      std::optional<region> some = std::nullopt) const {
    field<Value> result;
    detail::collectively(ranks(), [&] {
      result = field<Value>(some.value_or(part()));
      if constexpr (std::same_as<Source, field<Value>>)
        if (overlap(source.part(), part()) != part())
          detail::refuse("the array for {} does not cover the box of {} cells, or this rank's part of it",
                         what, bounds().name());
      const box& size = bounds();
      for_each_cell(result.part(), [&](const cell_index& cell) {
        if (!state_->is_fluid(cell)) return;
        if constexpr (std::same_as<Source, field<Value>>)
          result[cell] = source[cell];
        else if constexpr (std::is_convertible_v<Source, Value>)
          result[cell] = source;
        else
          result[cell] = source(size.position(cell));
        const point numbers{result[cell]};
        for (const double number : numbers)
          if (!detail::is_finite(number) || number < low || number > high)
            detail::refuse("{} is {} in cell {}; it must be {}", what, number, size.name_of(cell),
                           high < 1e300 ? fmt::format("{} to {}", low, high) : "a finite number");
        if (size.dimensions() == 2 && numbers[2] != 0)
          detail::refuse("{} has a z component in cell {}, but the box has two dimensions", what,
                         size.name_of(cell));
      });
    });
    return result;
  }

  std::unique_ptr<detail::rank_state> state_;
  std::int64_t checked_ = -1, timed_steps_ = 0;
  double seconds_ = 0;
};

inline detail::rank_state& detail::state_of(const any_simulation& flow) { return *flow.state_; }

}  // namespace meniscus
