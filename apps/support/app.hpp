#pragma once
/// What the apps share: options, the choice of a model, the run, and its output.

#include <functional>
#include <meniscus/geometry/combinations.hpp>
#include <meniscus/setup/shear_groups.hpp>
#include <meniscus/simulation/any_simulation.hpp>

#include "defaults.hpp"
#include "output_folder.hpp"
#include "ranks.hpp"
#include "restarts.hpp"
#include "results.hpp"

namespace apps {

struct description {
  std::string name;  ///< That of its source file, and of its folder in apps/cases.
  std::string summary;
  std::vector<option> options = {};  ///< Beside those that all apps have.
  std::string model = "allen-cahn";
  /// The model that the set-up was made for, if that is another; see `app::default_model`.
  std::string original_model = {};
  std::string default_case = {};
  /// Takes the place of `--model` and the options that vary it. `model` then gives just the default fluids.
  std::shared_ptr<const meniscus::scheme> (*own_model)() = nullptr;
  std::vector<std::string> extras = {};  ///< Types in meniscus::extras, which are added to the model.

  /// A default model that depends on the options; empty for `model`.
  std::string (*model_for)(const settings&) = nullptr;
  bool is_axisymmetric = false;  ///< Always, and not just under `axisymmetric_option`.
};

inline const option axisymmetric_option{
    "axisymmetric", "The 2D box is (r, z), with the axis on the face x = 0", takes::nothing};

/// When a run ends if `--steps` is not given.
struct ending {
  double steps;                                 ///< At this step, rounded;
  std::optional<double> steady = std::nullopt;  ///< or before it, at this tolerance of `until_steady`;
  std::function<bool()> when = {};              ///< or once this holds, which is asked
  std::int64_t interval = 1000;                 ///< every so many steps.
  bool refills = false;  ///< The run sets the fractions anew on its way, so it has no `mass_drift`.
};

/// The default radius of a drop, and the default size of its box in radii.
struct proportions {
  double radius, wide, high;
};

/// A box, and a drop in its middle.
struct drop_in_box {
  meniscus::box bounds;
  meniscus::sphere drop;

  /// Whether the drop lies on the axis, x = 0.
  bool is_axisymmetric() const { return drop.centre[0] == 0; }

  /// The box, periodic along each axis that can be.
  meniscus::domain geometry() const;

  /// The lower half of the box along `axis`, between symmetry faces. It stands for the whole periodic box.
  meniscus::domain halved(int axis) const;
};

/// The fluids that an app would like, if the number of phases is that of these lists.
struct suggestion {
  std::vector<double> density = {}, viscosity = {}, tension = {};
};

/// One run of an app. Read every option before `simulate`, which refuses those that were not read.
class app : public settings {
 public:
  app(const description& about, const source& command_line);

  const meniscus::catalogue::model_entry& model() const { return *model_; }

  bool is_axisymmetric();
  /// That of `--out`.
  std::filesystem::path folder() const { return folder_; }

  /// Refuses a box that cannot hold even the fields of a start, before any time goes into reading or
  /// compiling.
  void require_room_for(const meniscus::box& bounds) const;
  /// `--size`.
  meniscus::box size(const meniscus::box& fallback);
  /// `--size` and `--radius`. If only one is given, the other keeps the proportions.
  drop_in_box central_drop(const proportions& usual);
  /// At least `phases` fluids. One value in a list serves all. What the options leave open comes from
  /// `suggested`, then from the model.
  meniscus::mixture fluids(int phases, const suggestion& suggested = {});
  /// Changes `fluids` to meet `--re`, `--ca`, `--pe`, `--ch` and `--viscosity-ratio`, whose defaults are in
  /// `groups`. Gives the groups that result.
  meniscus::shear_groups drop_in_shear(meniscus::mixture& fluids, meniscus::shear_groups groups);

  /// Takes this collision, with these coefficients, unless the user has chosen one or asked for the published
  /// scheme.
  void prefer_collision(const std::string& name, meniscus::coefficient_map values);

  /// Checks all input, compiles the model if need be, and gives a box full of the last phase.
  meniscus::any_simulation simulate(const meniscus::domain& geometry, const meniscus::mixture& fluids,
                                    meniscus::options choices = {});
  /// Makes `run` call `action` at each multiple of `steps`.
  void each(std::int64_t steps, std::function<void()> action) {
    coupling_interval_ = steps, coupling_ = std::move(action);
  }
  /// Steps to the end and writes all output. `measure` adds the figures of the present state to a list. If it
  /// throws a `measurement_error`, those that it has not added are missing at that step, and the run goes on.
  void run(meniscus::any_simulation& flow, const ending& end, const std::function<void(figures&)>& measure);

  /// During `run`, writes the VTK file and the picture of the present step.
  void write_fields() const { write_fields_(); }

  /// Before `run`, names a figure that builds up over the run, such as a peak, so that it outlasts a restart.
  void keep(const std::string& name, restarts::figure value) { restarts_.keep(name, value); }

  /// A restart calls `action` when the kept figures are back, and before it compares the conditions.
  void on_restart(std::function<void()> action) { restarts_.on_restart(std::move(action)); }

  /// A run of its own in a subfolder, with one option changed. Under `--restart` it goes on from its own
  /// checkpoint, if it has one.
  std::unique_ptr<app> branch(const std::string& option, const std::string& value);
  /// After its `branch`es: writes the results.json of the whole.
  void summarise(const std::vector<std::unique_ptr<app>>& branches, figures found);
  /// The figures of the last `run`, as results.json has them.
  const results& outcome() const { return outcome_; }
  /// Prints on the first rank.
  void say(const std::string& text) const;

  /// Whether the run has written output that a failure does not take back.
  bool has_written() const { return has_written_; }

  /// Reports a value that is legal but risky, once for all ranks.
  void warn(const std::string& text) const;

 private:
  void add_case(const description& about);
  std::string default_model();
  meniscus::catalogue::composition choose_composition(const meniscus::box& bounds, int phases);
  meniscus::unit_converter choose_time_step(const meniscus::physical_flow& flow);

  description about_;
  source command_line_, config_;
  results outcome_;
  std::string name_;
  std::optional<meniscus::catalogue::model_entry> model_;
  std::shared_ptr<const meniscus::scheme> own_model_;
  std::string preferred_collision_;
  meniscus::coefficient_map preferred_coefficients_;
  std::int64_t coupling_interval_ = meniscus::until_steady{}.most_steps;
  std::function<void()> coupling_, write_fields_;
  /// All printing, and every file, goes through rank 0 of these.
  std::shared_ptr<const meniscus::communicator> ranks_ = ranks();
  restarts restarts_;

  std::string folder_;
  bool overwrites_ = false, has_written_ = false;
  std::optional<output_folder> output_;  ///< On the first rank, from `simulate` on.
  std::optional<std::int64_t> steps_, write_every_, sample_every_;
};

/// All symmetry faces, for an app that has those only under `--half` or `--quarter`.
std::vector<meniscus::face> mirrors_of(const meniscus::flow_view& flow);

/// The largest of `values` over all ranks.
double largest(const meniscus::flow_view& flow, const meniscus::field<>& values);

/// The square of each of the `vectors`.
meniscus::field<> squares_of(const meniscus::field<meniscus::point>& vectors);

/// The mean of `values` over the whole box.
double mean(const meniscus::flow_view& flow, const meniscus::field<>& values);

/// Runs `problem` with the options of the command line, and turns the outcome into the exit status: 0 done,
/// 2 bad input, 3 diverged, 4 could not read or write a file or ran out of memory midway, 128 + N ended by
/// signal N.
int main(int argc, const char* const* argv, const description& about, void (*problem)(app&));

}  // namespace apps
