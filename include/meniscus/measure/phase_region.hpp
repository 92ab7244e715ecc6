#pragma once
/// The region that a phase or one of its drops fills, made whole across periodic and symmetry faces.

#include <meniscus/geometry/domain_bodies.hpp>
#include <meniscus/measure/dual_grid.hpp>

namespace meniscus::detail {

/// The fraction of a phase, which must exist.
inline field<> fraction_of(const flow_view& flow, phase fluid) {
  flow.fluids().require(fluid);
  return flow.fraction(fluid);
}

/// The same, but where drops do not merge, each cell has the fraction of its own drop alone.
inline field<> drop_fraction(const flow_view& flow, phase fluid) {
  return flow.separate_phase() == fluid ? flow.separate_drops().fraction : fraction_of(flow, fluid);
}

/// The connected regions in which `share` exceeds 1/2.
inline bodies drops_of(const flow_view& flow, const field<>& share) {
  return bodies_of_phase(flow.geometry(), share, flow.part(), flow.ranks(), flow.threads());
}

/// Makes one body of those that have the same owner, and returns the owner of each that is left. The parts of
/// a drop that has just broken are thus one until the flow has numbered them.
inline std::vector<int> join_by_owner(bodies& drops, const field<int>& owner, const communicator& ranks) {
  const std::vector<int> owners = owners_of(drops, owner, ranks);
  std::vector<int> numbers = owners;
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  for (cell_run& run : drops.runs)
    run.body = 1 + int(std::ranges::lower_bound(numbers, owners[run.body - 1]) - numbers.begin());
  drops.faces.assign(numbers.size(), 0), drops.spans.clear();
  return numbers;
}

/// The number of the drop in each cell, with a halo.
inline field<> numbers_with_halo(const flow_view& flow, const bodies& drops) {
  field<> numbers(flow.part());
  for (const cell_run& run : drops.runs) std::fill_n(&numbers[run.first], run.length, run.body);
  return flow.with_halo(numbers);
}

/// `share` without all drops but the one that has the most cells for which `counts` holds.
template <std::predicate<const cell_index&> Counts>
field<> largest_drop(const flow_view& flow, field<> share, Counts&& counts) {
  const bodies drops = drops_of(flow, share);
  std::vector<std::int64_t> cells(drops.count() + 1);
  for (const cell_run& run : drops.runs)
    for (int x = 0; x < run.length; ++x) cells[run.body] += counts(run.first + cell_index{x}) ? 1 : 0;
  cells = counts_over(flow.ranks(), cells);
  const auto largest = std::max_element(cells.begin(), cells.end()) - cells.begin();
  for (const cell_run& run : drops.runs)
    if (run.body != largest) std::fill_n(&share[run.first], run.length, 0);
  return share;
}

inline field<> largest_drop(const flow_view& flow, field<> share) {
  return largest_drop(flow, std::move(share), [](const cell_index&) { return true; });
}

/// The image of a position inside the box.
inline point folded(const domain& where, point position) {
  for (int axis = 0; axis < where.bounds().dimensions(); ++axis) {
    const double n = where.bounds().size(axis);
    double& x = position[axis];
    if (where.is_periodic(axis)) x -= n * std::floor(x / n);
    if (x < 0 && where.is<symmetry>(face_of(axis, false))) x = -x;
    if (x > n && where.is<symmetry>(face_of(axis, true))) x = 2 * n - x;
  }
  return position;
}

/// How a region lies along one axis.
struct axis_layout {
  /// The symmetry face that cuts the region, if just one does.
  std::optional<double> mirror;
  bool touches_low = false, touches_high = false;  ///< It reaches a face that is not periodic.
  bool endless = false;                            ///< It runs on into its images on both sides.
  bool uniform = false;  ///< It is endless, and about as large in every layer: a prism.
  int seam = 0;          ///< Cubes below this layer move up by a period, and then all move by `offset`.
  int offset = 0;

  axis_layout() = default;
  /// `cells` counts the region in each layer.
  axis_layout(const domain& where, int axis, const std::vector<std::int64_t>& cells) {
    const int n = where.bounds().size(axis);
    const auto [least, most] = std::minmax_element(cells.begin(), cells.end());
    touches_low = !where.is_periodic(axis) && cells.front() > 0;
    touches_high = !where.is_periodic(axis) && cells.back() > 0;
    const bool low = touches_low && where.is<symmetry>(face_of(axis, false));
    const bool high = touches_high && where.is<symmetry>(face_of(axis, true));
    endless = where.is_periodic(axis) ? *least > 0 : low && high;
    uniform = endless && 10 * *least >= 9 * *most;
    if (low != high) mirror = low ? 0 : n;
    if (!where.is_periodic(axis) || endless) return;
    int widest = 0;  // The box is opened at the widest gap.
    for (int layer = -n, gap = 0; layer < n; ++layer) {
      gap = cells[(layer + n) % n] == 0 ? gap + 1 : 0;
      if (layer < 0 || gap <= widest) continue;
      widest = gap;
      seam = layer;
    }
    if (seam + 1 + (n - widest) / 2 >= n) offset = -n;
  }
};

/// Where a field exceeds 1/2.
class phase_region {
 public:
  /// `fluid` names the region in messages.
  phase_region(const flow_view& flow, const field<>& share, phase fluid)
      : flow_(flow), share_(flow.with_halo(share)), fluid_(fluid) {
    std::array<std::vector<std::int64_t>, 3> in_layer;
    for (int axis = 0; axis < 3; ++axis) in_layer[axis].resize(flow.bounds().size(axis));
    for_each_row(flow.part(), [&](const cell_index& first, int length) {
      const double* const row = &share[first];
      std::int64_t *const columns = &in_layer[0][first[0]], in_row = 0;
      for (int x = 0; x < length; ++x) {
        const std::int64_t inside = row[x] > 0.5 ? 1 : 0;
        columns[x] += inside, in_row += inside;
      }
      in_layer[1][first[1]] += in_row, in_layer[2][first[2]] += in_row;
    });
    for (int axis = 0; axis < flow.bounds().dimensions(); ++axis) {
      const std::vector<std::int64_t> cells = counts_over(flow.ranks(), in_layer[axis]);
      empty_ = *std::max_element(cells.begin(), cells.end()) == 0;
      layout_[axis] = axis_layout(flow.geometry(), axis, cells);
    }
  }

  const flow_view& flow() const { return flow_; }
  /// With a halo.
  const field<>& share() const { return share_; }
  const axis_layout& along(int axis) const { return layout_[axis]; }
  bool empty() const { return empty_; }
  /// Whether the region varies along `axis`.
  bool is_shaped(int axis) const { return axis < flow_.bounds().dimensions() && !layout_[axis].uniform; }

  void require_cells() const {
    if (empty_)
      cannot_measure("there is no drop of phase {}: it fills more than half of no cell", fluid_.number);
  }
  void require_ends(int axis) const {
    if (layout_[axis].endless)
      cannot_measure(
          "phase {} is no drop: it reaches across the box along {}; name another phase or enlarge the box",
          fluid_.number, "xyz"[axis]);
  }

  /// What moves the cube at `low` to its place in the unbroken region.
  point shift(const cell_index& low) const {
    return generate<3>([&](int axis) {
      const axis_layout& layout = layout_[axis];
      const bool below = low[axis] >= 0 && low[axis] < layout.seam;
      return static_cast<double>(layout.offset + (below ? flow_.bounds().size(axis) : 0));
    });
  }
  point position(const dual_cube& cube, const point& local) const {
    return cube.position(local) + shift(cube.low());
  }

 private:
  const flow_view& flow_;
  field<> share_;
  phase fluid_;
  std::array<axis_layout, 3> layout_;
  bool empty_ = true;
};

/// Integrals over a region and its mirror images.
struct region_moments {
  double volume = 0;
  double surface = 0;  ///< Towards other fluids.
  double wetted = 0;   ///< Towards solids and the faces of the box.
  point centre{};      ///< It may lie beyond a periodic face.

  region_moments(const phase_region& body, const dual_grid& grid) {
    body.require_cells();
    const auto add = [&](std::array<exact_sum, 6>& own, const dual_cube& cube, const cube_content& inside) {
      const double size = cube.volume(inside.share, inside.centroid);
      const point at = body.position(cube, inside.centroid);
      for (int axis = 0; axis < 3; ++axis) own[axis] += size * at[axis];
      own[3] += size;
      for (const facet& piece : inside.facets) own[4] += cube.swept_area(piece);
      if (cube.on_boundary()) own[5] += 2 * size;
    };
    const std::array<double, 6> sums = sum_inside<6>(body.flow(), grid, body.share(), add);
    if (sums[3] == 0) cannot_measure("the plane through the centre of the drop misses it; it is not convex");
    centre = point{sums[0], sums[1], sums[2]} / sums[3];
    const bool is_revolved = grid.where.is_axisymmetric();
    double images = 1;
    for (int along = 0; along < grid.dimensions; ++along)
      if (const std::optional<double> mirror = body.along(grid.axes[along]).mirror) {
        centre[grid.axes[along]] = *mirror;
        images *= is_revolved && along == 0 ? 1 : 2;
      }
    if (is_revolved) centre[0] = 0;
    volume = images * sums[3];
    surface = images * sums[4];
    wetted = images * sums[5];
  }
};

}  // namespace meniscus::detail
