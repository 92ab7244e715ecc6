#pragma once
/// What measurements and writers see of a simulation.

#include <cstdint>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/field.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/geometry/domain.hpp>

namespace meniscus {

class flow_view;
namespace detail {
inline void fill_mask_halo(const flow_view& flow, field<std::uint8_t>& mask);
}  // namespace detail

/// The floating-point type in which a run stores and computes.
enum class precision { float32, float64 };

/// A flow at one step, read-only and in lattice units. Each field is evaluated when it is asked for, at about
/// the cost of one step, and covers the cells that this rank owns. Solid cells hold zero. With several ranks,
/// all must ask for the same fields in the same order.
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
  const box& bounds() const { return geometry().bounds(); }
  /// How many threads measurements and writers may use on this rank. No result depends on it.
  virtual int threads() const { return 1; }

  /// The volume fraction of one phase. It may leave [0, 1] slightly.
  virtual field<> fraction(phase fluid) const = 0;
  virtual field<> density() const = 0;
  /// The physical pressure, whose jump across an interface obeys Laplace's law.
  virtual field<> pressure() const = 0;
  virtual field<point> velocity() const = 0;
  /// Free energy for each cell of volume. Its sum over a flat interface is tension times area.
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

  /// A simulation has a faster way, which touches only the halo.
  virtual void share_mask(field<std::uint8_t>& mask) const {
    field<> values(part());
    for_each_cell(values.part(), [&](const cell_index& cell) { values[cell] = mask[cell]; });
    values = with_halo(values);
    for_each_cell(values.part(),
                  [&](const cell_index& cell) { mask[cell] = static_cast<std::uint8_t>(values[cell]); });
  }
};

/// Fills the outer layer of `mask`, which covers the flow's part and one more layer, as `with_halo` would.
inline void detail::fill_mask_halo(const flow_view& flow, field<std::uint8_t>& mask) {
  flow.share_mask(mask);
}

}  // namespace meniscus
