#pragma once
/// The lengths and the frequency of drops that pass a plane in single file.

#include <meniscus/measure/results.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// An action for `every`; give it as `std::ref(gauge)`. No drop may move by its own length between two calls.
/// A drop passes when its middle does, and does not count if it then touches an end of the box.
/// After a restart, a gauge at the same plane has the drops that had passed.
class drop_gauge {
 public:
  struct passage {
    double time;
    double length, speed;  ///< Along the axis of the plane.
  };

  explicit drop_gauge(const plane& cut, phase fluid = phase{1}) : cut_(cut), fluid_(fluid) {}

  /// All ranks must call.
  void operator()(const flow_view& flow);

  const std::vector<passage>& passages() const { return passages_; }
  /// The mean over the drops after the first, which has come from the start of the run.
  double length() const;
  /// Of those drops; it takes three in all.
  double frequency() const;

 private:
  /// The rear and the front of a drop along the axis.
  struct stretch {
    double low, high;
    double middle() const { return (low + high) / 2; }
  };

  std::vector<stretch> stretches(const flow_view& flow) const;
  void require_drops(std::size_t least) const;

  plane cut_;
  phase fluid_;
  std::vector<passage> passages_;
  std::string key_;  ///< Of the note; empty until the first call.
};

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/drop_gauge.hpp>
#endif
