#pragma once
/// The volumes of drops that do not merge, and the films between them. All ranks must call, and get the same.

#include <map>
#include <meniscus/equation/profile.hpp>
#include <meniscus/setup/channel.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/simulation/drops/layer_map.hpp>

namespace meniscus::detail {

/// In cells.
struct drop_extent {
  double volume = 0;
  double mixing = 0;     ///< The sum of c (1 - c) over the cells that it owns.
  bool is_open = false;  ///< It reaches an inlet or an outlet.
};

struct drop_census {
  std::map<int, drop_extent>
      extents;  ///< By the numbers of their owners; one without a drop has traces at most.
  /// The cells of this rank whose other layer leads to no drop, since a flow has torn it off. It counts for
  /// their owners.
  std::vector<cell_index> strays;
};

[[gnu::noinline]] inline drop_census census_of(const layer_map& layers, const grid& cells) {
  constexpr double faintest = 5e-3, quantum = 0x1p-30;  // Whole numbers add up in any order.
  struct sums {
    int number = 0, open_cells = 0;
    std::int64_t volume = 0, mixing = 0;
  };
  std::vector<std::vector<sums>> slabs(cells.threads);
  std::vector<std::vector<cell_index>> strays(cells.threads);
  for_each_slab(cells.part, cells.threads, [&](int slab, const region& some) {
    std::map<int, sums> found;
    for_each_row(some, [&](cell_index cell, int length) {
      const double *const own = &layers.own[cell], *const other = &layers.other[cell];
      const int* const owner = &layers.owner[cell];
      sums* drop = nullptr;
      for (int x = 0; x < length; ++x, ++cell[0]) {
        if (x == 0 || owner[x] != owner[x - 1]) drop = &found[owner[x]];
        if (!(std::abs(own[x]) + std::abs(other[x]) < 10) || (own[x] == 0 && other[x] == 0)) continue;
        const auto quanta = [&, girth = cells.geometry.girth(cell[0] + 0.5) / quantum](double share) {
          return std::int64_t(girth * share);
        };
        drop->volume += quanta(own[x]), drop->mixing += quanta(std::max(own[x] - own[x] * own[x], 0.0));
        const std::optional<cell_index> rival = other[x] > faintest ? layers.rival(cell) : std::nullopt;
        (rival ? found[layers.owner[*rival]] : *drop).volume += quanta(other[x]);
        if (other[x] > faintest && !rival) strays[slab].push_back(cell);
      }
    });
    for (auto& [number, each] : found) each.number = number, slabs[slab].push_back(each);
  });
  std::vector<sums> all;
  for (const std::vector<sums>& slab : slabs) all.insert(all.end(), slab.begin(), slab.end());
  for (int side = 0; side < layers.faces(); ++side)
    if (cells.geometry.is<inlet>(face(side)) || cells.geometry.is<outlet>(face(side)))
      for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
        if (layers.own[cell] > body_fraction) all.push_back({layers.owner[cell], 1});
      });
  std::map<int, sums> totals;
  for (const sums& each : cells.ranks->gather(all)) {
    sums& total = totals[each.number];
    total.volume += each.volume, total.mixing += each.mixing, total.open_cells += each.open_cells;
  }
  totals.erase(layer_map::no_owner);
  drop_census result;
  for (const std::vector<cell_index>& slab : strays)
    result.strays.insert(result.strays.end(), slab.begin(), slab.end());
  for (const auto& [number, total] : totals)
    result.extents[number] = {quantum * double(total.volume), quantum * double(total.mixing),
                              total.open_cells > 0};
  return result;
}

/// The volume inside the surface c = 1/2 of a round drop that holds this `amount`. The profile holds more
/// outside that surface than it lacks inside.
inline double round_volume(double amount, const domain& where, double width) {
  constexpr double pi = std::numbers::pi;
  const double variance = std::pow(pi * width / 4, 2) / 3;
  if (where.bounds().dimensions() == 2 && !where.is_axisymmetric())
    return std::max(amount - pi * variance, 0.0);
  // Cardano's formula solves R³ + 3 variance R = 3 amount / 4π.
  const double half = 3 * amount / (8 * pi),
               root = std::cbrt(half + std::sqrt(half * half + std::pow(variance, 3)));
  return std::max(4 * pi / 3 * std::pow(root - variance / root, 3), 0.0);
}

/// Two numbers of drops, the lower first.
using drop_pair = std::array<int, 2>;

/// In cells.
struct film_extent {
  drop_pair drops = {};
  vec<std::int64_t, 3> faces = {};  ///< Its area across each axis, in units of `girth(1/2)`.
  double thickness = std::numeric_limits<double>::max();
  point thinnest = {};
  bool is_broken = false;  ///< Somewhere nothing parts the two.

  void add(const film_extent& more) {
    drops = more.drops, faces += more.faces, is_broken = is_broken || more.is_broken;
    const auto order = [](const film_extent& film) {
      return std::tuple{film.thickness, film.thinnest[2], film.thinnest[1], film.thinnest[0]};
    };
    if (order(more) < order(*this)) thickness = more.thickness, thinnest = more.thinnest;
  }
};

[[gnu::noinline]] inline std::map<drop_pair, film_extent> films_of(const layer_map& layers, const grid& cells,
                                                                   double width) {
  constexpr double faintest = 0.005, purest = 0.9, thickest = 1;
  const auto depth = [&, profile = lattice_profile(width)](double c) {
    return profile.depth(std::clamp(c, 1e-9, 1 - 1e-9));
  };
  std::map<drop_pair, film_extent> films;
  for_each_row(cells.part, [&](cell_index cell, int length) {
    const double* const own = &layers.own[cell];
    const int* const owner = &layers.owner[cell];
    for (int x = 0; x < length; ++x, ++cell[0])
      for (int axis = 0; axis < cells.dimensions() && own[x] > faintest; ++axis) {
        const std::ptrdiff_t next = x + layers.wide().jump(cell, 2 * axis + 1);
        if (owner[next] == owner[x] || owner[next] == layer_map::no_owner) continue;
        const double* const other = &layers.other[cell] - x;
        film_extent link{{std::min(owner[x], owner[next]), std::max(owner[x], owner[next])}};
        // Before a first step, a cell may not yet hold the tail of the drop beside it.
        link.thickness =
            -std::max((depth(own[x]) + depth(other[x]) + depth(own[next]) + depth(other[next])) / 2,
                      depth(own[x]) + depth(own[next]) - 1);
        if (!(link.thickness < thickest * width)) continue;
        link.faces[axis] = whole_girth(cells.geometry, cell);
        link.thinnest = cells.geometry.bounds().position(cell), link.thinnest[axis] += 0.5;
        link.is_broken = own[x] > purest && own[next] > purest;
        films[link.drops].add(link);
      }
  });
  std::vector<film_extent> own;
  for (const auto& [drops, each] : std::exchange(films, {})) own.push_back(each);
  for (const film_extent& each : cells.ranks->gather(own)) films[each.drops].add(each);
  return films;
}

}  // namespace meniscus::detail
