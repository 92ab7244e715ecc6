#pragma once
/// How a `rank_state` reads fields from its executor.

#include <meniscus/core/row_loops.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

MENISCUS_INLINE field<label> rank_state::labels() const {
  field<label> own(cells.part);
  for_each_row(cells.part, [&](const cell_index& first, int length) {
    std::copy_n(&cells.labels[first], length, &own[first]);
  });
  return own;
}

MENISCUS_INLINE const field<>& rank_state::fraction(phase fluid) {
  executor& engine = running();
  if (fractions_.empty()) {
    std::vector<field<>> all(fluids.phases());
    for (field<>& each : all) each = field<>(cells.part);
    engine.view(fields::fractions<2>::name,
                [&](const cell_index& first, int place, std::span<const double> values) {
                  copy_fluid(&cells.labels[first], values, &all[place][first]);
                });
    fractions_ = std::move(all);
  }
  return fractions_[order_->model_place(fluid.index())];
}

MENISCUS_INLINE void rank_state::view(std::string_view name, const row_reader& read) {
  executor& engine = running();
  if (name != fields::fractions<2>::name || fractions_.empty()) return engine.view(name, read);
  for_each_row(cells.part, cells.threads, [&](const cell_index& first, int length) {
    for (int place = 0; place < fluids.phases(); ++place)
      read(first, place, {&fractions_[place][first], std::size_t(length)});
  });
}

MENISCUS_INLINE field<> rank_state::population(std::string_view name, int component) {
  const field_info& info = model->graph().fields[model->graph().find(name)];
  const int size = info.values / info.sets(), first = component / info.directions * size;
  field<> result(cells.part);
  std::vector<double> unit(size), populations(info.directions);
  for (int k = 0; k < size; unit[k++] = 0) {
    unit[k] = 1;
    info.unpack(unit.data(), populations.data());
    const double share = populations[component % info.directions];
    if (share == 0) continue;
    const field<> values = read<double>(running(), name, first + k);
    for_each_cell(cells.part, [&](const cell_index& cell) { result[cell] += share * values[cell]; });
  }
  return result;
}

MENISCUS_INLINE double rank_state::pressure_shift(const std::function<double(const cell_index&)>& pressure) {
  const field<> head = read<double>(*engine_, fields::face_head::name);
  const std::array<face_condition, 6> faces = face_conditions(cells.geometry, *order_);
  std::array<exact_sum, 2> own;
  for (int side = 0; side < 6; ++side)
    if (const std::optional<double> stated = faces[side].pressure)
      for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
        own[0] += pressure(cell) - head[cell] - *stated, own[1] += 1.0;
      });
  const auto [excess, count] = sum_over(*cells.ranks, own);
  return excess / std::max(count, 1.0);
}

MENISCUS_INLINE field<> rank_state::pressure() {
  field<> values = read<double>(running(), fields::pressure::name);
  if (!cells.holds_volume) return values;
  const double shift = pressure_shift([&](const cell_index& cell) { return values[cell]; });
  for_each_cell(cells.part, [&](const cell_index& cell) {
    if (is_fluid(cell)) values[cell] -= shift;
  });
  return values;
}

MENISCUS_INLINE void rank_state::read_into(std::span<const field_buffer> buffers) {
  const stage_graph& graph = model->graph();
  if (buffers.size() > most_fields)
    refuse("{} fields are to be read; one call takes {} at most", buffers.size(), most_fields);
  std::array<std::string_view, most_fields> names;
  std::array<std::size_t, most_fields> strides{};
  collectively(*cells.ranks, [&] {
    for (std::size_t k = 0; k < buffers.size(); ++k) {
      const int field = graph.find(names[k] = buffers[k].name);
      if (field < 0) refuse("this model has no field named \"{}\"", names[k]);
      strides[k] = graph.fields[field].components;
      if (buffers[k].values.size() != strides[k] * cells.part.cells())
        refuse("the buffer for \"{}\" holds {} values; the {} cells of this rank need {} each", names[k],
               buffers[k].values.size(), cells.part.cells(), strides[k]);
    }
  });
  const auto store = [&](int which, const cell_index& first, int component, std::span<const double> row) {
    const int place = names[which] == fields::fractions<2>::name ? order_->places()[component] : component;
    const std::size_t stride = strides[which];
    double* const values = &buffers[which].values[stride * cells.part.offset(first) + place];
    const label* const labels = &cells.labels[first];
    for (std::size_t x = 0; x < row.size(); ++x) values[stride * x] = labels[x] == fluid_label ? row[x] : 0;
  };
  running().view_together({names.data(), buffers.size()}, std::ref(store));

  for (const auto& [name, values] : buffers) {
    if (name != fields::pressure::name || !cells.holds_volume) continue;
    const auto at = [&, all = values](const cell_index& cell) -> double& {
      return all[cells.part.offset(cell)];
    };
    for_each_cell(cells.part, [&, shift = pressure_shift(at)](const cell_index& cell) {
      if (is_fluid(cell)) at(cell) -= shift;
    });
  }
}

}  // namespace meniscus::detail
