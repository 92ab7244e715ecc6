#pragma once
/// Gives each part of a drop that has broken a number of its own.

#include <map>
#include <meniscus/core/collective.hpp>
#include <meniscus/simulation/drops/layer_map.hpp>
#include <set>

namespace meniscus::detail {

/// Changes the owners of `layers`, and tells whether it has. Each body that shares its owner, or has the
/// owner 0, gets the number after `last_number`, and with it the nearest cells of its owner. A drop that has
/// lost only specks keeps its number. All ranks must call.
[[gnu::noinline]] inline bool part_drops(layer_map& layers, const grid& cells, double width,
                                         int& last_number) {
  field<> fraction(cells.part);
  layers.copy_parted(fraction);
  const bodies found = bodies_of_phase(cells.geometry, fraction, cells.part, *cells.ranks, cells.threads);
  const std::vector<int> owners = owners_of(found, layers.owner, *cells.ranks);
  std::set<int> seen{0}, broken;
  for (const int number : owners)
    if (!seen.insert(number).second) broken.insert(number);
  if (broken.empty()) return false;

  std::vector<std::int64_t> sizes(found.count());
  for (const cell_run& run : found.runs) sizes[run.body - 1] += run.length;
  sizes = counts_over(*cells.ranks, sizes);
  const auto is_speck = [&](std::size_t k) {
    return double(sizes[k]) < speck_volume(cells.dimensions(), width);
  };
  std::map<int, int> large_parts;
  for (std::size_t k = 0; k < owners.size(); ++k) large_parts[owners[k]] += is_speck(k) ? 0 : 1;
  std::vector<int> numbers(owners.size());
  for (std::size_t k = 0; k < owners.size(); ++k)
    if (broken.contains(owners[k]))
      numbers[k] = owners[k] != 0 && large_parts[owners[k]] == 1 && !is_speck(k) ? owners[k] : ++last_number;

  field<int> heirs(layers.wide().known());
  for (const cell_run& run : found.runs) std::fill_n(&heirs[run.first], run.length, numbers[run.body - 1]);
  std::vector<cell_index> waiting;
  for_each_cell(cells.part, [&](const cell_index& cell) {
    if (heirs[cell] == 0 && broken.contains(layers.owner[cell])) waiting.push_back(cell);
  });
  const int reach = 5 * layer_map::longest_ascent(cells, width);  // Further out, a profile sleeps.
  for (int round = 0; round < reach; ++round) {
    layers.wide().fill_halo(heirs);
    std::vector<std::pair<cell_index, int>> reached;
    std::erase_if(waiting, [&](const cell_index& cell) {
      std::pair best{std::numeric_limits<double>::lowest(), 0};
      for (int k = 0; k < layers.faces(); ++k)
        if (const cell_index next = layers.wide().beyond(cell, k);
            heirs[next] != 0 && layers.owner[next] == layers.owner[cell])
          best = std::max(best, {layers.own[next], heirs[next]});
      if (best.second != 0) reached.emplace_back(cell, best.second);
      return best.second != 0;
    });
    for (const auto& [cell, number] : reached) heirs[cell] = number;
  }
  for_each_cell(cells.part, [&](const cell_index& cell) {
    if (heirs[cell] != 0) layers.owner[cell] = heirs[cell];
  });
  layers.wide().fill_halo(layers.owner);
  return true;
}

}  // namespace meniscus::detail
