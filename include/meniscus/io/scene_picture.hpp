#pragma once
/// A shaded picture of the interfaces and solids in a three-dimensional box.

#include <limits>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/simulation/flow_view.hpp>
#include <tuple>

namespace meniscus::detail {

/// A parallel projection from in front of the face y_min, a little from the right and from above.
struct camera {
  point right{0.8, 0.6, 0}, up{-0.6 * 5 / 13, 0.8 * 5 / 13, 12.0 / 13}, ahead = cross(up, right);
  point centre;
  double scale = 1;  ///< Pixels a cell.
  cell_index size{1, 1, 1};

  camera(const box& bounds, int pixels) : centre(bounds.centre()) {
    const double wide = 2 * reach(right, centre), tall = 2 * reach(up, centre);
    const double margin = 0.06 * std::max(wide, tall);
    scale = pixels / (std::max(wide, tall) + margin);
    size = {int(std::lround((wide + margin) * scale)), int(std::lround((tall + margin) * scale)), 1};
  }

  /// How far a block with the half edges `half` extends along `direction`.
  static double reach(const point& direction, const point& half) {
    return sum(generate<3>([&](int axis) { return std::abs(direction[axis]) * half[axis]; }));
  }
  /// Column, row and depth.
  point project(const point& position) const {
    const point offset = position - centre;
    return {size[0] / 2.0 + scale * dot(offset, right), size[1] / 2.0 - scale * dot(offset, up),
            dot(offset, ahead)};
  }
  /// The point at depth zero behind the centre of a pixel.
  point behind(const cell_index& at) const {
    return centre + ((at[0] + 0.5 - size[0] / 2.0) * right - (at[1] + 0.5 - size[1] / 2.0) * up) / scale;
  }
};

/// Each rank casts rays through those cubes between its cell centres that a surface cuts, and keeps the
/// nearest hit of each surface for each pixel. Rank 0 blends the hits of all, far to near. An interface takes
/// the colour of the lower-numbered of its two phases.
class scene_painter {
 public:
  scene_painter(const flow_view& flow, int pixels) : flow_(flow), view_(flow.bounds(), pixels) {}

  /// Only rank 0 gets the picture.
  picture paint() {
    const int phases = flow_.fluids().phases();
    level earlier;
    if (flow_.separate_phase()) draw_drops();
    for (int index = 0; index + 1 < phases && !flow_.separate_phase(); ++index) {
      level fraction = level_of(flow_.fraction(phase{index + 1}));
      draw(
          fraction, earlier, [&](const cube&) { return colour_of(index); }, index == 0 ? 0.92 : 0.55);
      if (index > 0)
        std::ranges::transform(earlier.values(), fraction.values(), fraction.values().begin(), std::plus{});
      earlier = index + 2 < phases ? std::move(fraction) : level{};
    }
    if (flow_.geometry().solids() > 0)
      draw(
          solid_mask(), {}, [](const cube&) { return 1.25 * solid_colour; }, 0.6);
    hits_ = gather_on_first(flow_.ranks(), std::move(hits_));
    if (flow_.ranks().rank() != 0) return {};
    draw_edges();
    return blended();
  }

 private:
  /// Its surface is where it is 1/2. It has a halo, and single precision to save memory.
  using level = field<float>;

  /// Where the ray of a pixel first meets a surface.
  struct sighting {
    float depth;
    int cube;  ///< Its place in a list; -1 if there is none.
    vec<float, 3> normal;
  };

  struct hit {
    int place;  ///< Of the pixel.
    float depth;
    std::uint16_t surface;
    pixel shade;
    std::uint8_t opacity;  ///< Of 255.
  };

  /// The eight cell centres from `low` upwards.
  struct cube {
    cell_index low;

    template <std::floating_point Value>
    double at(const field<Value>& values, const point& into) const {
      const Value* const first = &values[low];
      const std::size_t row = values.part().extent(0), layer = row * values.part().extent(1);
      const auto along_x = [&](std::size_t from) {
        return first[from] + into[0] * (first[from + 1] - first[from]);
      };
      const auto along_y = [&](std::size_t from) {
        return (1 - into[1]) * along_x(from) + into[1] * along_x(from + row);
      };
      return (1 - into[2]) * along_y(0) + into[2] * along_y(layer);
    }
  };

  /// The cubes of this rank that the surface `values` = 1/2 cuts, in storage order.
  std::vector<cube> cut_cubes(const level& values) const {
    region cubes = flow_.part();
    for (int& begin : cubes.begin) begin -= begin == 0 ? 1 : 0;
    std::vector<std::vector<cube>> found(flow_.threads());
    for_each_slab(cubes, flow_.threads(), [&](int number, const region& slab) {
      std::vector<int> inside(slab.extent(0) + 1);  // Of the four corners at each x.
      for_each_row(slab, [&](const cell_index& first, int length) {
        std::fill(inside.begin(), inside.end(), 0);
        for (int i = 0; i < 4; ++i) {
          const float* const row = &values[first + cell_index{0, i % 2, i / 2}];
          for (int x = 0; x <= length; ++x) inside[x] += row[x] > 0.5 ? 1 : 0;
        }
        for (int x = 0; x < length; ++x)
          if ((inside[x] + inside[x + 1]) % 8 != 0) found[number].push_back({first + cell_index{x}});
      });
    });
    for (std::size_t k = 1; k < found.size(); ++k)
      found[0].insert(found[0].end(), found[k].begin(), found[k].end());
    return std::move(found[0]);
  }

  level level_of(field<> values) const {
    values = flow_.with_halo(values);
    level result(values.part());
    std::ranges::copy(values.values(), result.values().begin());
    return result;
  }

  /// 1 in solids, and 0 beyond the box so that solids are closed at its faces.
  level solid_mask() const {
    const field<label> labels = flow_.solid();
    field<> solid(labels.part());
    std::ranges::transform(labels.values(), solid.values().begin(),
                           [](label which) { return which != fluid_label; });
    level mask = level_of(std::move(solid));
    const region whole = flow_.bounds().whole();
    for_each_cell(mask.part(),
                  [&](const cell_index& cell) { mask[cell] = whole.contains(cell) ? mask[cell] : -0.01F; });
    return mask;
  }

  /// Differences along `axis`, smoothed across it so that voxels shade like the surface that they stand for.
  field<> slope_of(const level& values, int axis) const {
    cell_index along{}, first{}, second{};
    along[axis] = first[(axis + 1) % 3] = second[(axis + 2) % 3] = 1;
    field<> slope(flow_.part());
    for_each_row(slope.part(), flow_.threads(), [&](const cell_index& start, int length) {
      double* const out = &slope[start];
      for (const cell_index& line : {start, start - first, start + first, start - second, start + second}) {
        const float *const ahead = &values[line + along], *const behind = &values[line - along];
        for (int x = 0; x < length; ++x) out[x] += ahead[x] - behind[x];
      }
    });
    field<> result = flow_.with_halo(slope);
    const region whole = flow_.bounds().whole();
    for (int side = 0; side < 6; ++side) {
      region beyond = result.part();
      if (is_high(face(side)))
        beyond.begin[side / 2] = whole.end[side / 2];
      else
        beyond.end[side / 2] = 0;
      for_each_cell(beyond, [&](const cell_index& cell) {
        result[cell] = result[generate<3>([&](int i) { return std::clamp(cell[i], 0, whole.end[i] - 1); })];
      });
    }
    return result;
  }

  /// Each has a colour of its own.
  void draw_drops() {
    const separate_drops_view drops = flow_.separate_drops();
    field<> numbers(flow_.part());
    std::ranges::copy(drops.owners.values(), numbers.values().begin());
    const level fraction = level_of(drops.fraction), owners = level_of(std::move(numbers));
    const auto colour_in = [&](const cube& here) {
      cell_index fullest = here.low;
      for_each_cell({here.low, here.low + cell_index{2, 2, 2}}, [&](const cell_index& cell) {
        fullest = fraction[cell] > fraction[fullest] ? cell : fullest;
      });
      return colour_of_drop(int(owners[fullest]));
    };
    draw(fraction, {}, colour_in, 1);
  }

  /// Draws the surface of `values`, except where it borders on what `drawn` holds.
  void draw(const level& values, const level& drawn, function_ref<colour(const cube&)> base, double opacity) {
    const std::vector<cube> cubes = cut_cubes(values);
    field<sighting> nearest = trace(cubes, values, drawn);
    for (int axis = 0; axis < 3; ++axis)  // One slope at a time, to save memory.
      for_each_cell(nearest.part(), [&, slope = slope_of(values, axis)](const cell_index& at) {
        if (sighting& seen = nearest[at]; seen.cube >= 0) {
          const cube& here = cubes[seen.cube];
          const point into =
              view_.behind(at) - flow_.bounds().position(here.low) + double{seen.depth} * view_.ahead;
          seen.normal[axis] = static_cast<float>(here.at(slope, into));
        }
      });
    for (int place = 0; const sighting& seen : nearest.values()) {
      if (seen.cube >= 0) {
        hit& found = hits_.emplace_back(
            lit({seen.normal[0], seen.normal[1], seen.normal[2]}, base(cubes[seen.cube]), opacity));
        found.place = place, found.depth = seen.depth;
      }
      ++place;
    }
    ++surface_;
  }

  field<sighting> trace(const std::vector<cube>& cubes, const level& values, const level& drawn) const {
    field<sighting> nearest({{}, view_.size}, {std::numeric_limits<float>::max(), -1, {}});
    // Each thread has its own rows of pixels, and meets the cubes in the same order.
    for_each_slab(nearest.part(), flow_.threads(), [&](int, const region& pixels) {
      for (int k = 0; k < std::ssize(cubes); ++k) {
        const point corner = flow_.bounds().position(cubes[k].low);
        for_each_cell(overlap(footprint(corner), pixels), [&](const cell_index& at) {
          const point origin = view_.behind(at) - corner;
          const std::optional<double> depth = cast(cubes[k], values, origin);
          if (!depth || static_cast<float>(*depth) >= nearest[at].depth) return;
          if (drawn.empty() || cubes[k].at(drawn, origin + *depth * view_.ahead) <= 0.25)
            nearest[at] = {static_cast<float>(*depth), k, {}};
        });
      }
    });
    return nearest;
  }

  /// The pixels whose rays may meet the cube that starts at `corner`.
  region footprint(const point& corner) const {
    const point half{0.5, 0.5, 0.5}, middle = view_.project(corner + half);
    region pixels{{}, {0, 0, 1}};
    for (int i = 0; i < 2; ++i) {
      const double reach = view_.scale * camera::reach(i == 0 ? view_.right : view_.up, half);
      pixels.begin[i] = static_cast<int>(std::lround(middle[i] - reach));
      pixels.end[i] = static_cast<int>(std::lround(middle[i] + reach));
    }
    return pixels;
  }

  /// The depth at which the ray from `origin`, relative to the cube, meets the surface inside cube and box.
  std::optional<double> cast(const cube& here, const level& values, const point& origin) const {
    double entry = std::numeric_limits<double>::lowest(), exit = -entry;
    for (int axis = 0; axis < 3; ++axis) {
      const double from = ((here.low[axis] < 0 ? 0.5 : 0) - origin[axis]) / view_.ahead[axis];
      const double to =
          ((here.low[axis] + 1 == flow_.bounds().size(axis) ? 0.5 : 1) - origin[axis]) / view_.ahead[axis];
      entry = std::max(entry, std::min(from, to));
      exit = std::min(exit, std::max(from, to));
    }
    if (entry >= exit) return std::nullopt;
    const double before = here.at(values, origin + entry * view_.ahead) - 0.5;
    const double after = here.at(values, origin + exit * view_.ahead) - 0.5;
    if (!(before * after <= 0 && before != after)) return std::nullopt;
    return entry + (exit - entry) * before / (before - after);
  }

  /// A matt surface with a highlight, lit from the upper left, and less clear where it is seen edge on.
  hit lit(point normal, const colour& base, double opacity) const {
    normal = norm(normal) > 1e-9 ? normal / norm(normal) : view_.ahead;
    if (dot(normal, view_.ahead) > 0) normal = -normal;
    const point light = (6 * view_.up - 3 * view_.right - 6 * view_.ahead) / 9, mirror = light - view_.ahead;
    const double matt = 0.5 + 0.55 * std::max(0.0, dot(normal, light));
    const double gloss = 60 * std::pow(std::max(0.0, dot(normal, mirror)) / norm(mirror), 40);
    const double edge_on = std::pow(1 + dot(normal, view_.ahead), 3);
    return {0, 0, surface_, pixel_of(matt * base + colour{gloss, gloss, gloss}),
            static_cast<std::uint8_t>(255 * (opacity + (1 - opacity) * edge_on))};
  }

  void draw_edges() {
    const region screen{{}, view_.size};
    for (int edge = 0; edge < 12; ++edge, ++surface_) {
      const int axis = edge / 4, samples = static_cast<int>(2 * view_.scale * flow_.bounds().size(axis)) + 1;
      point along{};
      along[(axis + 1) % 3] = edge & 1;
      along[(axis + 2) % 3] = (edge >> 1) & 1;
      for (int sample = 0; sample <= samples; ++sample) {
        along[axis] = double(sample) / samples;
        const point seen =
            view_.project(generate<3>([&](int i) { return along[i] * flow_.bounds().size(i); }));
        const cell_index at{static_cast<int>(seen[0]), static_cast<int>(seen[1]), 0};
        if (screen.contains(at))
          hits_.push_back({static_cast<int>(screen.offset(at)), float(seen[2]), surface_, {70, 76, 88}, 130});
      }
    }
  }

  picture blended() {
    const auto key = [](const hit& h) { return std::tuple(h.place, h.surface, h.depth); };
    std::sort(hits_.begin(), hits_.end(), [&](const hit& a, const hit& b) { return key(a) < key(b); });
    const auto same = [](const hit& a, const hit& b) { return a.place == b.place && a.surface == b.surface; };
    hits_.erase(std::unique(hits_.begin(), hits_.end(), same), hits_.end());
    picture result({{}, view_.size}, {252, 252, 253});
    for (auto first = hits_.begin(); first != hits_.end();) {
      const auto last =
          std::find_if(first, hits_.end(), [&](const hit& h) { return h.place != first->place; });
      std::sort(first, last, [](const hit& a, const hit& b) {
        return std::tie(a.depth, a.surface) > std::tie(b.depth, b.surface);
      });
      for (pixel& seen = result.values()[first->place]; first != last; ++first)
        for (int i = 0; i < 3; ++i)
          seen[i] = static_cast<std::uint8_t>(
              (seen[i] * (255 - first->opacity) + first->shade[i] * first->opacity) / 255);
    }
    return result;
  }

  const flow_view& flow_;
  camera view_;
  std::vector<hit> hits_;
  std::uint16_t surface_ = 0;
};

}  // namespace meniscus::detail
