#pragma once
/// A voxel image from any source, which can be thresholded, cropped, refined, mirrored and padded without
/// being loaded.

#include <cmath>
#include <functional>
#include <meniscus/geometry/voxels.hpp>
#include <numeric>
#include <optional>

namespace meniscus {

/// A `voxel_image`. Each change gives a copy, and only the part that is asked for is ever read.
class scan {
 public:
  /// Takes the stored value of one voxel.
  using sink = std::function<void(const cell_index&, double)>;
  /// Gives the sink the voxels of a region, in any order. Those that it leaves out are 0.
  using reader = std::function<void(const region&, const sink&)>;

  scan(const box& size, reader source) : size_(size), source_(std::move(source)) {
    for (int axis = 0; axis < 3; ++axis) {
      origin_[axis].resize(size.size(axis));
      std::iota(origin_[axis].begin(), origin_[axis].end(), 0);
    }
  }

  template <class Image>
  requires(!std::same_as<Image, scan> && voxel_image<Image>) explicit scan(const Image& image)
      : scan(image.size(), [image](const region& part, const sink& take) {
          const field<std::uint16_t> values = image.read(part);
          for_each_cell(part, [&](const cell_index& cell) { take(cell, values[cell]); });
        }) {}

  const box& size() const { return size_; }
  /// The edge of a voxel in m, if the file has told it.
  std::optional<double> voxel_size() const { return voxel_size_; }

  scan with_voxel_size(std::optional<double> metres) const {
    if (metres) detail::require_positive("the size of a voxel", *metres);
    scan result = *this;
    result.voxel_size_ = metres;
    return result;
  }

  /// Without a threshold, a value that is no whole number from 0 to 65535 is refused.
  field<std::uint16_t> read(const region& part) const {
    return gathered<std::uint16_t>(part, [&](const cell_index& cell, double value) {
      if (threshold_ && detail::is_finite(value)) return std::uint16_t{value >= *threshold_};
      if (!detail::is_finite(value) || value < 0 || value > 65535 || value != std::floor(value))
        detail::refuse("voxel {} is {}, which is no label from 0 to 65535; a grey scan needs a threshold",
                       size_.name_of(cell), value);
      return static_cast<std::uint16_t>(value);
    });
  }

  /// The stored values themselves, such as contact angles.
  field<> values(const region& part) const {
    return gathered<double>(part, [](const cell_index&, double value) { return value; });
  }

  /// The label is 1 from this grey value on, and 0 below it.
  scan thresholded(double value) const {
    detail::require_finite("the threshold", value);
    scan result = *this;
    result.threshold_ = value;
    return result;
  }

  scan cropped(const region& part) const {
    if (part.cells() == 0) detail::refuse("the crop holds no voxel; each end must lie beyond its start");
    detail::require_part_of(size_, part);
    return remapped([&](int axis) { return part.extent(axis); },
                    [&](int axis, int i) { return part.begin[axis] + i; });
  }

  /// Each voxel becomes `factor` cells along each axis.
  scan refined(int factor) const {
    if (factor < 1) detail::refuse("the factor of refinement is {}; it must be 1 or more", factor);
    return remapped([&](int axis) { return std::int64_t{factor} * size_.size(axis); },
                    [&](int, int i) { return i / factor; })
        .with_voxel_size(voxel_size_ ? std::optional(*voxel_size_ / factor) : std::nullopt);
  }

  /// Twice as long, with its mirror image behind it. The pores of its two ends then meet, as a periodic axis
  /// needs.
  scan mirrored(int along) const {
    require_axis(along);
    const int length = size_.size(along);
    return remapped([&](int axis) { return (axis == along ? 2 : 1) * size_.size(axis); },
                    [&](int axis, int i) { return axis == along && i >= length ? 2 * length - 1 - i : i; });
  }

  /// With `layers` of the label `pore` before and behind it. It must be the last change.
  scan with_reservoirs(int along, int layers, int pore = 0) const {
    require_axis(along);
    if (layers < 0) detail::refuse("the reservoirs are {} layers thick; that must be 0 or more", layers);
    scan result =
        remapped([&](int axis) { return size_.size(axis) + (axis == along ? 2 * std::int64_t{layers} : 0); },
                 [&](int axis, int i) { return axis == along ? i - layers : i; });
    result.pore_ = detail::voxel_value(pore);
    return result;
  }

 private:
  static constexpr int outside = -1;

  void require_axis(int axis) const {
    if (axis < 0 || axis >= size_.dimensions())
      detail::refuse("a scan of {} has no axis {}; name one from x to {}", size_.name(), axis,
                     "xyz"[size_.vertical()]);
  }

  /// `length(axis)` is the new size, and `old(axis, i)` the old coordinate of a new one.
  template <std::invocable<int> Length, std::invocable<int, int> Old>
  scan remapped(const Length& length, const Old& old) const {
    const auto side = [&](int axis) {
      return int(std::min<std::int64_t>(length(axis), box::longest_side + 1));
    };
    scan result = *this;
    result.size_ = size_.dimensions() == 2 ? box(side(0), side(1)) : box(side(0), side(1), side(2));
    for (int axis = 0; axis < size_.dimensions(); ++axis) {
      result.origin_[axis].resize(side(axis));
      for (int i = 0; i < side(axis); ++i) {
        const int from = old(axis, i);
        result.origin_[axis][i] = from < 0 || from >= size_.size(axis) ? outside : origin_[axis][from];
      }
    }
    return result;
  }

  template <class Value, std::invocable<const cell_index&, double> Convert>
  field<Value> gathered(const region& part, const Convert& convert) const {
    detail::require_part_of(size_, part);
    region needed{{box::longest_side, box::longest_side, box::longest_side}, {}};
    for (int axis = 0; axis < 3; ++axis)
      for (int i = part.begin[axis]; i < part.end[axis]; ++i)
        if (const int from = origin_[axis][i]; from != outside)
          needed.begin[axis] = std::min(needed.begin[axis], from),
          needed.end[axis] = std::max(needed.end[axis], from + 1);
    field<Value> stored(needed), result(part);
    if (needed.cells() > 0)
      source_(needed, [&](const cell_index& cell, double value) { stored[cell] = convert(cell, value); });
    for_each_cell(part, [&](const cell_index& cell) {
      const cell_index from{origin_[0][cell[0]], origin_[1][cell[1]], origin_[2][cell[2]]};
      result[cell] = needed.contains(from) ? stored[from] : pore_;
    });
    return result;
  }

  box size_;
  reader source_;
  std::array<std::vector<int>, 3> origin_;  ///< For each coordinate along each axis, that in the source.
  std::optional<double> threshold_, voxel_size_;
  std::uint16_t pore_ = 0;
};

/// Two-dimensional scans of one size as the layers z = 0, 1, ... of one. `slice(z)` is called when a layer is
/// read.
inline scan stack_of(int layers, const std::function<scan(int)>& slice) {
  if (layers < 1) detail::refuse("the stack has no slices");
  const scan lowest = slice(0);
  const box first = lowest.size();
  const scan stack{box{first.size(0), first.size(1), layers},
                   [=](const region& part, const scan::sink& take) {
                     for (int z = part.begin[2]; z < part.end[2]; ++z) {
                       const scan own = slice(z);
                       if (own.size() != box{first.size(0), first.size(1)})
                         detail::refuse("slice {} is {}, but the stack needs {} x {} for each", z,
                                        own.size().name(), first.size(0), first.size(1));
                       const field<> values =
                           own.values({{part.begin[0], part.begin[1], 0}, {part.end[0], part.end[1], 1}});
                       for_each_cell(values.part(), [&](const cell_index& cell) {
                         take({cell[0], cell[1], z}, values[cell]);
                       });
                     }
                   }};
  return stack.with_voxel_size(lowest.voxel_size());
}

}  // namespace meniscus
