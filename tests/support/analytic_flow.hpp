#pragma once
/// A flow given by formulas, to test measurements and writers against known answers.

#include <cmath>
#include <functional>
#include <meniscus/simulation/flow_view.hpp>

#include <meniscus/testing/thread_ranks.hpp>

namespace meniscus::testing {

class analytic_flow final : public flow_view {
 public:
  using formula = std::function<double(const point&)>;

  /// `leading` gives the fractions of all phases but the last, which fills the rest.
  analytic_flow(domain where, std::vector<formula> leading)
      : where_(std::move(where)), leading_(std::move(leading)), part_(bounds().whole()) {
    const int phases = static_cast<int>(leading_.size()) + 1;
    mix = {std::vector<double>(phases, 1), std::vector<double>(phases, 0.1),
           std::vector<double>(pairs_of(phases), 0.01)};
  }

  mixture mix;
  std::int64_t step = 0;
  precision stored = precision::float64;
  formula pressure_at = [](const point&) { return 0.0; };
  formula free_energy_at = pressure_at;
  std::function<point(const point&)> velocity_at = [](const point&) { return point{}; };

  /// Runs `body` on each part of the box cut unevenly into `pieces` along each axis.
  void on_parts(const cell_index& pieces, const std::function<void(const flow_view&)>& body) const {
    on_ranks(pieces[0] * pieces[1] * pieces[2], [&](const communicator& team) {
      analytic_flow own = *this;
      own.ranks_ = &team;
      for (int axis = 0, rest = team.rank(); axis < 3; rest /= pieces[axis++]) {
        const auto cut = [&](int i) {
          return i * bounds().size(axis) / pieces[axis] + (i % pieces[axis] == 1 ? 1 : 0);
        };
        own.part_.begin[axis] = cut(rest % pieces[axis]);
        own.part_.end[axis] = cut(rest % pieces[axis] + 1);
      }
      body(own);
    });
  }

  const domain& geometry() const override { return where_; }
  const mixture& fluids() const override { return mix; }
  std::int64_t steps_done() const override { return step; }
  precision stored_precision() const override { return stored; }
  const communicator& ranks() const override {
    static const communicator alone;
    return ranks_ != nullptr ? *ranks_ : alone;
  }
  region part() const override { return part_; }

  field<> fraction(phase fluid) const override {
    mix.require(fluid);
    return sampled<double>([&](const point& at) { return fraction_at(fluid.index(), at); });
  }
  field<> density() const override {
    return sampled<double>([&](const point& at) {
      double total = 0;
      for (int i = 0; i < mix.phases(); ++i) total += mix.density[i] * fraction_at(i, at);
      return total;
    });
  }
  field<> pressure() const override { return sampled(pressure_at); }
  field<point> velocity() const override { return sampled(velocity_at); }
  field<> free_energy() const override { return sampled(free_energy_at); }
  field<label> solid() const override { return where_.labels(part_); }

  field<> with_halo(const field<>& values) const override {
    const std::vector<double> all =
        ranks().gather(std::vector(values.values().begin(), values.values().end()));
    field<> whole(bounds().whole());
    auto next = all.begin();
    for (const region& other : ranks().gather(std::vector{part_}))
      for_each_cell(other, [&](const cell_index& cell) { whole[cell] = *next++; });
    field<> result(part_.grown(1, bounds().dimensions()));
    for_each_cell(result.part(), [&](const cell_index& cell) {
      result[cell] = whole[generate<3>([&](int axis) { return where_.fold(axis, cell[axis]).coordinate; })];
    });
    return result;
  }

 private:
  double fraction_at(int index, const point& at) const {
    if (index < std::ssize(leading_)) return leading_[index](at);
    double rest = 1;
    for (const formula& other : leading_) rest -= other(at);
    return rest;
  }

  template <class Value>
  field<Value> sampled(const std::function<Value(const point&)>& value_at) const {
    const field<label> labels = solid();
    field<Value> result(part_);
    for_each_cell(part_, [&](const cell_index& cell) {
      if (labels[cell] == fluid_label) result[cell] = value_at(bounds().position(cell));
    });
    return result;
  }

  domain where_;
  std::vector<formula> leading_;
  region part_;
  const communicator* ranks_ = nullptr;
};

/// The fraction at a signed distance from an interface, negative inside.
inline double tanh_profile(double distance, double width = 4) {
  return (1 - std::tanh(2 * distance / width)) / 2;
}

inline analytic_flow::formula round_drop(const point& centre, double radius, double width = 4) {
  return [=](const point& at) { return tanh_profile(norm(at - centre) - radius, width); };
}

}  // namespace meniscus::testing
