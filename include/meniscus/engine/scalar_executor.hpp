#pragma once
/// The plainest way to run a model's stages: one pass over the box for each, a cell at a time, in double
/// precision on one thread and one rank. It shares no storage, streaming or stencil code with the fused
/// sweep.

#include <map>
#include <meniscus/engine/scalar_cell.hpp>
#include <meniscus/engine/walls/link_route.hpp>
#include <meniscus/engine/walls/wall_balance.hpp>

namespace meniscus::detail {

/// It is a template only so that a program without a `reference` model does not compile it.
template <std::same_as<double> T>
class scalar_executor final : public executor {
 public:
  scalar_executor(const grid& cells, const stage_graph& graph, std::span<const plain_stage> passes,
                  built_stages stages)
      : fields_{cells, graph, {}, {}}, passes_(passes), stages_(std::move(stages)) {
    if (cells.ranks->size() > 1) refuse("the scalar executor runs on one rank, not {}", cells.ranks->size());
    for (const field_info& info : graph.fields) {
      fields_.values.emplace_back(cells.part.cells() * info.values);
      fields_.collided.emplace_back(info.lasts == lifetime::streamed ? cells.part.cells() * info.components
                                                                     : 0);
    }
  }

  void retune(built_stages stages) override { stages_ = std::move(stages); }

  const stage_graph& graph() const override { return fields_.graph; }

  void set(std::string_view name, row_writer write) override {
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

  void add(std::string_view name, std::span<const double> pattern, const field<>& amounts) override {
    for_each_fluid_cell([&, field = number_of(name)](const cell_index& cell) {
      for (std::size_t k = 0; k < pattern.size(); ++k)
        fields_.at(field, cell)[k] += pattern[k] * amounts[cell];
    });
  }

  void survey_links(bool /*anew*/) override {}  // Each step surveys its links.

  void forget(std::string_view name) override {
    std::vector<double>& values = fields_.values[number_of(name)];
    std::fill(values.begin(), values.end(), 0);
  }

  void start() override {
    for (const int stage : plan_to_update(graph(), stage_role::starting).order) run(stage);
  }

  void step(std::int64_t count) override {
    const plan sweep = plan_to_update(graph(), stage_role::stepping);
    for (std::int64_t done = 0; done < count; ++done) {
      const std::vector<sleeper> sleepers = take_out_sleepers();
      collide(sweep);
      for (int field = 0; field < graph().fields.size(); ++field)
        if (graph().fields[field].lasts == lifetime::streamed && sweep.writer[field] >= 0) stream(field);
      for (const sleeper& each : sleepers) *each.place += each.value;
    }
  }

  void view(std::string_view name, row_reader read) override { show(number_of(name), false, read); }
  void view_together(std::span<const std::string_view> names, rows_reader read) override {
    for (const std::string_view name : names) work_out(number_of(name), false);
    std::vector<double> row(fields_.cells.size()[0]);
    for_each_cell({{}, {1, fields_.cells.size()[1], fields_.cells.size()[2]}}, [&](const cell_index& first) {
      for (int which = 0; which < std::ssize(names); ++which)
        for (int field = number_of(names[which]), k = 0; k < graph().fields[field].values; ++k)
          read(which, first, k, filled_row(field, first, k, row));
    });
  }
  void preview(std::string_view name, row_reader read) override { show(number_of(name), true, read); }

  void view_links(std::string_view name, label which, link_reader read) override {
    const int field = number_of(name);
    const field_info& info = graph().fields[field];
    const std::vector<std::vector<double>> before = fields_.values;
    take_out_sleepers();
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

  void work_out(int field, bool starting) {
    for (const int stage : plan_to_view(graph(), field, starting).order) run(stage);
  }

  const std::vector<double>& filled_row(int field, const cell_index& first, int component,
                                        std::vector<double>& row) {
    for (int x = 0; x < std::ssize(row); ++x) row[x] = fields_.at(field, first + cell_index{x})[component];
    return row;
  }

  void show(int field, bool starting, row_reader read) {
    work_out(field, starting);
    for_each_row(field, [&](const cell_index& first, int component, std::vector<double>& row) {
      read(first, component, filled_row(field, first, component, row));
    });
  }

  /// A stored value of a set of populations that sleeps.
  struct sleeper {
    double* place;
    double value;
  };

  std::vector<sleeper> take_out_sleepers() {
    std::vector<sleeper> found;
    for (int field = 0; field < graph().fields.size(); ++field) {
      const field_info& info = graph().fields[field];
      std::vector<double>& values = fields_.values[field];
      for (std::size_t first = 0; info.trace > 0 && first < values.size(); first += info.values / info.sets())
        if (is_asleep(values[first], info.trace))
          for (double& value : std::span(values).subspan(first, info.values / info.sets()))
            found.push_back({&value, std::exchange(value, 0)});
    }
    return found;
  }

  /// All of a step but the streaming.
  void collide(const plan& sweep) {
    mended_.clear(), passed_.clear();
    for (const int stage : sweep.order) run(stage);
    for (auto& [which, links] : mended_) {
      if (graph().fields[which.first].exchanges_with_solids) continue;
      link_balance balance;
      for (const auto& [where, each] : links) balance.add(each.link, each.gain);
      balance.settle(fields_.cells);
      for (auto& [where, each] : links) each.gain += balance.correction(each.link.is_at_solid(), each.gain);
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

  /// One pass of a stage over the box.
  void run(int stage) {
    const plain_stage& pass = passes_[stage];
    for_each_fluid_cell([&](const cell_index& cell) {
      pass.run != nullptr ? pass.run(stages_.addresses[stage], fields_, cell) : mend(stage, cell);
    });
  }

  void mend(int stage, const cell_index& cell) {
    const int field = graph().stages[stage].reads[0].field;
    const field_info& info = graph().fields[field];
    const std::vector<cut_link> links = cut_links_of(fields_.cells, info, cell);
    for (int set = 0; set < info.sets() && !links.empty(); ++set) {
      std::vector<T> before(info.directions), arrived, returned;
      info.unpack(fields_.at(field, cell) + set * info.values / info.sets(), before.data());
      std::vector<T*> slots(info.directions);
      for (int i = 0; i < info.directions; ++i)
        slots[i] = fields_.collided_at(field, cell) + set * info.directions + opposite(i);
      for (const cut_link& link : links)
        arrived.push_back(before[opposite(link.direction)]), returned.push_back(*slots[link.direction]);
      passes_[stage].mend(stages_.addresses[stage], fields_, cell,
                          {links, set, arrived.data(), returned.data(), slots.data(), 0,
                           passed_[fields_.cells.part.offset(cell)]});
      for (std::size_t k = 0; k < links.size(); ++k)
        mended_[{field, set}][{fields_.cells.part.offset(cell), links[k].direction}] = {
            links[k], returned[k] - *slots[links[k].direction]};
    }
  }

  struct mended_link {
    cut_link link;
    double gain = 0;
  };

  plain_fields fields_;
  std::span<const plain_stage> passes_;
  built_stages stages_;
  std::map<std::size_t, link_messages> passed_;  ///< See `cut_links`; by the place of the cell.
  /// By field and set, and then by the place of the cell and the direction that comes back.
  std::map<std::pair<int, int>, std::map<std::pair<std::size_t, int>, mended_link>> mended_;
};

}  // namespace meniscus::detail
