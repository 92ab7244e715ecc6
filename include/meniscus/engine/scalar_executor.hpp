#pragma once
/// The plainest way to run a model's stages: one pass over the box for each, a cell at a time, in double
/// precision on one thread and one rank. It shares no storage, streaming or wall code with the fused sweep.

#include <bit>
#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/engine/wall_balance.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// The fields of the whole box, with the components of a cell side by side.
struct plain_fields {
  const grid& cells;
  const stage_graph& graph;
  std::vector<std::vector<double>> values, collided;

  double* at(int field, const cell_index& cell) {
    return &values[field][cells.part.offset(cell) * graph.fields[field].components];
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
  auto operator[](F /*field*/) const {
    return read<F>(here);
  }

  template <field_tag F>
  void set(F /*field*/, const typename F::template type<double>& values) const {
    for_each_leaf(values, [stored = fields.at(number<F>, here)](double leaf, int k) { stored[k] = leaf; });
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

  template <lattice L>
  struct slots {
    double *arrived, *collided;

    double operator[](int i) const { return arrived[i]; }
    meniscus::populations<double, L> all() const {
      return generate<L::size>([&](int i) { return arrived[i]; });
    }
    void stream(int i, double population) const { collided[i] = population; }
    void assign(const meniscus::populations<double, L>& f) const { std::copy(f.begin(), f.end(), arrived); }
  };

  template <field_tag F>
  auto populations(F /*field*/, int set = 0) const {
    using L = typename F::lattice_type;
    return slots<L>{fields.at(number<F>, here) + set * L::size,
                    fields.collided_at(number<F>, here) + set * L::size};
  }
};

template <class Pipeline>
class scalar_executor final : public executor {
 public:
  scalar_executor(const grid& cells, const Pipeline& stages) : fields_{cells, Pipeline::graph, {}, {}} {
    if (cells.ranks->size() > 1) refuse("the scalar executor runs on one rank, not {}", cells.ranks->size());
    for (const field_info& info : graph().fields) {
      fields_.values.emplace_back(cells.part.cells() * info.components);
      fields_.collided.emplace_back(info.lasts == lifetime::streamed ? fields_.values.back().size() : 0);
    }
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
      mended_.clear();
      for (const int stage : sweep.order) passes_[stage]();
      for (int field = 0; field < graph().fields.size(); ++field)
        if (graph().fields[field].lasts == lifetime::streamed) stream(field);
      for (auto& [which, links] : mended_) {
        for (std::size_t k = 0; k < links.slots.size(); ++k) *links.slots[k] = links.returned[k];
        balance(*fields_.cells.ranks, links.links, links.gains,
                [&slots = links.slots](std::size_t k, double amount) { *slots[k] -= amount; });
      }
    }
  }

  void view(std::string_view name, const row_reader& read) override {
    const int field = number_of(name);
    for (const int stage : plan_to_view(graph(), field).order) passes_[stage]();
    for_each_row(field, [&](const cell_index& first, int component, std::vector<double>& row) {
      for (int x = 0; x < std::ssize(row); ++x) row[x] = fields_.at(field, first + cell_index{x})[component];
      read(first, component, row);
    });
  }

  std::map<std::pair<std::size_t, int>, double> gains(std::string_view name) override {
    const mended_links& all = mended_[{graph().fields[number_of(name)].name, 0}];
    std::map<std::pair<std::size_t, int>, double> result;
    for (std::size_t k = 0; k < all.links.size(); ++k)
      result[{all.cells[k], all.links[k].direction}] = all.gains[k];
    return result;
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
      for (int component = 0; component < graph().fields[field].components; ++component)
        visit(first, component, row);
    });
  }

  /// Each cell pulls from upstream, from a mirror image, or back from a solid.
  void stream(int field) {
    const field_info& info = graph().fields[field];
    for_each_fluid_cell([&](const cell_index& cell) {
      for (int i = 0; i < info.directions; ++i) {
        cell_index from = cell - info.velocity[i];
        int direction = i;
        if (fields_.is_solid(from)) {
          from = cell, direction = opposite(i);
        } else if (const unsigned mirrors = fields_.fold(from); mirrors != 0) {
          const auto mirrored =
              generate<3>([&](int a) { return ((mirrors >> a & 1U) != 0 ? -1 : 1) * info.velocity[i][a]; });
          direction = static_cast<int>(std::find(info.velocity, info.velocity + info.directions, mirrored) -
                                       info.velocity);
        }
        for (int set = 0; set < info.components; set += info.directions)
          fields_.at(field, cell)[set + i] = fields_.collided_at(field, from)[set + direction];
      }
    });
  }

  template <link_stage S>
  void mend(const S& body, const plain_cell<Pipeline>& here) {
    const cell_index& cell = here.here;
    using L = typename S::streamed::lattice_type;
    const grid& cells = fields_.cells;
    std::vector<cut_link> links;
    for (int i = 1; i < L::size && cells.survey; ++i)
      if (const label beyond = cells.labels[cell - L::velocity[i]]; beyond != fluid_label)
        if (const std::optional<cut_link> cut = cells.survey(cell, L::velocity[i], beyond))
          links.emplace_back(*cut).direction = i;
    for (int set = 0; set < S::streamed::sets && !links.empty(); ++set) {
      const auto own = here.populations(typename S::streamed{}, set);
      const auto slots = generate<L::size>([&](int i) { return own.collided + opposite(i); });
      vec<double, L::size> arrived{}, returned{};
      for (int k = 0; k < std::ssize(links); ++k) arrived[k] = own[opposite(links[k].direction)];
      body(here, cut_links<double>{links, set, arrived.values, returned.values, slots.values, 0});
      mended_links& all = mended_[{S::streamed::name, set}];
      for (int k = 0; k < std::ssize(links); ++k) {
        all.slots.push_back(own.arrived + links[k].direction);
        all.returned.push_back(returned[k]);
        all.gains.push_back(returned[k] - own.collided[opposite(links[k].direction)]);
        all.links.push_back(links[k]);
        all.cells.push_back(cells.part.offset(cell));
      }
    }
  }

  struct mended_links {
    std::vector<cut_link> links;
    std::vector<std::size_t> cells;
    std::vector<double*> slots;
    std::vector<double> returned, gains;
  };

  plain_fields fields_;
  std::vector<std::function<void()>> passes_;
  std::map<std::pair<std::string_view, int>, mended_links> mended_;  ///< By field and set.
};

}  // namespace meniscus::detail
