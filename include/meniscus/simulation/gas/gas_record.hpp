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
    const region whole = cells.geometry.bounds().whole();
    std::vector<cell_run> runs = cells.ranks->gather(found.runs);
    std::ranges::sort(runs, {}, [&](const cell_run& run) { return whole.offset(run.first); });
    for (std::size_t k = 0; k < runs.size(); ++k)
      if (k > 0 && runs[k].first == runs[k - 1].first + cell_index{runs[k - 1].length})
        list.end()[-2] += runs[k].length;  // Two ranks share this run.
      else
        list.insert(list.end(),
                    {double(whole.offset(runs[k].first)), double(runs[k].length), double(runs[k].body)});
    return list;
  }

  /// This rank's share of such a list; empty if it is none.
  [[gnu::cold]] static std::optional<gas_record> from(std::span<const double> list, const grid& cells) {
    constexpr std::size_t head = 3, each_body = 1 + body_memory::members().size(), each_run = 3;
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
    const cell_index size = cells.geometry.bounds().size();
    for (; !list.empty(); list = list.subspan(each_run)) {
      if (list.size() < each_run || !is_within(list[0], 0, double(cells.geometry.bounds().cells())) ||
          !is_within(list[1], 1, size[0]) || !is_within(list[2], 1, record.found.count()))
        return std::nullopt;
      const auto place = std::int64_t(list[0]), row = place / size[0];
      const cell_index first{int(place % size[0]), int(row % size[1]), int(row / size[1])};
      if (const region own = overlap({first, first + cell_index{int(list[1]), 1, 1}}, cells.part);
          own.cells() > 0)
        record.found.runs.push_back({own.begin, own.extent(0), int(list[2])});
    }
    return record;
  }
};

}  // namespace meniscus::detail
