#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <meniscus/core/box.hpp>

using namespace meniscus;

TEST_CASE("cells are visited in storage order") {
  CHECK(rc::check([] {
    const auto number = rc::gen::inRange(-4, 5);
    const region part{{*number, *number, *number}, {*number + 4, *number + 4, *number + 4}};
    std::size_t visited = 0;
    for_each_cell(part, [&](const cell_index& cell) { RC_ASSERT(part.offset(cell) == visited++); });
    RC_ASSERT(visited == part.cells());
  }));
}

TEST_CASE("a box without cells is refused, by axis") {
  CHECK_THROWS_WITH_AS(box(4, 0), "size along y is 0; it must be 1 to 1000000 cells", input_error);
}
