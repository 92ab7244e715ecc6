#pragma once
/// Checks the contact angles of the walls, and gives them to the engine.

#include <meniscus/boundary/fields.hpp>
#include <meniscus/engine/executor.hpp>
#include <meniscus/setup/contact_angles.hpp>
#include <meniscus/setup/phase_order.hpp>
#include <numbers>

namespace meniscus::detail {

/// Calls `visit(label, name, surface)` for each solid and each face.
template <std::invocable<label, const std::string&, const surface&> Visit>
void for_each_surface(const domain& geometry, const Visit& visit) {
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

/// Refuses angles that do not suit the fluids, and tells whether any differs from 90 degrees.
inline bool check_contact_angles(const domain& geometry, const mixture& fluids) {
  bool wets = false;
  for_each_surface(geometry, [&](label, const std::string& name, const surface& kind) {
    const wall* const skin = std::get_if<wall>(&kind);
    if (skin == nullptr || skin->contact_angle.empty()) return;
    require_young(name, skin->contact_angle, fluids);
    for (const double angle : skin->contact_angle) wets = wets || angle != 90;
  });
  return wets;
}

/// What a fluid cell knows of the walls beside it.
class wall_survey {
 public:
  wall_survey(const grid& cells, const mixture& fluids, const phase_order& order) : cells_(cells) {
    for_each_surface(cells.geometry, [&](label which, const std::string&, const surface& kind) {
      const wall* const skin = std::get_if<wall>(&kind);
      if (skin == nullptr) return;
      std::vector<double> affinity(pairs_of(fluids.phases()));
      for (std::size_t k = 0; k < skin->contact_angle.size(); ++k)
        affinity[k] = std::tanh(2 * cosine_of(skin->contact_angle[k]) / fluids.interface_width);
      affinity_[which] = order.pairs(affinity, -1);
      distance_[which] = cells.geometry.distance_to(which);
    });
  }

  void give_to(executor& engine) const {
    std::vector<contact> row;
    const auto give = [&](std::string_view name, const auto& value) {
      if (!engine.has(name)) return;
      engine.set(name, [&](const cell_index& first, int component, std::span<double> values) {
        row.resize(values.size());
        for (int x = 0; x < std::ssize(values); ++x) {
          if (component == 0) row[x] = at(first + cell_index{x});
          values[x] = row[x].nearest == fluid_label ? 0 : value(row[x], component);
        }
      });
    };
    give(fields::wall_normal<3>::name, [](const contact& found, int axis) { return found.normal[axis]; });
    give(fields::wall_affinity<2>::name,
         [&](const contact& found, int pair) { return affinity_[found.nearest][pair]; });
  }

 private:
  struct contact {
    label nearest = fluid_label;
    point normal = {};
  };

  /// The normal is that of the shape, if the cell touches just one. Otherwise it points away from the solid
  /// neighbours; in a slit, where those cancel, it points to the nearest.
  contact at(const cell_index& cell) const {
    contact found;
    if (cells_.labels[cell] != fluid_label) return found;
    point nearest{};
    bool several = false;
    for_each_cell(region{{}, {1, 1, 1}}.grown(1, cells_.dimensions()), [&](const cell_index& step) {
      const label which = cells_.labels[cell + step];
      if (affinity_[which].empty()) return;
      const point away = generate<3>([&](int a) { return -double(step[a]); });
      found.normal += std::pow(0.25, dot(away, away) - 1) * away;
      several = several || (found.nearest != fluid_label && which != found.nearest);
      if (found.nearest == fluid_label || norm(away) < norm(nearest)) found.nearest = which, nearest = away;
    });
    if (found.nearest == fluid_label) return found;
    if (const point smooth = several ? point{} : slope(found.nearest, cell); norm(smooth) > 0.5)
      found.normal = smooth;
    if (norm(found.normal) < 1e-3) found.normal = nearest;
    found.normal = found.normal / norm(found.normal);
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
  std::array<std::vector<double>, 256> affinity_;  ///< By label; empty for all but walls.
  std::array<std::function<double(const point&)>, 256> distance_;
};

}  // namespace meniscus::detail
