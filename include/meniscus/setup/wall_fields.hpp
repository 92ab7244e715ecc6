#pragma once
/// Gives an executor the fields that describe the shape of the walls. Those that no stage reads, or that
/// would be zero, cost no memory. All ranks must call.

#include <meniscus/core/collective.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/setup/wall_survey.hpp>

namespace meniscus::detail {

/// Sets a given field in the cells of `contacts`. `append(contact, values)` adds the components of one.
[[gnu::cold]] inline void give_at_walls(
    const grid& cells, executor& engine, std::string_view name, const std::vector<wall_contact>& contacts,
    function_ref<void(const wall_contact&, std::vector<double>&)> append) {
  if (!engine.has(name)) return;
  std::vector<cell_index> places;
  std::vector<double> values;
  collectively(*cells.ranks, [&] {
    for (const wall_contact& each : contacts) {
      const std::size_t first = values.size();
      append(each, values);
      if (std::all_of(values.begin() + std::ptrdiff_t(first), values.end(),
                      [](double value) { return value == 0; }))
        values.resize(first);
      else
        places.push_back(each.cell);
    }
  });
  engine.forget(name);
  if (maximum_over(*cells.ranks, double(places.size())) > 0) engine.set_cells(name, places, values);
}

[[gnu::cold]] inline void give_wall_shapes(const grid& cells, executor& engine, const wall_survey& survey,
                                           const std::vector<wall_contact>& contacts) {
  const int dimensions = cells.dimensions();
  give_at_walls(cells, engine, fields::wall_normal<3>::name, contacts,
                [&](const wall_contact& each, std::vector<double>& values) {
                  values.insert(values.end(), each.normal.begin(), each.normal.begin() + dimensions);
                });
  give_at_walls(
      cells, engine, fields::wall_bending<3>::name, contacts,
      [&](const wall_contact& each, std::vector<double>& values) {
        const symmetric<double, 3> bending = survey.bending(each);
        for (int k = 0; k < dimensions * (dimensions + 1) / 2; ++k)
          values.push_back(bending[tensor_index(3, tensor_row(dimensions, k), tensor_column(dimensions, k))]);
      });
  if (!engine.has(fields::wall_offset<3>::name)) return;
  std::vector<point> offsets(cells.size()[0]);
  engine.set(fields::wall_offset<3>::name, [&](const cell_index& first, int axis, std::span<double> row) {
    for (int x = 0; x < std::ssize(row); ++x) {
      if (axis == 0) {
        const wall_contact found = survey.at(first + cell_index{x});
        offsets[x] = (1 + found.distance) * found.normal;
      }
      row[x] = offsets[x][axis];
    }
  });
}

[[gnu::cold]] inline void give_wall_slip(const grid& cells, executor& engine,
                                         const std::vector<wall_contact>& contacts) {
  give_at_walls(cells, engine, fields::wall_slip::name, contacts,
                [&](const wall_contact& each, std::vector<double>& values) {
                  const wall& skin = std::get<wall>(cells.geometry.at(each.nearest));
                  values.push_back(skin.slips() && each.nearest >= label_of(face::x_min)
                                       ? skin.slip() / (skin.slip() + 0.5)
                                       : 0);
                });
}

}  // namespace meniscus::detail
