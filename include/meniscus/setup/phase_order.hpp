#pragma once
/// From the user's numbering of the phases to a model's, which has the remainder last.

#include <meniscus/core/mixture.hpp>
#include <numeric>

namespace meniscus::detail {

class phase_order {
 public:
  /// `remainder` is a place in the user's lists.
  phase_order(int phases, int remainder) : places_(phases) {
    std::iota(places_.begin(), places_.end(), 0);
    std::rotate(places_.begin() + remainder, places_.begin() + remainder + 1, places_.end());
  }

  /// The user's place of each of the model's phases.
  const std::vector<int>& places() const { return places_; }
  int phases() const { return static_cast<int>(places_.size()); }
  int model_place(int user_place) const {
    return static_cast<int>(std::find(places_.begin(), places_.end(), user_place) - places_.begin());
  }

  /// A list with a value for each phase, in the model's order. An empty one stays empty.
  std::vector<double> each(std::vector<double> values) const {
    const std::vector<double> listed = values;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = listed[places_[i]];
    return values;
  }

  /// A list with a value for each pair. One whose pair is turned round is multiplied by `turned`.
  std::vector<double> pairs(const std::vector<double>& values, double turned = 1) const {
    std::vector<double> result;
    for (int i = 0; i < phases(); ++i)
      for (int j = i + 1; j < phases(); ++j)
        result.push_back((places_[i] < places_[j] ? 1 : turned) *
                         values[pair_index(places_[i], places_[j], phases())]);
    return result;
  }

  mixture of(const mixture& fluids) const {
    return {each(fluids.density), each(fluids.viscosity), pairs(fluids.tension), fluids.interface_width,
            fluids.mobility};
  }

  friend bool operator==(const phase_order&, const phase_order&) = default;

 private:
  std::vector<int> places_;
};

}  // namespace meniscus::detail
