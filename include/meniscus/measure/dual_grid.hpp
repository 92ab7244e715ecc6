#pragma once
/// The squares or cubes between cell centres, in which interfaces are located.

#include <meniscus/core/plane.hpp>
#include <meniscus/measure/cell_sums.hpp>
#include <meniscus/measure/marching.hpp>
#include <meniscus/measure/totals.hpp>

namespace meniscus::detail {

/// Which cubes a rank owns, and how a field is read at their corners. The cubes tile the box: those at a face
/// that is not periodic are half as thick. A section of a three-dimensional box is made of squares.
struct dual_grid {
  explicit dual_grid(const flow_view& flow, const std::optional<plane>& section = std::nullopt)
      : where(flow.geometry()),
        dimensions(section ? 2 : flow.bounds().dimensions()),
        owned(flow.part()),
        fluid(fluid_mask_with_halo(flow)) {
    for (int axis = 0; axis < flow.bounds().dimensions(); ++axis)
      if (owned.begin[axis] == 0 && !where.is_periodic(axis)) owned.begin[axis] = -1;
    if (section) restrict_to(*section);
    for (int i = 0; i < 1 << dimensions; ++i)
      for (int along = 0; along < dimensions; ++along) corner[i][axes[along]] = i >> along & 1;
    const region& padded = fluid.part();
    for (int i = 0; i < 8; ++i) corner_offset[i] = padded.offset(padded.begin + corner[i]);
    next_offset = padded.offset(padded.begin + next_layer);
  }

  const domain& where;
  int dimensions;
  region owned;  ///< The lowest corner of each cube.
  field<std::uint8_t> fluid;
  cell_index axes{0, 1, 2};  ///< The axis of the box along each edge of a cube.
  std::array<cell_index, 8> corner{};
  double level = 0;         ///< Where a section lies along its axis.
  cell_index next_layer{};  ///< The step to the second layer of cells that a section reads.
  double next_weight = 0;
  /// `corner` and `next_layer` as steps in the array of a field with a halo.
  std::array<std::size_t, 8> corner_offset{};
  std::size_t next_offset = 0;

 private:
  void restrict_to(const plane& cut) {
    axes = {axes_across(cut.axis)[0], axes_across(cut.axis)[1], cut.axis};
    level = cut.position;
    int layer = static_cast<int>(std::floor(level - 0.5));
    next_weight = level - 0.5 - layer;
    next_layer[cut.axis] = 1;
    if (where.is_periodic(cut.axis)) layer = where.fold(cut.axis, layer).coordinate;
    owned.begin[cut.axis] = std::max(owned.begin[cut.axis], layer);
    owned.end[cut.axis] = std::min(owned.end[cut.axis], layer + 1);
  }
};

/// One square or cube. Local coordinates run from 0 to 1 along its edges, and fields need a halo.
class dual_cube {
 public:
  dual_cube(const dual_grid& grid, const cell_index& low) : grid_(grid), low_(low) {
    const std::uint8_t* const fluid = &grid.fluid[low];
    for (int i = 0; i < corners(); ++i)
      fluid_ |= unsigned(fluid[grid.corner_offset[i]] & fluid[grid.corner_offset[i] + grid.next_offset]) << i;
    from_[grid.axes[2]] = grid.level;
    for (int along = 0; along < grid.dimensions; ++along) {
      const int axis = grid.axes[along], n = grid.where.bounds().size(axis);
      const bool at_face = !grid.where.is_periodic(axis) && (low[axis] < 0 || low[axis] == n - 1);
      from_[axis] = std::max(low[axis] + 0.5, 0.0);
      edge_[along] = at_face ? 0.5 : 1;
      if (at_face && !grid.where.is<symmetry>(face_of(axis, low[axis] >= 0))) bounded_ = true;
    }
  }

  const cell_index& low() const { return low_; }
  int dimensions() const { return grid_.dimensions; }
  int corners() const { return 1 << dimensions(); }
  /// The share of the corners that are fluid.
  double open() const { return std::popcount(fluid_) / double(corners()); }
  double volume() const { return open() * edge_[0] * edge_[1] * edge_[2]; }
  /// The volume of a `share` of the cube with this local `centroid`; in an axisymmetric run, of its ring.
  double volume(double share, const point& centroid) const {
    return share * volume() * grid_.where.girth(position(centroid)[0]);
  }
  /// `area`; in an axisymmetric run, that of the band that the facet sweeps round the axis.
  double swept_area(const facet& piece) const {
    return area(piece) * grid_.where.girth(position(centre(piece))[0]);
  }
  /// Whether it holds a piece of a solid's surface, or of a face that has no fluid behind it.
  bool on_boundary() const { return bounded_ || open() < 1; }

  point position(const point& local) const {
    point result = from_;
    for (int along = 0; along < dimensions(); ++along)
      result[grid_.axes[along]] += edge_[along] * local[along];
    return result;
  }

  /// A solid corner takes the mean of its fluid neighbours, or else of all fluid corners.
  corner_values at_corners(const field<>& values) const {
    corner_values result{};
    const double* const first = &values[low_];
    for (int i = 0; i < corners(); ++i) {
      const double* const value = first + grid_.corner_offset[i];
      result[i] = *value + grid_.next_weight * (value[grid_.next_offset] - *value);
    }
    for (int i = 0; i < corners(); ++i) {
      if ((fluid_ >> i & 1U) != 0) continue;
      const unsigned beside = fluid_ & (1U << (i ^ 1) | 1U << (i ^ 2) | 1U << (i ^ 4));
      const unsigned sources = beside != 0 ? beside : fluid_;
      result[i] = 0;
      for (int j = 0; j < corners(); ++j)
        if ((sources >> j & 1U) != 0) result[i] += result[j] / std::popcount(sources);
    }
    return result;
  }

  double interpolate(corner_values values, const point& local) const {
    for (int along = dimensions() - 1; along >= 0; --along)
      for (int i = 0; i < 1 << along; ++i) values[i] += local[along] * (values[i + (1 << along)] - values[i]);
    return values[0];
  }
  double at(const field<>& values, const point& local) const {
    return interpolate(at_corners(values), local);
  }

  /// The gradient of a field at the centre, along the axes of the box.
  point slope(const field<>& values) const {
    const corner_values all = at_corners(values);
    point result{};
    for (int i = 0; i < corners(); ++i)
      for (int along = 0; along < dimensions(); ++along)
        result[grid_.axes[along]] += ((i >> along & 1) != 0 ? 2 : -2) * all[i] / corners();
    return result;
  }

  /// The length or area of a facet, less its share in solid.
  double area(const facet& piece) const {
    const point first = position(piece[0]), side = position(piece[1]) - first;
    return open() * (dimensions() == 2 ? norm(side) : norm(cross(side, position(piece[2]) - first)) / 2);
  }
  point centre(const facet& piece) const {
    return dimensions() == 2 ? (piece[0] + piece[1]) / 2 : (piece[0] + piece[1] + piece[2]) / 3;
  }

 private:
  const dual_grid& grid_;
  cell_index low_;
  unsigned fluid_ = 0;  ///< A bit for each corner.
  bool bounded_ = false;
  point from_{}, edge_{1, 1, 1};
};

/// What a cube holds of the region where a field exceeds 1/2.
struct cube_content {
  double share;
  point centroid;
  std::span<const facet> facets;
};

/// Visits each of the `cubes` in which `share` exceeds 1/2 somewhere. The surface is located on
/// log(c / (1 - c)), which is the distance to it for a tanh profile of any width.
template <std::invocable<const dual_cube&, const cube_content&> Visit>
void for_each_inside(const dual_grid& grid, const region& cubes, const field<>& share, Visit&& visit) {
  marching_cell marching(grid.dimensions);
  const auto inside = [](double value) { return value > 0.5; };
  const auto examine = [&](const cell_index& low) {
    const dual_cube cube(grid, low);
    corner_values level = cube.at_corners(share);
    const auto count = std::count_if(level.begin(), level.end(), inside);
    if (count == 0) return;
    if (count == cube.corners()) return visit(cube, cube_content{1, {0.5, 0.5, 0.5}, {}});
    for (int i = 0; i < cube.corners(); ++i) {
      constexpr double tail = 0.005;  // Beyond it a fraction holds ripples, and no longer gives a distance.
      const double c = level[i] > tail ? std::min(level[i], 1 - tail) : tail;
      level[i] = std::log(c / (1 - c));
    }
    marching.cut(level);
    visit(cube, cube_content{marching.share(), marching.centroid(), marching.facets()});
  };
  // A cube reads two cells along each axis of the box. Most cubes have none of them inside, and are skipped.
  const int layers = grid.where.bounds().dimensions() - 1;
  std::vector<int> touched(cubes.extent(0) + 1);
  for_each_row(cubes, [&](const cell_index& first, int length) {
    std::fill(touched.begin(), touched.end(), 0);
    for (int i = 0; i < 2 * layers; ++i) {
      const double* const row = &share[first + cell_index{0, i % 2, i / 2}];
      for (int x = 0; x <= length; ++x) touched[x] |= inside(row[x]) ? 1 : 0;
    }
    for (int x = 0; x < length; ++x)
      if (touched[x] + touched[x + 1] > 0) examine(first + cell_index{x});
  });
}

/// The same for all cubes of this rank.
template <std::invocable<const dual_cube&, const cube_content&> Visit>
void for_each_inside(const dual_grid& grid, const field<>& share, Visit&& visit) {
  for_each_inside(grid, grid.owned, share, visit);
}

/// N sums over those cubes of all ranks, on several threads. `add(sums, cube, content)` adds the terms of
/// one.
template <std::size_t N, std::invocable<std::array<exact_sum, N>&, const dual_cube&, const cube_content&> Add>
std::array<double, N> sum_inside(const flow_view& flow, const dual_grid& grid, const field<>& share,
                                 const Add& add) {
  return sum_slabs<N>(flow, grid.owned, [&](const region& slab, std::array<exact_sum, N>& sums) {
    for_each_inside(grid, slab, share,
                    [&](const dual_cube& cube, const cube_content& inside) { add(sums, cube, inside); });
  });
}

}  // namespace meniscus::detail
