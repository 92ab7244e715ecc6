#pragma once
/// All that a run remembers of drops that do not merge, and the list of numbers in which a checkpoint holds
/// that.

#include <meniscus/simulation/drops/drop_survey.hpp>

namespace meniscus::detail {

struct drop_record {
  struct memory {
    double volume = 0;  ///< At the last look, in cells.
    double excess = 0;  ///< What it has gained from others.
  };

  int last_number = 0;
  std::map<int, memory> drops = {};
  std::map<drop_pair, double> touched = {};  ///< The time at which each film has formed.

  /// The last number and the count of the drops; the number and the memory of each; and the pair and the time
  /// of each film.
  [[gnu::cold]] std::vector<double> numbers() const {
    std::vector<double> list{double(last_number), double(drops.size())};
    for (const auto& [number, each] : drops)
      list.insert(list.end(), {double(number), each.volume, each.excess});
    for (const auto& [pair, time] : touched)
      list.insert(list.end(), {double(pair[0]), double(pair[1]), time});
    return list;
  }

  /// Empty if `list` is none of those.
  [[gnu::cold]] static std::optional<drop_record> from(std::span<const double> list) {
    const auto is_sound = [](double number) { return is_finite(number); };
    const auto whole = [](double number) { return int(std::clamp(number, 0.0, 0x1p30)); };
    if (list.size() % 3 != 2 || !std::ranges::all_of(list, is_sound) || 3 * list[1] > double(list.size()))
      return std::nullopt;
    drop_record record{whole(list[0])};
    for (std::size_t k = 2; k < list.size(); k += 3)
      if (int(k / 3) < whole(list[1]))
        record.drops[whole(list[k])] = {list[k + 1], list[k + 2]};
      else
        record.touched[{whole(list[k]), whole(list[k + 1])}] = list[k + 2];
    return record;
  }
};

}  // namespace meniscus::detail
