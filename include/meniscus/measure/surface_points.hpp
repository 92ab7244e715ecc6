#pragma once
/// Points of an interface, one for each cube that it cuts, shared with all ranks.

#include <meniscus/measure/phase_region.hpp>
#include <tuple>

namespace meniscus::detail {

struct surface_point {
  cell_index cube;
  point position;
  point outwards;  ///< Of any length.
  double weight;
};

/// Chooses points by their cube and their local coordinates.
using point_filter = std::function<bool(const dual_cube&, const point&)>;

/// The weighted mean of some points in a cube.
struct local_mean {
  point moment{};
  double weight = 0;

  void add(const point& local, double share) {
    moment += share * local;
    weight += share;
  }
};

/// `collect` finds a point in each cut cube. The order of the result does not depend on the ranks.
inline std::vector<surface_point> gather_points(
    const flow_view& flow, const field<>& share, const point_filter& keep,
    const std::function<local_mean(const dual_cube&, std::span<const facet>)>& collect) {
  std::vector<surface_point> points;
  for_each_inside(dual_grid(flow), share, [&](const dual_cube& cube, const cube_content& inside) {
    if (inside.facets.empty()) return;
    const local_mean found = collect(cube, inside.facets);
    if (found.weight == 0) return;
    const point local = found.moment / found.weight;
    if (keep(cube, local))
      points.push_back({cube.low(), cube.position(local), -cube.slope(share), found.weight});
  });
  points = flow.ranks().gather(points);
  std::sort(points.begin(), points.end(), [](const surface_point& a, const surface_point& b) {
    return std::tie(a.cube[2], a.cube[1], a.cube[0]) < std::tie(b.cube[2], b.cube[1], b.cube[0]);
  });
  return points;
}

/// Points of the surface `share` = 1/2, weighted by area.
inline std::vector<surface_point> points_on(const flow_view& flow, const field<>& share,
                                            const point_filter& keep) {
  return gather_points(flow, share, keep, [](const dual_cube& cube, std::span<const facet> facets) {
    local_mean mean;
    for (const facet& piece : facets) mean.add(cube.centre(piece), cube.area(piece));
    return mean;
  });
}

/// The points of the surface `share` = 1/2 at which `side` changes sign.
inline std::vector<surface_point> crossings(const flow_view& flow, const field<>& share, const field<>& side,
                                            const point_filter& keep) {
  return gather_points(flow, share, keep, [&](const dual_cube& cube, std::span<const facet> facets) {
    const corner_values sides = cube.at_corners(side);
    const int vertices = cube.dimensions();
    local_mean mean;
    for (const facet& piece : facets)
      for (int i = 0; i < vertices; ++i) {
        const point &from = piece[i], &to = piece[(i + 1) % vertices];
        // The offset keeps a crossing off the edges of cubes, where a symmetric flow would put it.
        const double a = cube.interpolate(sides, from) - 1e-9, b = cube.interpolate(sides, to) - 1e-9;
        if ((a > 0) != (b > 0)) mean.add(from + a / (a - b) * (to - from), 1);
      }
    return mean;
  });
}

/// `points` on the unbroken region and its mirror images. Those of a prism are moved into its middle layer.
inline std::vector<surface_point> completed(const phase_region& body, std::vector<surface_point> points) {
  for (surface_point& sample : points) sample.position += body.shift(sample.cube);
  for (int axis = 0; axis < 3; ++axis) {
    if (!body.is_shaped(axis))
      for (surface_point& sample : points) sample.position[axis] = body.flow().bounds().centre()[axis];
    if (const std::optional<double> mirror = body.along(axis).mirror)
      for (surface_point image : std::vector(points)) {
        image.position[axis] = 2 * *mirror - image.position[axis];
        image.outwards[axis] *= -1;
        points.push_back(image);
      }
  }
  return points;
}

/// The points that are farther than `margin` from the rim.
inline std::vector<surface_point> clear_of(const std::vector<surface_point>& rim, double margin,
                                           std::vector<surface_point> points) {
  std::erase_if(points, [&](const surface_point& sample) {
    return std::any_of(rim.begin(), rim.end(), [&](const surface_point& tip) {
      return dot(tip.position - sample.position, tip.position - sample.position) < margin * margin;
    });
  });
  return points;
}

/// The distance across two clusters of points, or across a ring of them.
inline double span_of(const std::vector<surface_point>& points) {
  const auto farthest_from = [&](const point& origin) {
    return std::max_element(points.begin(), points.end(),
                            [&](const surface_point& a, const surface_point& b) {
                              return norm(a.position - origin) < norm(b.position - origin);
                            })
        ->position;
  };
  const point end = farthest_from(points.front().position);
  return norm(farthest_from(end) - end);
}

/// The fractions of all phases, and the fields that compare them.
class phase_fields {
 public:
  explicit phase_fields(const flow_view& flow) : flow_(flow) {
    for (int number = 1; number <= flow.fluids().phases(); ++number)
      fractions_.push_back(flow.fraction(phase{number}));
  }

  /// Refuses phases that do not exist or are not distinct.
  static void require_distinct(const flow_view& flow, std::initializer_list<phase> phases) {
    for (const phase fluid : phases) {
      flow.fluids().require(fluid);
      if (std::count(phases.begin(), phases.end(), fluid) > 1)
        refuse("phase {} is named twice; name different phases", fluid.number);
    }
  }

  double of(phase fluid, const cell_index& cell) const { return fractions_[fluid.index()][cell]; }

  /// The largest fraction among the phases that are not named; zero if there are none.
  double besides(std::initializer_list<phase> named, const cell_index& cell) const {
    double largest = 0;
    for (int number = 1; number <= std::ssize(fractions_); ++number)
      if (std::count(named.begin(), named.end(), phase{number}) == 0)
        largest = std::max(largest, of(phase{number}, cell));
    return largest;
  }

  template <std::invocable<const cell_index&> Value>
  field<> tabulate(Value&& value) const {
    field<> result(flow_.part());
    for_each_cell(result.part(), [&](const cell_index& cell) { result[cell] = value(cell); });
    return result;
  }

  /// A field that is 1/2 where the fraction of `fluid` equals `rival`. It is zero where both are mere traces.
  template <std::invocable<const cell_index&> Rival>
  field<> share_against(phase fluid, Rival&& rival) const {
    return tabulate([&](const cell_index& cell) {
      const double own = std::max(of(fluid, cell), 0.0), both = own + std::max(rival(cell), 0.0);
      return both > 0.01 ? own / both : 0;
    });
  }

  /// A field that exceeds 1/2 where `fluid` has the largest fraction.
  field<> dominance(phase fluid) const {
    return share_against(fluid, [&](const cell_index& cell) { return besides({fluid}, cell); });
  }

  /// With a halo: the fraction of `first` less that of `second`.
  field<> difference(phase first, phase second) const {
    return flow_.with_halo(
        tabulate([&](const cell_index& cell) { return of(first, cell) - of(second, cell); }));
  }

  /// With a halo: positive where the mean fraction of the pair exceeds that of each phase not `named`.
  field<> lead(phase first, phase second, std::initializer_list<phase> named) const {
    return flow_.with_halo(tabulate([&](const cell_index& cell) {
      return (of(first, cell) + of(second, cell)) / 2 - besides(named, cell);
    }));
  }

  /// A field whose surface at 1/2 passes through the points where the three have equal fractions.
  field<> through_junctions(phase first, phase second, phase third) const {
    return share_against(first, [&](const cell_index& cell) {
      return std::max((of(second, cell) + of(third, cell)) / 2, besides({first, second, third}, cell));
    });
  }

  /// The points of the surface `share` = 1/2, which bounds `first`, where `second` meets `third`.
  std::vector<surface_point> meetings(const field<>& share, phase first, phase second, phase third) const {
    const field<> ahead = lead(second, third, {first, second, third});
    return crossings(flow_, share, difference(second, third),
                     [&](const dual_cube& cube, const point& local) { return cube.at(ahead, local) > 0; });
  }

 private:
  const flow_view& flow_;
  std::vector<field<>> fractions_;
};

}  // namespace meniscus::detail
