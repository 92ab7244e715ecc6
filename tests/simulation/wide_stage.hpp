#pragma once
/// An extra equation that reads a vector two cells away.

#include <meniscus/models/simonis2023.hpp>

namespace meniscus::testing {

struct wide_stage {
  static constexpr std::string_view name = "wide_stage";
  struct far : list_field<2, vector_field<2>> {
    static constexpr std::string_view name = "far";
  };

  struct arrow : vector_field<2> {
    static constexpr std::string_view name = "arrow";
  };

  struct mark {
    using reads = field_list<fields::body_force<2>, within<1, fields::potentials<2>>>;
    using writes = field_list<arrow>;
    void operator()(auto& cell) const {
      cell.set(arrow{}, cell[fields::body_force<2>{}] + stencil::gradients<stencil::isotropic, d2q9>(
                                                            cell.around(fields::potentials<2>{}))[0]);
    }
  };

  struct look {
    using reads = field_list<within<2, arrow>>;
    using writes = field_list<far>;
    void operator()(auto& cell) const {
      const auto near = cell.around(arrow{});
      cell.set(far{}, {near.second(offset<1, 0, 0>{}),
                       near.second(offset<-1, 1, 0>{}) - near.second(offset<0, -1, 0>{})});
    }
  };

  template <class Setting>
  static auto build(model_inputs&, const typename Setting::energy_type&) {
    return stage_set{stages(look{}, mark{})};
  }
};

using widened = models::simonis2023<d2q9>::with_extra<wide_stage>;

}  // namespace meniscus::testing
