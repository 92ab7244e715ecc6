#pragma once
/// Makes one drop of those whose films break.

#include <meniscus/core/disjoint_sets.hpp>
#include <meniscus/simulation/drops/drop_survey.hpp>

namespace meniscus::detail {

/// The thinnest film of each drop that `is_speck`.
[[gnu::cold]] inline std::vector<film_extent> films_of_specks(const std::map<drop_pair, film_extent>& films,
                                                              function_ref<bool(int)> is_speck) {
  std::map<int, film_extent> thinnest;
  for (const auto& [pair, each] : films)
    for (const int number : pair)
      if (is_speck(number) && each.thickness < thinnest[number].thickness) thinnest[number] = each;
  std::vector<film_extent> found;
  for (const auto& [number, each] : thinnest) found.push_back(each);
  return found;
}

/// The new number of each drop at one of the `films`. Each group that they join takes the number after
/// `last_number`, unless all its drops but one are specks.
[[gnu::cold]] inline std::map<int, int> joined_numbers(const std::vector<film_extent>& films,
                                                       function_ref<bool(int)> is_speck, int& last_number) {
  std::map<int, int> members, numbers, of_root;
  disjoint_sets groups;
  for (const film_extent& each : films) {
    for (const int number : each.drops)
      if (!members.contains(number)) members[number] = groups.add();
    groups.join(members[each.drops[0]], members[each.drops[1]]);
  }
  for (const auto& [number, member] : members)
    if (const int root = groups.root(member); !is_speck(number))
      of_root[root] = of_root.contains(root) ? 0 : number;
  for (const auto& [number, member] : members) {
    int& shared = of_root[groups.root(member)];
    if (shared == 0) shared = ++last_number;
    numbers[number] = shared;
  }
  return numbers;
}

/// Gives the owners in `part` their new `numbers`. Returns what has become the owner's of the other layer.
[[gnu::cold]] inline field<> rename_joined(layer_map& layers, const region& part,
                                           const std::map<int, int>& numbers) {
  const auto new_number = [&](const cell_index& cell) {
    return numbers.contains(layers.owner[cell]) ? numbers.at(layers.owner[cell]) : 0;
  };
  field<> freed(part);
  for_each_cell(part, [&](const cell_index& cell) {
    if (new_number(cell) == 0) return;
    const std::optional<cell_index> rival = layers.rival(cell);
    if (!rival || new_number(*rival) == new_number(cell)) freed[cell] = layers.other[cell];
  });
  for_each_cell(part, [&](const cell_index& cell) {
    if (const int number = new_number(cell); number != 0) layers.owner[cell] = number;
  });
  return freed;
}

/// Raises `added` to the fraction that lays a ball of the drop `number` through the thinnest place of a film.
[[gnu::cold]] inline void lay_bridge(const layer_map& layers, const grid& cells, double width,
                                     const film_extent& film, int number, field<>& added) {
  const domain& where = cells.geometry;
  const double radius = (std::max(film.thickness, 0.0) + width) / 2;
  const cell_index middle = generate<3>([&](int axis) { return int(film.thinnest[axis]); });
  const region near =
      region{middle, middle + cell_index{1, 1, 1}}.grown(int(radius + 2 * width), cells.dimensions());
  for_each_cell(near, [&](cell_index cell) {
    const double share =
        1 / (1 + std::exp(4 * (norm(where.bounds().position(cell) - film.thinnest) - radius) / width));
    for (int axis = 0; axis < cells.dimensions(); ++axis)
      if (where.is_periodic(axis)) cell[axis] = where.fold(axis, cell[axis]).coordinate;
    if (cells.part.contains(cell) && layers.owner[cell] == number)
      added[cell] = std::max(added[cell], share * (1 - layers.own[cell] - layers.other[cell]));
  });
}

}  // namespace meniscus::detail
