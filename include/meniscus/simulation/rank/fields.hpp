#pragma once
/// The fields of one rank: the executor that holds them, and the ways to read and to set them.

#include <meniscus/simulation/field_buffer.hpp>
#include <meniscus/simulation/fluid_values.hpp>
#include <meniscus/simulation/rank/inputs.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order. What is read is zero in solid cells.
class rank_fields {
 public:
  explicit rank_fields(const rank_inputs& inputs) : inputs_(inputs), cells_(inputs.cells) {}

  std::int64_t steps = 0;

  /// There is no executor until the first start, which settles the order of the phases.
  bool has_engine() const { return engine_ != nullptr; }
  executor& engine() const { return *engine_; }
  const phase_order& order() const { return *order_; }

  /// Replaces the executor by a new one without a state, for the phases in this `order`.
  [[gnu::cold]] void make_engine(const phase_order& order) {
    engine_.reset(), order_.reset();
    collectively(*cells_.ranks,
                 [&] { engine_ = inputs_.model->code().make_executor(cells_, inputs_.stages(order)); });
    order_ = order;
    if (cells_.geometry.is_axisymmetric())
      engine_->set(fields::inverse_radius::name,
                   [](const cell_index& first, int /*component*/, std::span<double> row) {
                     for (int x = 0; x < std::ssize(row); ++x) row[x] = 1 / (first[0] + x + 0.5);
                   });
  }

  /// Whether a field is read from the state, or as a start from the given fields would find it.
  enum class moment { now, at_start };

  /// One component of a field, or all of a vector.
  template <class Value>
  [[gnu::noinline]] field<Value> read(std::string_view name, int wanted = 0,
                                      moment when = moment::now) const {
    field<Value> result(cells_.part);
    const auto store = [&](const cell_index& first, int component, std::span<const double> values) {
      const label* const labels = &cells_.labels[first];
      Value* const row = &result[first];
      if constexpr (std::same_as<Value, point>) {
        for (std::size_t x = 0; x < values.size(); ++x)
          row[x][component] = labels[x] == fluid_label ? values[x] : 0;
      } else if (component == wanted) {
        copy_fluid(labels, values, row);
      }
    };
    when == moment::now ? engine_->view(name, store) : engine_->preview(name, store);
    return result;
  }

  /// Sets a field of one number or one vector a cell.
  template <class Value>
  [[gnu::noinline]] void give(std::string_view name, const field<Value>& values) {
    engine_->set(name, [&](const cell_index& first, [[maybe_unused]] int component, std::span<double> row) {
      for (std::size_t x = 0; x < row.size(); ++x)
        if constexpr (std::same_as<Value, point>)
          row[x] = (&values[first])[x][component];
        else
          row[x] = (&values[first])[x];
    });
  }

  const field_info& info_of(std::string_view name) const {
    const stage_graph& graph = inputs_.model->code().graph;
    return graph.fields[graph.find(name)];
  }

  /// Multiplies each component of a given field by its factor. One that is zero takes no memory, and stays
  /// so.
  [[gnu::cold]] void scale(const field_info& info, const std::vector<double>& factors) {
    std::vector<field<>> values;
    double largest = 0;
    for (int k = 0; k < info.components; ++k)
      for (const double value : values.emplace_back(read<double>(info.name, k)).values())
        largest = std::max(largest, std::abs(value));
    if (maximum_over(*cells_.ranks, largest) == 0) return;
    engine_->set(info.name, [&](const cell_index& first, int k, std::span<double> row) {
      for (std::size_t x = 0; x < row.size(); ++x) row[x] = factors[k] * (&values[k][first])[x];
    });
  }

  /// Reads the fractions of all phases in one sweep. They are kept until the state changes, because nearly
  /// every measurement and writer asks for them.
  [[gnu::noinline]] void keep_fractions() {
    if (fractions_) return;
    fluid_values all(cells_, inputs_.fluids.phases());
    engine_->view(
        fields::fractions<2>::name,
        [&](const cell_index& first, int place, std::span<const double> row) { all.set(first, place, row); });
    fractions_.emplace(std::move(all));
  }

  [[gnu::noinline]] field<> fraction(phase fluid) {
    keep_fractions();
    field<> result(cells_.part);
    for_each_row(cells_.part, cells_.threads,
                 [&, place = order_->model_place(fluid.index())](const cell_index& first, int length) {
                   fractions_->get(first, place, {&result[first], std::size_t(length)});
                 });
    return result;
  }

  /// Call before the state of the executor changes.
  [[gnu::noinline]] void forget_fractions() { fractions_.reset(); }

  /// Like `executor::view`, but fractions that are kept are shown without a sweep.
  void view(std::string_view name, row_reader show) const {
    if (name != fields::fractions<2>::name || !fractions_) return engine_->view(name, show);
    for_each_slab(cells_.part, cells_.threads, [&](int, const region& slab) {
      std::vector<double> row(slab.extent(0));
      for_each_row(slab, [&](const cell_index& first, int /*length*/) {
        for (int place = 0; place < inputs_.fluids.phases(); ++place)
          fractions_->get(first, place, row), show(first, place, row);
      });
    });
  }

  /// One component of any field. A population is counted over all sets, and rebuilt from what is stored.
  field<> named(std::string_view name, int component) const {
    const int known = engine_->graph().find(name);
    if (known < 0) return read<double>(name);  // The executor refuses it.
    const field_info& info = engine_->graph().fields[known];
    if (component < 0 || component >= info.components)
      refuse("the field \"{}\" has {} component(s), so none is number {}", name, info.components, component);
    return info.lasts == lifetime::streamed ? population(info, component) : read<double>(name, component);
  }

  /// The physical pressure.
  [[gnu::noinline]] field<> pressure() const {
    field<> values = read<double>(fields::pressure::name);
    add_pressure_level(values.values());
    return values;
  }

  /// Reads several fields in one sweep.
  void read_into(std::span<const field_buffer> buffers) const {
    const stage_graph& graph = engine_->graph();
    if (buffers.size() > most_fields)
      refuse("{} fields are to be read; one call takes {} at most", buffers.size(), most_fields);
    std::array<std::string_view, most_fields> names;
    std::array<std::size_t, most_fields> strides{};
    collectively(*cells_.ranks, [&] {
      for (std::size_t k = 0; k < buffers.size(); ++k) {
        const int field = graph.find(names[k] = buffers[k].name);
        if (field < 0) refuse("this model has no field named \"{}\"", names[k]);
        strides[k] = graph.fields[field].components;
        if (buffers[k].values.size() != strides[k] * cells_.part.cells())
          refuse("the buffer for \"{}\" holds {} values; the {} cells of this rank need {} each", names[k],
                 buffers[k].values.size(), cells_.part.cells(), strides[k]);
      }
    });
    const auto store = [&](int which, const cell_index& first, int component, std::span<const double> row) {
      const int place = names[which] == fields::fractions<2>::name ? order_->places()[component] : component;
      const std::size_t stride = strides[which];
      double* const values = &buffers[which].values[stride * cells_.part.offset(first) + place];
      const label* const labels = &cells_.labels[first];
      for (std::size_t x = 0; x < row.size(); ++x) values[stride * x] = labels[x] == fluid_label ? row[x] : 0;
    };
    engine_->view_together({names.data(), buffers.size()}, store);
    for (const auto& [name, values] : buffers)
      if (name == fields::pressure::name) add_pressure_level(values);
  }

  /// Whether it is other than zero in any cell of any rank.
  bool has_body_force() const {
    std::atomic<bool> is_found = false;
    view(fields::body_force<3>::name, [&](const cell_index&, int, std::span<const double> row) {
      if (std::ranges::any_of(row, [](double force) { return force != 0; })) is_found = true;
    });
    return maximum_over(*cells_.ranks, is_found ? 1 : 0) > 0;
  }

 private:
  /// Copies a row, with zero in its solid cells.
  static void copy_fluid(const label* labels, std::span<const double> values, double* row) {
    for (std::size_t x = 0; x < values.size(); ++x) {
      const double value = values[x];  // Loaded whatever the label, so that the loop needs no branch.
      row[x] = labels[x] == fluid_label ? value : 0;
    }
  }

  [[gnu::noinline]] field<> population(const field_info& info, int component) const {
    const int size = info.values / info.sets(), first = component / info.directions * size;
    field<> result(cells_.part);
    std::vector<double> unit(size), populations(info.directions);
    for (int k = 0; k < size; unit[k++] = 0) {
      unit[k] = 1;
      info.unpack(unit.data(), populations.data());
      const double share = populations[component % info.directions];
      if (share == 0) continue;
      const field<> values = read<double>(info.name, first + k);
      for (std::size_t i = 0; i < result.values().size(); ++i)
        result.values()[i] += share * values.values()[i];
    }
    return result;
  }

  /// Turns the pressure that the flow stores in this rank's cells into the physical one.
  [[gnu::noinline]] void add_pressure_level(std::span<double> pressure) const {
    if (inputs_.pressure_level == 0) return;
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (inputs_.is_fluid(cell)) pressure[cells_.part.offset(cell)] += inputs_.pressure_level;
    });
  }

  const rank_inputs& inputs_;
  const grid& cells_;
  std::unique_ptr<executor> engine_;
  std::optional<phase_order> order_;
  std::optional<fluid_values> fractions_;  ///< Of the present state, in the model's order.
};

}  // namespace meniscus::detail
