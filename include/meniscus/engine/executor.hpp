#pragma once
/// What runs the stages of a model: the fused sweep, or the plain one that checks it.

#include <cstdint>
#include <functional>

#include <meniscus/core/communicator.hpp>
#include <meniscus/core/function_ref.hpp>
#include <meniscus/engine/parallel/partition.hpp>
#include <meniscus/engine/plan/plan.hpp>
#include <meniscus/engine/stage.hpp>
#include <optional>

namespace meniscus::detail {

/// A rank's share of a domain. It must outlive the executor that works on it.
struct grid {
  domain geometry;
  std::shared_ptr<const communicator> ranks;
  partition blocks;
  region part;
  int threads = 1;
  field<label> labels = {};  ///< Of the part, and of one more layer than the model's halo.
  /// Describes the link along which a population of `velocity` comes back from `beyond` to `cell`. Empty if
  /// it just bounces back.
  std::function<std::optional<cut_link>(const cell_index& cell, const cell_index& velocity, label beyond)>
      survey = {};

  int dimensions() const { return geometry.bounds().dimensions(); }
  cell_index size() const { return part.end - part.begin; }
};

/// The fluid cells of `part` in each of its layers across `axis`.
[[gnu::noinline]] inline std::vector<std::int64_t> fluid_in_layers(const field<label>& labels,
                                                                   const region& part, int axis) {
  std::vector<std::int64_t> counts(part.extent(axis));
  for_each_cell(part, [&](const cell_index& cell) {
    counts[cell[axis] - part.begin[axis]] += labels[cell] == fluid_label ? 1 : 0;
  });
  return counts;
}

/// One component of a field along a row from the cell `first` on. Stored fields come in whole rows of the
/// part.
using row_reader = function_ref<void(const cell_index& first, int component, std::span<const double> values)>;
using row_writer = function_ref<void(const cell_index& first, int component, std::span<double> values)>;

/// The same for the field at the place `which` of a list.
using rows_reader =
    function_ref<void(int which, const cell_index& first, int component, std::span<const double> values)>;

/// A link of `cell` into a wall, known by the `direction` that comes back. `amount` is the population that
/// leaves along it or, if `is_gain`, what comes back beyond that.
using link_reader = function_ref<void(const cell_index& cell, int direction, double amount, bool is_gain)>;

/// The stages of a model with their parameters, and without their types.
struct built_stages {
  std::shared_ptr<const void> owner;
  std::vector<const void*> addresses;  ///< Of each stage, in the order of `stage_graph::stages`.
};

/// Where the state first grew beyond all bounds.
struct runaway {
  std::int64_t age;  ///< The steps since then.
  double size;       ///< Of the largest value at that time.
  cell_index cell;   ///< Which held that value.

  /// Whether this one is nearer to the cause.
  bool precedes(const runaway& other) const {
    return std::pair{age, size} > std::pair{other.age, other.size};
  }
};

/// Fields go by their names. Populations are set and shown as their `stored` values. All ranks must make the
/// same calls in the same order.
class executor {
 public:
  executor() = default;
  executor(const executor&) = delete;
  executor& operator=(const executor&) = delete;
  virtual ~executor() = default;

  virtual const stage_graph& graph() const = 0;
  /// Takes stages with other parameters, and keeps the state.
  virtual void retune(built_stages stages) = 0;
  /// Sets a field that is given, kept or streamed. Populations are those that have arrived in their cells.
  virtual void set(std::string_view name, row_writer write) = 0;
  /// Sets a given field in some cells of this rank. `values` holds the components of each cell in turn.
  virtual void set_cells(std::string_view name, std::span<const cell_index> cells,
                         std::span<const double> values) = 0;
  /// Adds `pattern[k]` times the amount of each cell to the stored value k of a kept or streamed field.
  /// `amounts` covers at least the rank's part.
  virtual void add(std::string_view name, std::span<const double> pattern, const field<>& amounts) = 0;
  /// Call when `grid::survey` has changed. Unless `anew`, the same links need mending as before.
  virtual void survey_links(bool anew) = 0;
  /// Makes a given field zero again, and frees its memory.
  virtual void forget(std::string_view name) = 0;
  /// Makes the state from the given fields, through the starting stages.
  virtual void start() = 0;
  virtual void step(std::int64_t count) = 0;
  /// Shows any field, and changes nothing. `read` is called from several threads and must not throw. What it
  /// sees in a solid cell means nothing.
  virtual void view(std::string_view name, row_reader read) = 0;
  /// Shows several transient fields in one sweep. One thread shows all their components of a row in turn. A
  /// second call for the same fields allocates nothing.
  virtual void view_together(std::span<const std::string_view> names, rows_reader read) = 0;
  /// Shows a transient field as `start` would find it.
  virtual void preview(std::string_view name, row_reader read) = 0;
  /// Shows what the first set of some populations will exchange with the wall `which` in the next step, and
  /// changes nothing. `read` is called from several threads.
  virtual void view_links(std::string_view name, label which, link_reader read) = 0;

  /// The first on this rank since the state was last set, if the executor watches for them.
  virtual std::optional<runaway> first_runaway() const { return std::nullopt; }

  bool has(std::string_view name) const { return graph().find(name) >= 0; }

 protected:
  int number_of(std::string_view name) const {
    if (!has(name)) refuse("this model has no field named \"{}\"", name);
    return graph().find(name);
  }
};

}  // namespace meniscus::detail
