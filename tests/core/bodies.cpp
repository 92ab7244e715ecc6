#include <doctest/doctest.h>

#include <meniscus/core/body_finder.hpp>
#include <random>
#include <string>

#include <meniscus/testing/thread_ranks.hpp>

using namespace meniscus;

namespace {

struct numbered {
  int count;
  field<int> id;
  std::vector<vec<bool, 3>> spans;
};

detail::bodies bodies_in(const field<std::uint8_t>& mask, const box& bounds, const vec<bool, 3>& periodic,
                         const communicator& ranks = communicator{}) {
  return detail::find_bodies(
      detail::runs_where(mask, mask.part(), 1, [](std::uint8_t is_in) { return is_in != 0; }), mask.part(),
      bounds, periodic, ranks);
}

/// The oracle: a flood fill that remembers where in the unrolled periodic space it reached each cell.
numbered flood_fill(const field<std::uint8_t>& mask, const box& bounds, const vec<bool, 3>& periodic) {
  numbered result{0, field<int>(mask.part()), {}};
  field<cell_index> reached_at(mask.part());
  for_each_cell(mask.part(), [&](const cell_index& seed) {
    if (mask[seed] == 0 || result.id[seed] != 0) return;
    ++result.count;
    vec<bool, 3> winds{}, low{}, high{};
    for (std::vector<cell_index> open{seed}; !open.empty();) {
      const cell_index unrolled = open.back();
      open.pop_back();
      cell_index cell = unrolled;
      for (int axis = 0; axis < 3; ++axis)
        if (const int n = bounds.size(axis); periodic[axis]) cell[axis] = (cell[axis] % n + n) % n;
      if (!mask.part().contains(cell) || mask[cell] == 0) continue;
      if (result.id[cell] != 0) {
        for (int axis = 0; axis < 3; ++axis) winds[axis] |= reached_at[cell][axis] != unrolled[axis];
        continue;
      }
      result.id[cell] = result.count;
      reached_at[cell] = unrolled;
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] |= cell[axis] == 0;
        high[axis] |= cell[axis] == bounds.size(axis) - 1;
        for (const int step : {-1, 1}) open.emplace_back(unrolled)[axis] += step;
      }
    }
    result.spans.push_back(generate<3>([&](int i) { return periodic[i] ? winds[i] : low[i] && high[i]; }));
  });
  return result;
}

/// Rows from the top; '#' is in the set.
detail::bodies of_picture(const std::vector<std::string>& rows, const vec<bool, 3>& periodic) {
  const box bounds{static_cast<int>(rows[0].size()), static_cast<int>(rows.size())};
  field<std::uint8_t> mask(bounds.whole());
  for_each_cell(bounds.whole(), [&](const cell_index& cell) {
    mask[cell] = rows[rows.size() - 1 - cell[1]][cell[0]] == '#';
  });
  return bodies_in(mask, bounds, periodic);
}

}  // namespace

TEST_CASE("bodies join through faces and periodic ends, not through corners") {
  const std::vector<std::string> corners{"#..#", ".#..", "#..#"};
  CHECK(of_picture(corners, {}).count() == 5);
  CHECK(of_picture(corners, {true, false}).count() == 3);
  CHECK(of_picture(corners, {true, true}).count() == 2);
  CHECK(of_picture({"..", ".."}, {true, true}).count() == 0);
}

TEST_CASE("a channel whose ends do not meet spans a closed box but not a periodic one") {
  const std::vector<std::string> step{"##..", ".###", "...."};
  CHECK(of_picture(step, {}).spans[0] == vec<bool, 3>{true, false, false});
  CHECK(of_picture(step, {true}).spans[0] == vec<bool, 3>{});
  CHECK(of_picture({"##.#", ".###", "...."}, {true}).spans[0] == vec<bool, 3>{true, false, false});
}

TEST_CASE("bodies equal those of a flood fill, however the box is shared out") {
  std::mt19937 random(7);
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  for (int round = 0; round < 120; ++round) {
    CAPTURE(round);
    const box bounds{1 + below(round % 4 == 0 ? 50 : 9), 1 + below(9), 1 + below(9)};
    const vec<bool, 3> periodic{below(2) == 0, below(2) == 0, below(2) == 0};
    const int percent = 20 + below(45);
    field<std::uint8_t> mask(bounds.whole());
    for (auto& value : mask.values()) value = below(100) < percent;
    const numbered expected = flood_fill(mask, bounds, periodic);

    // Repeated cuts give parts that do not line up, and some without cells.
    std::vector<region> parts{bounds.whole()};
    for (int cut = 0; cut < round % 6; ++cut) {
      region& old = parts[below(cut + 1)];
      region rest = old;
      const int axis = below(3);
      rest.begin[axis] = old.end[axis] = old.begin[axis] + below(old.extent(axis) + 1);
      parts.push_back(rest);
    }
    std::vector<detail::bodies> found(parts.size());
    testing::on_ranks(static_cast<int>(parts.size()), [&](const communicator& ranks) {
      field<std::uint8_t> own(parts[ranks.rank()]);
      for_each_cell(own.part(), [&](const cell_index& cell) { own[cell] = mask[cell]; });
      found[ranks.rank()] = bodies_in(own, bounds, periodic, ranks);
    });
    for (const detail::bodies& own : found) {
      int wrong = 0;
      for_each_cell(own.part, [&, id = own.numbers()](const cell_index& cell) {
        wrong += id[cell] != expected.id[cell];
      });
      CHECK(wrong == 0);
      CHECK(own.count() == expected.count);
      CHECK(own.spans == expected.spans);
    }
  }
}

TEST_CASE("bodies are followed through a merge and a split") {
  const detail::bodies before = of_picture({"###.##.#####..#."}, {}),
                       now = of_picture({".####..##.###..#"}, {});
  std::vector<std::array<std::int64_t, 3>> found;
  for (const detail::descent& each : detail::descents(before, now, communicator{}))
    found.push_back({each.parent, each.child, each.cells});
  CHECK(found == decltype(found){{1, 1, 2}, {2, 1, 1}, {3, 2, 2}, {3, 3, 2}});
}

TEST_CASE("a mask with a halo is refused") {
  const box bounds{4, 4};
  CHECK_THROWS_AS(bodies_in(field<std::uint8_t>(bounds.whole().grown(1, 2)), bounds, {}), input_error);
}
