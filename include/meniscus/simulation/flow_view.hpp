#pragma once
/// What measurements and writers see of a simulation.

#include <cstdint>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/field.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/core/plane.hpp>
#include <meniscus/core/scales.hpp>
#include <meniscus/geometry/domain.hpp>
#include <meniscus/simulation/film.hpp>
#include <meniscus/simulation/notebook.hpp>

namespace meniscus {

class flow_view;
namespace detail {
inline void fill_mask_halo(const flow_view& flow, field<std::uint8_t>& mask);
inline notebook& notes_of(const flow_view& flow);
}  // namespace detail

/// The floating-point type in which a run stores and computes.
enum class precision { float32, float64 };

/// A flow at one step, read-only and in the units of its domain. Each field is evaluated when it is asked
/// for, at about the cost of one step, and covers the cells that this rank owns. Solid cells hold zero. With
/// several ranks, all must ask for the same fields in the same order.
class flow_view {
 public:
  virtual ~flow_view() = default;

  virtual const domain& geometry() const = 0;
  virtual const mixture& fluids() const = 0;
  virtual std::int64_t steps_done() const = 0;
  virtual precision stored_precision() const = 0;
  virtual const communicator& ranks() const = 0;
  /// The cells of this rank: the whole box, if it is alone.
  virtual region part() const = 0;
  /// In cells.
  const box& bounds() const { return geometry().bounds(); }
  /// Since the start. In lattice units it is the step.
  virtual double time() const { return double(steps_done()); }
  /// What a cell, the present step and the lattice density 1 are in the flow's units.
  virtual scales units() const { return {}; }
  /// Where the lowest corner of the box lies. It moves only if the box follows a phase.
  virtual point origin() const { return {}; }
  /// The position that lies so many `cells` from that corner, and the reverse.
  point position_at(const point& cells) const { return origin() + geometry().cell_size() * cells; }
  point in_cells(const point& position) const {
    point cells = (position - origin()) / geometry().cell_size();
    // The end of the box, given in m, must not lie outside it by a rounding error.
    for (double& x : cells)
      if (geometry().is_in_si() && std::abs(x - std::round(x)) < 1e-7) x = std::round(x);
    return cells;
  }
  /// How many threads measurements and writers may use on this rank. No result depends on it.
  virtual int threads() const { return 1; }

  /// The volume fraction of one phase. It may leave [0, 1] slightly.
  virtual field<> fraction(phase fluid) const = 0;
  /// The phase whose drops do not merge, if the model has one, and those drops.
  virtual std::optional<phase> separate_phase() const { return std::nullopt; }
  virtual separate_drops_view separate_drops() const { detail::refuse(detail::no_separate_drops); }
  virtual field<> density() const = 0;
  /// The physical pressure, whose jump across an interface obeys Laplace's law.
  virtual field<> pressure() const = 0;
  virtual field<point> velocity() const = 0;
  /// Free energy for each volume. Its sum over a flat interface is tension times area.
  virtual field<> free_energy() const = 0;
  virtual field<label> solid() const = 0;
  /// The scalars that the model's extras carry, such as "temperature".
  virtual std::vector<std::string> scalar_names() const { return {}; }
  virtual field<> scalar(std::string_view name) const {
    detail::refuse("this flow has no scalar \"{}\"", name);
  }

  /// A field over `part()` with one more layer of cells all round. That layer holds the neighbouring rank's
  /// values, the periodic image, or at any other face the nearest cell inside.
  virtual field<> with_halo(const field<>& values) const = 0;

 protected:
  flow_view() = default;
  flow_view(const flow_view&) = default;
  flow_view(flow_view&&) = default;
  flow_view& operator=(const flow_view&) = default;
  flow_view& operator=(flow_view&&) = default;

 private:
  friend void detail::fill_mask_halo(const flow_view& flow, field<std::uint8_t>& mask);
  friend detail::notebook& detail::notes_of(const flow_view& flow);

  /// A simulation has a faster way, which touches only the halo.
  virtual void share_mask(field<std::uint8_t>& mask) const {
    field<> values(part());
    for_each_cell(values.part(), [&](const cell_index& cell) { values[cell] = mask[cell]; });
    values = with_halo(values);
    for_each_cell(values.part(),
                  [&](const cell_index& cell) { mask[cell] = static_cast<std::uint8_t>(values[cell]); });
  }

  mutable detail::notebook notes_;
};

namespace detail {

/// The plane with its position in cells. It must cut the box.
inline plane in_cells(const flow_view& flow, const plane& cut) {
  require_axis(flow.bounds(), cut.axis);
  const double cells = flow.in_cells(cut.position * point{1, 1, 1})[cut.axis], low = flow.origin()[cut.axis];
  if (!is_finite(cells) || cells < 0 || cells > flow.bounds().size(cut.axis))
    refuse("the plane {} = {} misses the box; its position must be {:.9g} to {:.9g}", "xyz"[cut.axis],
           cut.position, low, low + flow.geometry().size()[cut.axis]);
  return {cut.axis, cells};
}

/// For a writer that converts a flow in lattice units to SI by these `units`.
inline void require_lattice_for(const scales& units, const flow_view& flow) {
  if (flow.geometry().is_in_si() && units != scales{})
    refuse("a writer has units to convert with, but the flow is in SI already; leave them out");
}

}  // namespace detail

inline detail::notebook& detail::notes_of(const flow_view& flow) { return flow.notes_; }

/// Fills the outer layer of `mask`, which covers the flow's part and one more layer, as `with_halo` would.
inline void detail::fill_mask_halo(const flow_view& flow, field<std::uint8_t>& mask) {
  flow.share_mask(mask);
}

}  // namespace meniscus
