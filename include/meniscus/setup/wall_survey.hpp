#pragma once
/// Checks the contact angles of the walls, and finds the cells beside them.

#include <meniscus/engine/executor.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/setup/contact_angles.hpp>
#include <meniscus/setup/phase_order.hpp>
#include <numbers>

namespace meniscus::detail {

/// Calls `visit(label, name, surface)` for each solid and each face.
[[gnu::noinline]] inline void for_each_surface(
    const domain& geometry, function_ref<void(label, const std::string&, const surface&)> visit) {
  for (int which = 1; which <= geometry.solids(); ++which)
    visit(label(which), fmt::format("solid {}", which), geometry.at(label(which)));
  for (int side = 0; side < 2 * geometry.bounds().dimensions(); ++side)
    visit(label_of(face(side)), "face " + name_of(face(side)), geometry.at(face(side)));
}

/// Young's relation: σ_ij cos θ_ij is the difference of two wall energies, so it adds up to zero round any
/// three phases. Angles may miss that by what one degree in each would change.
[[gnu::cold]] inline void require_young(const std::string& name, const std::vector<double>& angles,
                                        const mixture& fluids) {
  const int n = fluids.phases();
  if (std::ssize(angles) != pairs_of(n))
    refuse("{} has {} contact angle(s); {} phases need {}, one for each pair", name, angles.size(), n,
           pairs_of(n));
  const auto pull = [&](int i, int j) {
    return fluids.tension_between(i, j) * cosine_of(angles[pair_index(i, j, n)]);
  };
  for (int i = 0; i < n; ++i)
    for (int j = i + 1; j < n; ++j)
      for (int k = j + 1; k < n; ++k) {
        const double tensions =
            fluids.tension_between(i, j) + fluids.tension_between(j, k) + fluids.tension_between(i, k);
        if (std::abs(pull(i, j) + pull(j, k) - pull(i, k)) <= tensions * std::numbers::pi / 180) continue;
        const double cosine = (pull(i, k) - pull(i, j)) / fluids.tension_between(j, k);
        refuse(
            "the contact angles of {} contradict Young's relation: with {} degrees for the pair {}{} and {} "
            "for {}{}, {}",
            name, angles[pair_index(i, j, n)], i + 1, j + 1, angles[pair_index(i, k, n)], i + 1, k + 1,
            std::abs(cosine) <= 1 ? fmt::format("the pair {}{} needs {:.1f}", j + 1, k + 1,
                                                std::acos(cosine) * 180 / std::numbers::pi)
                                  : fmt::format("no angle fits the pair {}{}", j + 1, k + 1));
      }
}

/// Whether some wall has hysteresis, or an angle that is a function.
inline bool has_varying_angles(const domain& geometry) {
  bool varies = false;
  for_each_surface(geometry, [&](label, const std::string&, const surface& kind) {
    if (const wall* const skin = std::get_if<wall>(&kind))
      varies = varies || skin->hysteresis > 0 || skin->contact_angle_at;
  });
  return varies;
}

/// Refuses angles that do not suit the fluids, and tells whether any differs from 90 degrees.
inline bool check_contact_angles(const domain& geometry, const mixture& fluids) {
  bool wets = has_varying_angles(geometry);
  for_each_surface(geometry, [&](label, const std::string& name, const surface& kind) {
    const wall* const skin = std::get_if<wall>(&kind);
    if (skin == nullptr || skin->contact_angle.empty()) return;
    require_young(name, skin->contact_angle, fluids);
    for (const double angle : skin->contact_angle) wets = wets || angle != 90;
  });
  return wets;
}

/// What a fluid cell knows of the walls beside it.
struct wall_contact {
  cell_index cell = {};
  cell_index solid = {};  ///< The nearest cell of a wall. Across a periodic or symmetry face, its image.
  label nearest = fluid_label;
  point normal = {};
};

class wall_survey {
 public:
  explicit wall_survey(const grid& cells) : cells_(cells) {
    for_each_surface(cells.geometry, [&](label which, const std::string&, const surface& kind) {
      is_wall_[which] = std::holds_alternative<wall>(kind);
      distance_[which] = cells.geometry.distance_to(which);
    });
  }

  /// Those of this rank, in storage order.
  std::vector<wall_contact> contacts() const {
    std::vector<wall_contact> all;
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (const wall_contact found = at(cell); found.nearest != fluid_label) all.push_back(found);
    });
    return all;
  }

 private:
  /// The normal is that of the shape, if the cell touches just one. Otherwise it points away from the solid
  /// neighbours; in a slit, where those cancel, it points to the nearest.
  wall_contact at(const cell_index& cell) const {
    wall_contact found{cell};
    if (cells_.labels[cell] != fluid_label) return found;
    point nearest{};
    bool several = false;
    for_each_cell(region{{}, {1, 1, 1}}.grown(1, cells_.dimensions()), [&](const cell_index& step) {
      const label which = cells_.labels[cell + step];
      if (!is_wall_[which]) return;
      const point away = generate<3>([&](int a) { return -double(step[a]); });
      // The weights of the lattice: each further axis of a step counts a quarter.
      found.normal += std::pow(0.25, dot(away, away) - 1) * away;
      several = several || (found.nearest != fluid_label && which != found.nearest);
      if (found.nearest == fluid_label || norm(away) < norm(nearest)) found.nearest = which, nearest = away;
    });
    if (found.nearest == fluid_label) return found;
    if (const point smooth = several ? point{} : slope(found.nearest, cell); norm(smooth) > 0.5)
      found.normal = smooth;
    constexpr double cancelled = 1e-3;  // Far below the least weight, 1/16.
    if (norm(found.normal) < cancelled) found.normal = nearest;
    found.normal = found.normal / norm(found.normal);
    found.solid = generate<3>([&](int axis) {
      const int beyond = cell[axis] - int(nearest[axis]);
      const domain::image image = cells_.geometry.fold(axis, beyond);
      return image.beyond == fluid_label ? image.coordinate : beyond;
    });
    return found;
  }

  /// The gradient of the distance to a shape; zero for a cell that sees only its periodic image.
  point slope(label which, const cell_index& cell) const {
    const point here = cells_.geometry.bounds().position(cell);
    if (!distance_[which] || distance_[which](here) > 2) return {};
    return generate<3>([&](int axis) {
      point step{};
      step[axis] = axis < cells_.dimensions() ? 0.25 : 0;
      return 2 * (distance_[which](here + step) - distance_[which](here - step));
    });
  }

  const grid& cells_;
  std::array<bool, 256> is_wall_{};  ///< By label.
  std::array<std::function<double(const point&)>, 256> distance_;
};

}  // namespace meniscus::detail
