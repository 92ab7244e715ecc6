#pragma once
/// The user's object, for a model that is picked while the program runs. `simulation<Model>` is one of these.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/text_formatter.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/geometry/packing.hpp>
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
/// The steps before the present one have stood for all times up to this.
double time_covered(const any_simulation& flow);
/// Raises the pressure by lattice `amounts`, for much less than `set_pressure` costs. The flow must store its
/// pressure.
void add_pressure(any_simulation& flow, field<> amounts);
inline rank_state& state_of(const any_simulation& flow);

/// A step or a time, whichever comes first.
struct run_mark {
  std::int64_t step = std::numeric_limits<std::int64_t>::max();
  double time = std::numeric_limits<float>::max();
};

/// A reference to an observer without its type, so that the loop of a run is compiled only once.
struct any_observer {
  template <observer_of<any_simulation> Observer>
  explicit any_observer(Observer& observer)
      : object(const_cast<std::remove_const_t<Observer>*>(&observer)),
        next_due([](void* own, [[maybe_unused]] std::int64_t step, [[maybe_unused]] double time) -> run_mark {
          if constexpr (counts_steps<Observer>)
            return {.step = static_cast<Observer*>(own)->next_due(step)};
          else
            return {.time = static_cast<Observer*>(own)->next_time(time)};
        }),
        observe([](void* own, any_simulation& flow, const run_progress& run) {
          return static_cast<Observer*>(own)->observe(flow, run);
        }),
        reads_fields(!blind_observer<Observer>),
        counts_time(!counts_steps<Observer>) {}

  void* object;
  run_mark (*next_due)(void* object, std::int64_t step, double time);
  bool (*observe)(void* object, any_simulation& flow, const run_progress& run);
  bool reads_fields, counts_time;
  /// When it is shown the flow next; empty once it has seen the present step.
  mutable std::optional<run_mark> due = std::nullopt;
};

}  // namespace detail

/// Something that gives a value for each cell: a function of the position, a `field` that covers this rank's
/// cells, or one value for all.
template <class Source, class Value>
concept cell_values = std::same_as<Source, field<Value>> || std::is_convertible_v<Source, Value> ||
    std::is_invocable_r_v<Value, const Source&, const point&>;

/// All that goes in or comes out is in the units of the domain. In SI the simulation chooses its own time
/// step.
///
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

  /// Lays a phase over what is there, inside `body`, with the tanh profile of an interface round it. With a
  /// `velocity` the shape is launched, and the fluid round it makes way.
  template <shape Shape>
  void fill(phase fluid, const Shape& body, const point& velocity) {
    fill_shape(fluid, body, velocity);
  }
  template <shape Shape>
  void fill(phase fluid, const Shape& body) {
    fill_shape(fluid, body, std::nullopt);
  }

  /// Lays many drops of a phase at seeded places, and returns their number.
  int fill(phase fluid, const packing& drops);

  /// From now on the box moves with the centre of this phase, in whole cells. Positions and velocities stay
  /// those of the laboratory. The `axis` is by default that of an inlet, else that of gravity, else the
  /// longest.
  void follow(phase fluid, std::optional<int> axis = std::nullopt);

  /// The other phases share the rest of each cell as they did before.
  template <cell_values<double> Source>
  void set_fraction(phase fluid, const Source& source) {
    set_fraction_from(fluid, detail::source_of<double>(source, *this));
  }

  /// Adds uniform noise of up to ±`amplitude` to a fraction. It depends on the seed and the cell alone.
  void add_noise(phase fluid, double amplitude, std::uint64_t seed = 0);

  /// In a Cahn-Hilliard model a drop dissolves until the fluid round it is saturated. This adds that much of
  /// the phase `drop` everywhere, for a drop of this radius, so that it keeps its size. Other models need
  /// nothing.
  void saturate(phase drop, phase around, double radius);

  template <cell_values<point> Source = point>
  void set_velocity(const Source& source) {
    set_velocity_from(detail::source_of<point>(source, *this));
  }

  /// In mid-run, the physical pressure that `pressure` shows. Before the first step, the pressure that the
  /// flow carries: what a free energy adds to it is not counted.
  template <cell_values<double> Source>
  void set_pressure(const Source& source) {
    set_pressure_from(detail::source_of<double>(source, *this));
  }

  /// A force on each volume, on top of gravity. It holds until it is set again, and leaves the state
  /// alone.
  template <cell_values<point> Source = point>
  void set_body_force(const Source& source) {
    set_body_force_from(detail::source_of<point>(source, *this));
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
  /// From now on, `course` changes those conditions anew at each multiple of the time `interval`, by default
  /// in every step. It replaces an earlier one.
  void control(time_course course, std::optional<double> interval = std::nullopt);

  /// With `extras::separate_drops`: from now on, two drops merge once they have touched for this time, or for
  /// the one that `lifetime` gives for their film. That is asked anew every 100 steps, and may be infinite.
  void merge_drops_after(double time);
  void merge_drops_after(film_lifetime lifetime);

  /// Throws a `divergence_error` at most `check_interval` steps after the fields leave the physical range.
  void step(std::int64_t count = 1);
  /// A check reads three fields, each at about the cost of a step, so it adds under a hundredth to a run.
  static constexpr std::int64_t check_interval = 400;

  /// Takes `count` more steps, unless an observer ends the run. An observer never sees a diverged state.
  template <observer_of<any_simulation>... Observers>
  void run(std::int64_t count, Observers&&... observers) {
    loop(count, std::nullopt, {detail::any_observer(observers)...});
  }
  /// So that `run(0.1)` is not taken as no step at all.
  template <std::floating_point Count, observer_of<any_simulation>... Observers>
  void run(Count count, Observers&&... observers) {
    run(whole_steps(count), observers...);
  }

  /// Runs a flow in SI for so long, to the nearest step.
  template <observer_of<any_simulation>... Observers>
  void run(const time_span& span, Observers&&... observers) {
    loop(until_steady{}.most_steps, span.seconds, {detail::any_observer(observers)...});
  }

  /// Tells whether the flow became steady.
  template <observer_of<any_simulation>... Observers>
  bool run(const until_steady& goal, Observers&&... observers) {
    detail::steadiness steady(goal);
    loop(goal.most_steps, goal.most_seconds,
         {detail::any_observer(steady), detail::any_observer(observers)...});
    return steady.reached();
  }

  /// Million cell updates a second so far, stepping only. Solid cells count.
  double mlups() const {
    return seconds_ > 0 ? double(bounds().cells()) * double(timed_steps_) / seconds_ / 1e6 : 0;
  }
  /// What has been chosen for a run in SI and why, the groups of the flow, and what a second of it costs.
  /// `fmt::print("{}", flow)` prints it.
  std::string text() const;
  /// The force of pressure, viscosity and contact lines on a solid, or on a face that is a wall.
  point force_on(label which) const;
  point force_on(face side) const { return force_on(label_of(side)); }
  /// The model's native coefficients, as set or worked out.
  const coefficient_map& coefficients() const;
  const scheme::facts& about() const;
  int threads() const override;

  /// One component of any field of the model, by its name. One that has no `unit` is in lattice units.
  field<> named(std::string_view name, int component = 0) const;
  bool has_field(std::string_view name) const;

  /// Sets a given, scalar field that an extra equation reads. Starting stages see it when they next run.
  template <cell_values<double> Source>
  void set_named(std::string_view name, const Source& source) {
    set_named_from(name, detail::source_of<double>(source, *this));
  }

  /// Sets one of the `scalar_names`, before the first step or in mid-run.
  template <cell_values<double> Source>
  void set_scalar(std::string_view name, const Source& source) {
    set_scalar_from(name, detail::source_of<double>(source, *this));
  }

  std::vector<std::string> scalar_names() const override;
  field<> scalar(std::string_view name) const override;
  const domain& geometry() const override;
  const mixture& fluids() const override;
  std::int64_t steps_done() const override;
  double time() const override;
  scales units() const override;
  point origin() const override;
  precision stored_precision() const override;
  const communicator& ranks() const override;
  region part() const override;

  field<> fraction(phase fluid) const override;
  std::optional<phase> separate_phase() const override;
  separate_drops_view separate_drops() const override;
  field<> density() const override;
  field<> pressure() const override;
  field<point> velocity() const override;
  field<> free_energy() const override;
  field<label> solid() const override;

  field<> with_halo(const field<>& values) const override;

 private:
  friend detail::rank_state& detail::state_of(const any_simulation& flow);

  template <shape Shape>
  void fill_shape(phase fluid, const Shape& body, const std::optional<point>& velocity) {
    fluids().require(fluid);
    detail::validate_shape(body);
    std::optional<cuboid> extent;
    if constexpr (requires { cuboid{body.extent()}; }) extent = body.extent();
    const auto distance = [&, images = geometry().images(origin())](const point& position) -> double {
      return detail::distance_of(body, position, images);
    };
    fill_within(fluid, distance, extent, std::same_as<Shape, sphere>, velocity);
  }
  void fill_within(phase fluid, detail::function_ref<double(const point&)> distance,
                   const std::optional<cuboid>& extent, bool is_ball, const std::optional<point>& velocity);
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

  /// Whether `observer` sees the present step only because a run begins or ends there.
  bool is_passing(const detail::any_observer& observer, std::int64_t first) const;

  std::int64_t whole_steps(double count) const;
  /// Steps up to `end`.
  void advance(const detail::run_mark& end);
  void loop(std::int64_t count, std::optional<double> seconds,
            std::initializer_list<detail::any_observer> observers);

  std::unique_ptr<detail::rank_state> state_;
  std::int64_t checked_ = -1, timed_steps_ = 0;
  double seconds_ = 0;
};

inline detail::rank_state& detail::state_of(const any_simulation& flow) { return *flow.state_; }

}  // namespace meniscus

template <std::derived_from<meniscus::any_simulation> Flow>
struct fmt::formatter<Flow> : meniscus::detail::text_formatter {};

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/simulation/impl/any_simulation.hpp>
#endif
