#pragma once
/// How a `rank_state` reads fields from its executor.

#include <meniscus/boundary/fields.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/core/runtime.hpp>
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

MENISCUS_INLINE field<> rank_state::pressure() {
  field<> values = read<double>(running(), fields::pressure::name);
  if (!cells.holds_volume) return values;
  const field<> head = read<double>(*engine_, fields::face_head::name);
  const std::array<face_condition, 6> faces = face_conditions(cells.geometry, *order_);
  std::array<exact_sum, 2> own;
  for (int side = 0; side < 6; ++side)
    if (const std::optional<double> stated = faces[side].pressure)
      for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
        own[0] += values[cell] - head[cell] - *stated, own[1] += 1.0;
      });
  const auto [excess, count] = sum_over(*cells.ranks, own);
  for_each_cell(cells.part, [&, shift = excess / std::max(count, 1.0)](const cell_index& cell) {
    if (is_fluid(cell)) values[cell] -= shift;
  });
  return values;
}

}  // namespace meniscus::detail
