#pragma once
/// The plainest way to run a model's stages: one pass over the box for each, a cell at a time, in double
/// precision on one thread and one rank. It shares no storage, streaming or stencil code with the fused
/// sweep.

#include <bit>
#include <map>
#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/engine/walls/link_route.hpp>
#include <meniscus/engine/walls/wall_balance.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// The fields of the whole box, with the components of a cell side by side.
struct plain_fields {
  const grid& cells;
  const stage_graph& graph;
  std::vector<std::vector<double>> values, collided;

  double* at(int field, const cell_index& cell) {
    return &values[field][cells.part.offset(cell) * graph.fields[field].values];
  }
  double* collided_at(int field, const cell_index& cell) {
    return &collided[field][cells.part.offset(cell) * graph.fields[field].components];
  }
  bool is_solid(const cell_index& cell) const { return cells.labels[cell] != fluid_label; }

  /// Moves `cell` to its image in the box, and returns a bit for each axis across which it is mirrored.
  unsigned fold(cell_index& cell) const {
    unsigned mirrors = 0;
    for (int axis = 0; axis < 3 && !cells.part.contains(cell); ++axis) {
      const domain::image image = cells.geometry.fold(axis, cell[axis]);
      cell[axis] = image.coordinate;
      mirrors |= unsigned{image.mirrored} << axis;
    }
    return mirrors;
  }
};

template <class Pipeline>
struct plain_cell {
  using value_type = double;
  plain_fields& fields;
  cell_index here;

  template <field_tag F>
  static constexpr int number = Pipeline::graph.find(F::name);

  template <field_tag F>
  auto read(cell_index cell) const {
    const unsigned mirrors = fields.fold(cell);
    typename F::template type<double> result;
    for_each_leaf(result, [&, stored = fields.at(number<F>, cell)](double& leaf, int k) {
      leaf = mirrors != 0 && std::popcount(F::odd_axes(k) & mirrors) % 2 == 1 ? -stored[k] : stored[k];
    });
    return result;
  }

  template <field_tag F>
  auto operator[](F field) const {
    if constexpr (F::lasts == lifetime::streamed)
      return generate<F::sets>([&](int set) { return populations(field, set).all(); });
    else
      return read<F>(here);
  }

  template <field_tag F>
  void set(F /*field*/, const typename F::template type<double>& values) const {
    for_each_leaf(values, [stored = fields.at(number<F>, here)](double leaf, int k) { stored[k] = leaf; });
  }

  template <field_tag F>
  double get(F /*field*/, int component) const {
    return fields.at(number<F>, here)[component];
  }
  template <field_tag F>
  void set(F /*field*/, int component, double leaf) const {
    fields.at(number<F>, here)[component] = leaf;
  }

  template <field_tag F, class MakeRule>
  struct near {
    using result = typename F::template type<double>;
    const plain_cell& cell;
    MakeRule make_rule;

    result centre() const { return cell[F{}]; }

    template <int X, int Y, int Z>
    result operator()(offset<X, Y, Z> step) const {
      const cell_index next = cell.here + step.steps;
      return cell.fields.is_solid(next) ? make_rule()(step, centre()) : cell.template read<F>(next);
    }

    template <int X, int Y, int Z>
    result second(offset<X, Y, Z> step) const {
      const cell_index next = cell.here + step.steps, far = next + step.steps;
      if (cell.fields.is_solid(next)) return (*this)(-step);
      return cell.template read<F>(cell.fields.is_solid(far) ? next : far);
    }
  };

  template <field_tag F, class MakeRule = plain_image>
  auto around(F /*field*/, const MakeRule& make_rule = {}) const {
    return near<F, MakeRule>{*this, make_rule};
  }

  template <field_tag F>
  struct slots {
    using L = typename F::lattice_type;
    using form = typename F::form;
    double *stored, *collided;

    double sum() const { return stored[0]; }
    auto moments() const { return moments_of<L>(all()); }
    meniscus::populations<double, L> all() const {
      return form::unpack(generate<form::size>([&](int k) { return stored[k]; }));
    }
    double operator[](int i) const { return all()[i]; }
    void stream(int i, double population) const { collided[i] = population; }
    void assign(const meniscus::populations<double, L>& f) const { form::pack_numbers(f.values, stored); }
  };

  template <field_tag F>
  slots<F> populations(F /*field*/, int set = 0) const {
    return {fields.at(number<F>, here) + set * F::form::size,
            fields.collided_at(number<F>, here) + set * F::lattice_type::size};
  }
};

template <class Pipeline>
class scalar_executor final : public executor {
 public:
  scalar_executor(const grid& cells, const Pipeline& stages) : fields_{cells, Pipeline::graph, {}, {}} {
    if (cells.ranks->size() > 1) refuse("the scalar executor runs on one rank, not {}", cells.ranks->size());
    for (const field_info& info : graph().fields) {
      fields_.values.emplace_back(cells.part.cells() * info.values);
      fields_.collided.emplace_back(info.lasts == lifetime::streamed ? cells.part.cells() * info.components
                                                                     : 0);
    }
    retune(stages);
  }

  /// Takes stages with other parameters.
  void retune(const Pipeline& stages) {
    passes_.clear();
    stages.for_each_stage([&]<class S>(int /*number*/, const S& body) {
      passes_.emplace_back([this, body] {
        for_each_fluid_cell([&](const cell_index& cell) {
          const plain_cell<Pipeline> here{fields_, cell};
          if constexpr (link_stage<S>)
            mend(body, here);
          else
            body(here);
        });
      });
    });
  }

  const stage_graph& graph() const override { return Pipeline::graph; }

  void set(std::string_view name, const row_writer& write) override {
    const int field = number_of(name);
    for_each_row(field, [&](const cell_index& first, int component, std::vector<double>& row) {
      write(first, component, row);
      for (int x = 0; x < std::ssize(row); ++x) fields_.at(field, first + cell_index{x})[component] = row[x];
    });
  }

  void set_cells(std::string_view name, std::span<const cell_index> cells,
                 std::span<const double> values) override {
    const int field = number_of(name), components = graph().fields[field].components;
    for (std::size_t k = 0; k < cells.size(); ++k)
      std::copy_n(&values[k * components], components, fields_.at(field, cells[k]));
  }

  void survey_links(bool /*anew*/) override {}  // Each step surveys its links.

  void forget(std::string_view name) override {
    std::vector<double>& values = fields_.values[number_of(name)];
    std::fill(values.begin(), values.end(), 0);
  }

  void start() override {
    for (const int stage : plan_to_update(graph(), stage_role::starting).order) passes_[stage]();
  }

  void step(std::int64_t count) override {
    const plan sweep = plan_to_update(graph(), stage_role::stepping);
    for (std::int64_t done = 0; done < count; ++done) {
      collide(sweep);
      for (int field = 0; field < graph().fields.size(); ++field)
        if (graph().fields[field].lasts == lifetime::streamed && sweep.writer[field] >= 0) stream(field);
    }
  }

  void view(std::string_view name, const row_reader& read) override { show(number_of(name), false, read); }
  void view_together(std::span<const std::string_view> names, const rows_reader& read) override {
    for (int which = 0; which < std::ssize(names); ++which) view(names[which], std::bind_front(read, which));
  }
  void preview(std::string_view name, const row_reader& read) override { show(number_of(name), true, read); }

  void view_links(std::string_view name, label which, const link_reader& read) override {
    const int field = number_of(name);
    const field_info& info = graph().fields[field];
    const std::vector<std::vector<double>> before = fields_.values;
    collide(plan_to_update(graph(), stage_role::stepping));
    fields_.values = before;
    for_each_fluid_cell([&](const cell_index& cell) {
      for (int i = 1; i < info.directions; ++i) {
        if (fields_.cells.labels[cell - info.velocity[i]] != which) continue;
        const double left = fields_.collided_at(field, cell)[opposite(i)];
        read(cell, i, left, false);
        read(cell, i, leaving(field, 0, cell, opposite(i)) - left, true);
      }
    });
  }

 private:
  template <std::invocable<const cell_index&> Visit>
  void for_each_fluid_cell(const Visit& visit) {
    for_each_cell(fields_.cells.part, [&](const cell_index& cell) {
      if (!fields_.is_solid(cell)) visit(cell);
    });
  }

  template <std::invocable<const cell_index&, int, std::vector<double>&> Visit>
  void for_each_row(int field, const Visit& visit) {
    const cell_index size = fields_.cells.size();
    std::vector<double> row(size[0]);
    for_each_cell({{}, {1, size[1], size[2]}}, [&](const cell_index& first) {
      for (int component = 0; component < graph().fields[field].values; ++component)
        visit(first, component, row);
    });
  }

  void show(int field, bool starting, const row_reader& read) {
    for (const int stage : plan_to_view(graph(), field, starting).order) passes_[stage]();
    for_each_row(field, [&](const cell_index& first, int component, std::vector<double>& row) {
      for (int x = 0; x < std::ssize(row); ++x) row[x] = fields_.at(field, first + cell_index{x})[component];
      read(first, component, row);
    });
  }

  /// All of a step but the streaming.
  void collide(const plan& sweep) {
    mended_.clear();
    for (const int stage : sweep.order) passes_[stage]();
    for (auto& [which, links] : mended_) {
      if (graph().fields[which.first].exchanges_with_solids) continue;
      link_balance balance;
      for (const auto& [where, each] : links) balance.add(each.link, each.gain, each.flow);
      balance.settle(fields_.cells);
      for (auto& [where, each] : links) each.gain += balance.correction(each.link, each.gain, each.flow);
    }
  }

  /// The population that has left `cell` in `direction`, with what a link stage has added to it.
  double leaving(int field, int set, const cell_index& cell, int direction) {
    const auto& links = mended_[{field, set}];
    const auto found = links.find({fields_.cells.part.offset(cell), opposite(direction)});
    return fields_.collided_at(field, cell)[set * graph().fields[field].directions + direction] +
           (found == links.end() ? 0 : found->second.gain);
  }

  /// Each cell pulls from upstream, from a mirror image, or back from a solid.
  void stream(int field) {
    const field_info& info = graph().fields[field];
    std::vector<double> arrived(info.directions);
    for_each_fluid_cell([&](const cell_index& cell) {
      for (int set = 0; set < info.sets(); ++set) {
        for (int i = 0; i < info.directions; ++i) {
          link_source from = source_of(fields_.cells, cell, info.velocity[i], info.mirrors_at_inlets);
          fields_.fold(from.cell);
          arrived[i] = leaving(field, set, from.cell,
                               from.velocity == info.velocity[i] ? i : direction_of(info, from.velocity));
        }
        info.pack(arrived.data(), fields_.at(field, cell) + set * info.values / info.sets());
      }
    });
  }

  template <link_stage S>
  void mend(const S& body, const plain_cell<Pipeline>& here) {
    using L = typename S::streamed::lattice_type;
    constexpr int field = Pipeline::graph.find(S::streamed::name);
    const std::vector<cut_link> links = cut_links_of(fields_.cells, graph().fields[field], here.here);
    for (int set = 0; set < S::streamed::sets && !links.empty(); ++set) {
      const auto own = here.populations(typename S::streamed{}, set);
      const auto slots = generate<L::size>([&](int i) { return own.collided + opposite(i); });
      vec<double, L::size> arrived{}, returned{};
      vec<link_flow, L::size> flows{};
      for (int k = 0; k < std::ssize(links); ++k)
        arrived[k] = own[opposite(links[k].direction)], returned[k] = *slots[links[k].direction];
      body(here,
           cut_links<double>{links, set, arrived.values, returned.values, slots.values, 0, flows.values});
      for (int k = 0; k < std::ssize(links); ++k)
        mended_[{field, set}][{fields_.cells.part.offset(here.here), links[k].direction}] = {
            links[k], returned[k] - *slots[links[k].direction], flows[k]};
    }
  }

  struct mended_link {
    cut_link link;
    double gain = 0;
    link_flow flow;
  };

  plain_fields fields_;
  std::vector<std::function<void()>> passes_;
  /// By field and set, and then by the place of the cell and the direction that comes back.
  std::map<std::pair<int, int>, std::map<std::pair<std::size_t, int>, mended_link>> mended_;
};

}  // namespace meniscus::detail
