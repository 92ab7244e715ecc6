#pragma once
/// The fields that the user has set, from which the next step will start.

#include <map>
#include <meniscus/core/field.hpp>
#include <meniscus/core/mixture.hpp>

namespace meniscus::detail {

/// The direction in which the distance to a shape grows; zero where it has none.
template <std::invocable<const point&> Distance>
point normal_of(const Distance& distance, const box& bounds, const cell_index& cell) {
  point slope{};
  for (int axis = 0; axis < bounds.dimensions(); ++axis) {
    point step{};
    step[axis] = 0.25;
    slope[axis] = distance(bounds.position(cell) + step) - distance(bounds.position(cell) - step);
  }
  return norm(slope) > 1e-6 ? slope / norm(slope) : point{};
}

/// The surface of the fill that is most present in a cell, and the phase inside it.
struct seam {
  vec<float, 3> normal = {};
  int place = 0;
};

/// Over a rank's part, in the user's order of the phases. An empty velocity or pressure is zero.
struct starting_state {
  std::vector<field<>> fractions;
  field<point> velocity = {};
  field<> pressure = {};
  std::map<std::string, field<>> scalars =
      {};  ///< By name: those of extras in mid-run, and the layers of drops.

  field<seam> seams = {};  ///< Empty until a fill gives a normal.
  /// A density that makes the launched shapes nearly rigid while the fluid round them gives way; empty if
  /// there are none.
  field<> launched = {};

  /// That of the mixture of phases with these `densities`.
  double density_at(const cell_index& cell, const std::vector<double>& densities) const {
    double total = 0;
    for (std::size_t i = 0; i < fractions.size(); ++i)
      total += std::max(fractions[i][cell], 0.0) * densities[i];
    return total;
  }

  /// Call before `share` of the cell is covered by a shape that moves at `speed`.
  void launch(const cell_index& cell, double share, const point& speed,
              const std::vector<double>& densities) {
    constexpr double rigidity = 1000;
    if (launched.empty()) launched = field<>(fractions[0].part());
    if (velocity.empty()) velocity = field<point>(fractions[0].part());
    if (share == 0) return;
    const double displaced = density_at(cell, densities), weight = rigidity * share * displaced;
    launched[cell] = (1 - share) * launched[cell] + weight;
    velocity[cell] += weight / (displaced + launched[cell]) * (speed - velocity[cell]);
  }

  /// Sets one fraction. The others share the rest as they shared it before; where there were none, the last
  /// of them takes it.
  void set(int place, const cell_index& cell, double value) {
    const int n = static_cast<int>(fractions.size());
    double others = 0, spread = 0;
    for (int i = 0; i < n; ++i)
      if (i != place) others += fractions[i][cell], spread += std::abs(fractions[i][cell]);
    const bool shared = spread > 0 && std::abs(others) > 0.5 * spread;
    for (int i = 0; i < n; ++i)
      if (i != place && shared) fractions[i][cell] = fractions[i][cell] / others * (1 - value);
    if (!shared) fractions[place == n - 1 ? n - 2 : n - 1][cell] += 1 - value - others;
    fractions[place][cell] = value;
  }

  /// Lays `share` of one phase over what is there. `normal` is that of its surface, or zero far from that.
  ///
  /// Where two surfaces cross at a right angle, the new phase takes the same part of each old one. Where it
  /// lies along the surface of an earlier fill, it covers just what is on its own side of that surface.
  /// Otherwise a quarter of the seam between two shapes would stay with the phase that was there before both.
  void cover(int place, const cell_index& cell, double share, const point& normal = {}) {
    if (share == 0) return;
    if (seams.empty() && normal != point{}) seams = field<seam>(fractions[0].part());
    const seam last = seams.empty() ? seam{} : seams[cell];
    const double cosine = dot(normal, point{last.normal[0], last.normal[1], last.normal[2]});
    const double inner = fractions[last.place][cell];
    constexpr double trace = 1e-12;  // Keeps the divisions below away from 0/0.
    constexpr double float_error =
        1e-6;  // Normals are stored in single precision, and equal ones must count as parallel.
    double kept_inner = 1 - share, kept_others = 1 - share;
    if (cosine != 0 && inner > trace && inner < 1 - trace) {
      const double aligned = cosine > 0 ? std::min(share, inner) : std::max(0.0, share + inner - 1);
      const double taken =
          std::lerp(share * inner, aligned, std::min(std::pow(cosine, 4) * (1 + float_error), 1.0));
      kept_inner = 1 - taken / inner, kept_others = 1 - (share - taken) / (1 - inner);
    }
    for (int i = 0; i < std::ssize(fractions); ++i)
      fractions[i][cell] *= i == last.place ? kept_inner : kept_others;
    fractions[place][cell] += share;
    const double still_seen = last.normal == vec<float, 3>{} ? 0 : std::min(inner, 1 - inner) * (1 - share);
    if (!seams.empty() && share >= still_seen)
      seams[cell] = {generate<3>([&](int axis) { return static_cast<float>(normal[axis]); }), place};
  }
};

}  // namespace meniscus::detail
