#pragma once
/// The user's object, for a model that is picked while the program runs. `simulation<Model>` is one of these.

#include <meniscus/core/collective.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <meniscus/setup/contact_angles.hpp>
#include <meniscus/simulation/cell_source.hpp>
#include <meniscus/simulation/conditions.hpp>
#include <meniscus/simulation/field_buffer.hpp>
#include <meniscus/simulation/options.hpp>
#include <meniscus/simulation/steadiness.hpp>

namespace meniscus {

class any_simulation;
namespace detail {
class rank_state;
inline rank_state& state_of(const any_simulation& flow);

/// A reference to an observer without its type, so that the loop of a run is compiled only once.
struct any_observer {
  template <observer_of<any_simulation> Observer>
  explicit any_observer(Observer& observer)
      : object(const_cast<std::remove_const_t<Observer>*>(&observer)),
        next_due([](void* own, std::int64_t step) -> std::int64_t {
          return static_cast<Observer*>(own)->next_due(step);
        }),
        observe([](void* own, any_simulation& flow, const run_progress& run) {
          return static_cast<Observer*>(own)->observe(flow, run);
        }),
        reads_fields(!blind_observer<Observer>) {}

  void* object;
  std::int64_t (*next_due)(void* object, std::int64_t step);
  bool (*observe)(void* object, any_simulation& flow, const run_progress& run);
  bool reads_fields;
  /// The step at which it is shown the flow next; -1 once it has seen the present step.
  mutable std::int64_t due = 0;
};

}  // namespace detail

/// Something that gives a value for each cell: a function of the position, a `field` that covers this rank's
/// cells, or one value for all.
template <class Source, class Value>
concept cell_values = std::same_as<Source, field<Value>> || std::is_convertible_v<Source, Value> ||
    std::is_invocable_r_v<Value, const Source&, const point&>;

/// The box starts at rest and full of the last phase. Fields can be set at any time, and
/// the rest of the state is kept. A call that throws an `input_error` changes nothing. With several ranks,
/// all must make the same calls in the same order. One thread at a time may use a simulation, views included.
class any_simulation : public flow_view {
 public:
  any_simulation(std::shared_ptr<const scheme> model, const domain& geometry, const mixture& fluids,
                 const options& settings = {});
  any_simulation(any_simulation&& other) noexcept;
  any_simulation& operator=(any_simulation&& other) noexcept;
  ~any_simulation() override;

  /// Lays a phase over what is there, inside `body`, with the tanh profile of an interface round it.
  template <shape Shape>
  void fill(phase fluid, const Shape& body) {
    fluids().require(fluid);
    detail::validate_shape(body);
    std::optional<double> radius;
    if constexpr (std::same_as<Shape, sphere>) radius = body.radius;
    constexpr double reach =
        10;  // So many interface widths from the surface, the profile is zero to the last bit.
    fill_within(
        detail::cells_round(body, bounds(), reach * fluids().interface_width), fluid,
        [&](const point& position) -> double { return body.distance(position); }, radius);
  }

  /// The other phases share the rest of each cell as they did before.
  template <cell_values<double> Source>
  void set_fraction(phase fluid, const Source& source) {
    set_fraction_from(fluid, detail::source_of<double>(source, bounds()));
  }

  /// Adds uniform noise of up to ±`amplitude` to a fraction. It depends on the seed and the cell alone.
  void add_noise(phase fluid, double amplitude, std::uint64_t seed = 0);

  /// In a Cahn-Hilliard model a drop dissolves until the fluid round it is saturated. This adds that much of
  /// the phase `drop` everywhere, for a drop of this radius, so that it keeps its size. Other models need
  /// nothing.
  void saturate(phase drop, phase around, double radius);

  template <cell_values<point> Source = point>
  void set_velocity(const Source& source) {
    set_velocity_from(detail::source_of<point>(source, bounds()));
  }

  /// In mid-run, the physical pressure that `pressure` shows. Before the first step, the pressure that the
  /// flow carries: what a free energy adds to it is not counted.
  template <cell_values<double> Source>
  void set_pressure(const Source& source) {
    set_pressure_from(detail::source_of<double>(source, bounds()));
  }

  /// A force on each cell of volume, on top of gravity. It holds until it is set again, and leaves the state
  /// alone.
  template <cell_values<point> Source = point>
  void set_body_force(const Source& source) {
    set_body_force_from(detail::source_of<point>(source, bounds()));
  }

  /// `set_body_force` from memory of your own, laid out as a `field_buffer`. It allocates only at its first
  /// call.
  void write_body_force(std::span<const double> force);
  /// Writes several fields into memory of your own, in one pass. Solid cells get zero. A second call for the
  /// same fields allocates nothing.
  void read(std::span<const field_buffer> buffers) const;
  void read(std::initializer_list<field_buffer> buffers) const {
    read(std::span(buffers.begin(), buffers.size()));
  }

  /// Those that hold for the next step.
  const conditions& present_conditions() const;
  /// Lets `edit(conditions&)` change the values at walls and open faces, gravity, tensions and viscosities.
  /// The state is kept.
  void change(const std::function<void(conditions&)>& edit);
  /// From now on, `course` changes those conditions anew every `interval` steps. It replaces an earlier one.
  void control(time_course course, std::int64_t interval = 1);

  /// Throws a `divergence_error` at most `check_interval` steps after the fields leave the physical range.
  void step(std::int64_t count = 1);
  /// A check reads three fields, each at about the cost of a step, so it adds under a hundredth to a run.
  static constexpr std::int64_t check_interval = 400;

  /// Takes `count` more steps, unless an observer ends the run. An observer never sees a diverged state.
  template <observer_of<any_simulation>... Observers>
  void run(std::int64_t count, Observers&&... observers) {
    loop(count, true, {detail::any_observer(observers)...});
  }

  /// Tells whether the flow became steady.
  template <observer_of<any_simulation>... Observers>
  bool run(const until_steady& goal, Observers&&... observers) {
    detail::steadiness steady(goal);
    loop(goal.most_steps, goal.most_steps < until_steady{}.most_steps,
         {detail::any_observer(steady), detail::any_observer(observers)...});
    return steady.reached();
  }

  /// Million cell updates a second so far, stepping only. Solid cells count.
  double mlups() const {
    return seconds_ > 0 ? double(bounds().cells()) * double(timed_steps_) / seconds_ / 1e6 : 0;
  }
  /// The force of pressure, viscosity and contact lines on a solid, or on a face that is a wall.
  point force_on(label which) const;
  point force_on(face side) const { return force_on(label_of(side)); }
  /// The model's native coefficients, as set or worked out.
  const coefficient_map& coefficients() const;
  const scheme::facts& about() const;
  int threads() const override;

  /// One component of any field of the model, by its name.
  field<> named(std::string_view name, int component = 0) const;

  /// Sets a given, scalar field that an extra equation reads. Starting stages see it when they next run.
  template <cell_values<double> Source>
  void set_named(std::string_view name, const Source& source) {
    set_named_from(name, detail::source_of<double>(source, bounds()));
  }

  /// Sets one of the `scalar_names`, before the first step or in mid-run.
  template <cell_values<double> Source>
  void set_scalar(std::string_view name, const Source& source) {
    set_scalar_from(name, detail::source_of<double>(source, bounds()));
  }

  std::vector<std::string> scalar_names() const override;
  field<> scalar(std::string_view name) const override;
  const domain& geometry() const override;
  const mixture& fluids() const override;
  std::int64_t steps_done() const override;
  precision stored_precision() const override;
  const communicator& ranks() const override;
  region part() const override;

  field<> fraction(phase fluid) const override;
  field<> density() const override;
  field<> pressure() const override;
  field<point> velocity() const override;
  field<> free_energy() const override;
  field<label> solid() const override;

  field<> with_halo(const field<>& values) const override;

 private:
  friend detail::rank_state& detail::state_of(const any_simulation& flow);

  void fill_within(const region& reach, phase fluid, detail::function_ref<double(const point&)> distance,
                   std::optional<double> radius);
  void set_fraction_from(phase fluid, const detail::cell_source<double>& source);
  void set_velocity_from(const detail::cell_source<point>& source);
  void set_pressure_from(const detail::cell_source<double>& source);
  void set_body_force_from(const detail::cell_source<point>& source);
  void set_named_from(std::string_view name, const detail::cell_source<double>& source);

  void set_scalar_from(std::string_view name, const detail::cell_source<double>& source);
  void require_scalar(std::string_view name) const;
  void share_mask(field<std::uint8_t>& mask) const override;
  void check();
  /// The check before an observer, which is likely to read the fractions too.
  void check_for_observer();

  void loop(std::int64_t count, bool knows_end, std::initializer_list<detail::any_observer> observers);

  std::unique_ptr<detail::rank_state> state_;
  std::int64_t checked_ = -1, timed_steps_ = 0;
  double seconds_ = 0;
};

inline detail::rank_state& detail::state_of(const any_simulation& flow) { return *flow.state_; }

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/simulation/impl/any_simulation.hpp>
#endif
