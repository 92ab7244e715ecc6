#pragma once
/// All that a run remembers of its gas, and the list of numbers in which a checkpoint holds that.

#include <meniscus/engine/executor.hpp>
#include <meniscus/simulation/gas/volume_control.hpp>

namespace meniscus::detail {

struct gas_record {
  double pressure_level = 0;               ///< See `rank_inputs`.
  std::int64_t step = 0;                   ///< Of the last look.
  bodies found = {};                       ///< At that look.
  std::vector<body_memory> memories = {};  ///< Of each of those.

  /// The level, the step and the number of bodies; the faces and the memory of each body; and the place in
  /// the box, the length and the body of each run. It is the same on all ranks, which must all call.
  [[gnu::cold]] std::vector<double> numbers(const grid& cells) const {
    std::vector<double> list{pressure_level, double(step), double(found.count())};
    for (int body = 0; body < found.count(); ++body) {
      list.push_back(found.faces[body]);
      for (const auto member : body_memory::members()) list.push_back(memories[body].*member);
    }
    list_runs(found, cells.geometry.bounds().whole(), *cells.ranks, list);
    return list;
  }

  /// This rank's share of such a list; empty if it is none.
  [[gnu::cold]] static std::optional<gas_record> from(std::span<const double> list, const grid& cells) {
    constexpr std::size_t head = 3, each_body = 1 + body_memory::members().size();
    const auto is_within = [](double number, double least, double most) {
      return number >= least && number <= most;
    };
    if (list.size() < head || !std::ranges::all_of(list, is_finite) || !is_within(list[1], 0, 0x1p61) ||
        !is_within(list[2] * each_body, 0, double(list.size() - head)))
      return std::nullopt;
    gas_record record{
        list[0], std::int64_t(list[1]), {cells.part}, std::vector<body_memory>(std::size_t(list[2]))};
    list = list.subspan(head);
    for (body_memory& memory : record.memories) {
      record.found.faces.push_back(unsigned(std::clamp(list[0], 0.0, 63.0)));
      for (std::size_t k = 1; k < each_body; ++k) memory.*body_memory::members()[k - 1] = list[k];
      list = list.subspan(each_body);
    }
    std::optional runs = runs_in(list, record.found.count(), cells.geometry.bounds().whole(), cells.part);
    if (!runs) return std::nullopt;
    record.found.runs = *std::move(runs);
    return record;
  }
};

}  // namespace meniscus::detail
