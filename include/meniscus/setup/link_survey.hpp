#pragma once
/// How fast the surface at the end of each cut link moves, and where it cuts the link.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/executor.hpp>
#include <meniscus/geometry/surface_checks.hpp>
#include <meniscus/setup/phase_order.hpp>
#include <meniscus/setup/wall_checks.hpp>

namespace meniscus::detail {

inline std::vector<double> passed_by(const outlet& membrane, face side, const phase_order& order) {
  if (membrane.passes->number < 1 || membrane.passes->number > order.phases())
    refuse("the membrane at {} passes phase {}; the fluids are numbered 1 to {}", name_of(side),
           membrane.passes->number, order.phases());
  std::vector<double> composition(order.phases());
  composition[order.model_place(membrane.passes->index())] = 1;
  return composition;
}

inline std::array<face_condition, 6> face_conditions(const domain& geometry, const phase_order& order) {
  std::array<face_condition, 6> result;
  for (int side = 0; side < 6; ++side) {
    result[side].is_periodic = geometry.is<periodic>(face(side));
    if (const auto* const skin = std::get_if<wall>(&geometry.at(face(side)));
        skin != nullptr && skin->extrapolated)
      result[side].extrapolated_to = skin->velocity;
    if (const auto* const out = std::get_if<outlet>(&geometry.at(face(side)))) {
      result[side] = {true, out->pressure};
      if (out->passes) result[side].passed = passed_by(*out, face(side), order);
    }
    const auto* const in = std::get_if<inlet>(&geometry.at(face(side)));
    if (in == nullptr) continue;
    for (int k = 0; k < in->streams(); ++k)
      if (std::ssize(in->stream(k).composition) != order.phases())
        refuse("the composition at {} has {} value(s); give one for each of the {} phases",
               name_of(face(side)), in->stream(k).composition.size(), order.phases());
    result[side] = {true, in->pressure, order.each(in->composition)};
    for (const inlet& each : in->inner) result[side].inner.push_back(order.each(each.composition));
  }
  return result;
}

inline std::map<std::string, scalar_conditions> conditions_of_scalars(const domain& geometry) {
  std::map<std::string, scalar_conditions> result;
  for_each_surface(geometry, [&](label which, const std::string& where, const surface& kind) {
    const auto add = [&](const std::map<std::string, double>& stated, bool is_flux, int stream = 0) {
      for (const auto& [name, number] : stated) {
        require_finite(fmt::format("{} at {}", name, where), number);
        if (!result[name]
                 .try_emplace(surface_key(which, stream),
                              is_flux ? scalar_condition{.flux = number} : scalar_condition{number})
                 .second)
          refuse("{} sets both the value and the flux of {}; give one of them", where, name);
      }
    };
    if (const auto* const in = std::get_if<inlet>(&kind))
      for (int k = 0; k < in->streams(); ++k) add(in->stream(k).values, false, k);
    if (const auto* const skin = std::get_if<wall>(&kind)) add(skin->values, false), add(skin->fluxes, true);
  });
  return result;
}

/// Visits the fluid cells of this rank that lie against a face.
template <std::invocable<const cell_index&> Visit>
void for_each_cell_at(const grid& cells, face side, const Visit& visit) {
  region layer = cells.geometry.bounds().whole();
  const int axis = axis_of(side);
  layer.begin[axis] = is_high(side) ? layer.end[axis] - 1 : 0;
  layer.end[axis] = layer.begin[axis] + 1;
  for_each_cell(overlap(layer, cells.part), [&](const cell_index& cell) {
    if (cells.labels[cell] == fluid_label) visit(cell);
  });
}

/// The link straight from an inlet into a cell beside it.
inline cut_link inlet_link(const grid& cells, face side, const cell_index& cell) {
  cell_index inwards{};
  inwards[axis_of(side)] = is_high(side) ? -1 : 1;
  return cells.survey(cell, inwards, label_of(side)).value_or(cut_link{});
}

/// The volume that an inlet with a speed lets into a cell beside it in a step.
inline double inflow_at(const grid& cells, face side, const cell_index& cell) {
  return inlet_link(cells, side, cell).speed *
         cells.geometry.girth(cell[0] + 0.5 - 0.5 * inwards_of(side)[0]);
}

/// What enters a cell at an inlet.
struct inlet_feed {
  std::uint8_t stream = 0;
  double profile = 1;
};

/// The `grid::survey` of a domain. All ranks build it together.
class link_survey {
 public:
  explicit link_survey(const grid& cells) : geometry_(&cells.geometry) {
    for (int side = 0; side < 2 * cells.dimensions(); ++side)
      if (const auto* const in = std::get_if<inlet>(&geometry_->at(face(side)));
          in != nullptr && !in->pressure)
        scale_inlet(cells, face(side), *in);
  }

  /// The largest speed of an inlet.
  double fastest_inlet() const { return fastest_; }

  std::optional<cut_link> operator()(const cell_index& cell, const cell_index& velocity, label beyond) const {
    const surface& kind = geometry_->at(beyond);
    if (const wall* const skin = std::get_if<wall>(&kind)) {
      if (skin->is_plain() && !geometry_->is_interpolated(beyond)) return std::nullopt;
      const cut_link link = at_wall(*skin, cell, velocity, beyond);
      return skin->is_plain() && link.fraction == 0.5 ? std::nullopt : std::optional(link);
    }
    const int side = beyond - label_of(face::x_min);
    if (streams_[side].empty()) return cut_link{.beyond = beyond};
    const feed& here = feed_at(face(side), cell);
    return cut_link{
        .beyond = beyond, .stream = here.stream, .speed = streams_[side][here.stream] * here.profile};
  }

 private:
  using feed = inlet_feed;

  const feed& feed_at(face side, cell_index cell) const {
    static constexpr feed uniform;
    cell[axis_of(side)] = 0;
    return feeds_[int(side)].empty() ? uniform : feeds_[int(side)][cell];
  }

  /// Samples the functions now, so that a later change of what they refer to cannot alter the flow rate.
  void sample_feeds(const grid& cells, face side, const inlet& in) {
    const box& bounds = geometry_->bounds();
    region layer = bounds.whole();
    layer.end[axis_of(side)] = 1;
    field<feed>& feeds = feeds_[int(side)] = field<feed>(layer);
    // The sweep also covers the cells round the rank's part, and their periodic images.
    region near = cells.labels.part();
    near.begin[axis_of(side)] = is_high(side) ? bounds.size(axis_of(side)) - 1 : 0;
    near.end[axis_of(side)] = near.begin[axis_of(side)] + 1;
    for_each_cell(overlap(near, cells.labels.part()), [&](const cell_index& cell) {
      if (cells.labels[cell] != fluid_label) return;
      cell_index inside = generate<3>([&](int axis) { return geometry_->fold(axis, cell[axis]).coordinate; });
      const point centre = bounds.position(inside);
      inside[axis_of(side)] = 0;
      feed& here = feeds[inside];
      // A shape that ends on the face counts, as does one that crosses it.
      for (int k = 1; k < in.streams(); ++k)
        if (in.stream(k).within(centre - 0.499 * inwards_of(side)) < 0) here.stream = k;
      if (const auto& profile = in.stream(here.stream).profile)
        here.profile = profile(centre - 0.5 * inwards_of(side));
      if (!is_finite(here.profile)) require_finite("the profile at " + name_of(side), here.profile);
    });
  }

  void scale_inlet(const grid& cells, face side, const inlet& in) {
    if (in.profile || in.streams() > 1) collectively(*cells.ranks, [&] { sample_feeds(cells, side, in); });
    for (int k = 0; k < in.streams(); ++k) {
      std::array<exact_sum, 2> own;
      double peak = 0;
      for_each_cell_at(cells, side, [&](const cell_index& cell) {
        const auto [stream, profile] = feed_at(side, cell);
        if (stream != k) return;
        const double girth = geometry_->girth(cell[0] + (side == face::x_max ? 1 : 0.5));
        own[0] += girth, own[1] += girth * profile;
        peak = std::max(peak, std::abs(profile));
      });
      const auto [area, total] = sum_over(*cells.ranks, own);
      if (area == 0 && in.streams() > 1)
        refuse("{} has no fluid cell; change its shape, or take smaller cells", name_of_inlet(side, k));
      if (area == 0)
        refuse("the inlet at {} is covered by solids; move them, or make the face a wall", name_of(side));
      if (total <= 0)
        refuse("the profile at {} adds up to {}; it must be positive on the whole", name_of(side), total);
      const inlet& entry = in.stream(k);
      const double scale = (entry.flow_rate ? *entry.flow_rate : *entry.speed * area) / total;
      streams_[int(side)].push_back(scale);
      fastest_ = std::max(fastest_, std::abs(scale) * maximum_over(*cells.ranks, peak));
    }
  }

  /// Across a periodic or a symmetry face, the link is followed to where the solid really is.
  cut_link at_wall(const wall& skin, const cell_index& cell, cell_index velocity, label beyond) const {
    cell_index solid = cell - velocity;
    for (int axis = 0; axis < 3; ++axis)
      if (const domain::image image = geometry_->fold(axis, solid[axis]); image.beyond == fluid_label) {
        solid[axis] = image.coordinate;
        if (image.mirrored) velocity[axis] = -velocity[axis];
      }
    const point link = generate<3>([&](int axis) { return double(velocity[axis]); });
    const point start = geometry_->bounds().position(solid) + link;
    return {.beyond = beyond,
            .speed = dot(link, skin.velocity_at(start)),
            .fraction = geometry_->is_interpolated(beyond)
                            ? crossing(geometry_->distance_to(beyond), start, link)
                            : 0.5,
            .slip_length = skin.slips() ? skin.slip() : 0};
  }

  /// The share of the way from `start` back along `link` at which the distance is zero, by the Illinois
  /// method. It is a half if the shape does not cut the link, as where a periodic face has cut the shape.
  static double crossing(const std::function<double(const point&)>& distance, const point& start,
                         const point& link) {
    constexpr double tolerance = 1e-9;
    constexpr int most_trials = 40;
    double older = 0, newer = 1, at_older = distance(start), at_newer = distance(start - link);
    if (!(at_older >= 0 && at_newer < 0)) return 0.5;
    for (int trial = 0; trial < most_trials && at_newer != 0; ++trial) {
      const double next = newer - at_newer * (newer - older) / (at_newer - at_older);
      if (trial > 0 && std::abs(next - newer) < tolerance) break;
      const double at_next = distance(start - next * link);
      if ((at_next < 0) == (at_newer < 0))
        at_older /= 2;
      else
        older = newer, at_older = at_newer;
      newer = next, at_newer = at_next;
    }
    return std::abs(newer - 0.5) < tolerance ? 0.5 : newer;
  }

  const domain* geometry_;
  std::array<field<feed>, 6> feeds_;            ///< Empty if there is one inlet, with a flat profile.
  std::array<std::vector<double>, 6> streams_;  ///< The speed of each inlet where its profile is 1.
  double fastest_ = 0;
};

}  // namespace meniscus::detail
