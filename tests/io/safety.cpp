// What reaches the disk, what a continued series keeps, and what the ranks send each other.
#include <doctest/doctest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <meniscus/io/csv.hpp>
#include <meniscus/io/picture.hpp>

#include "support/analytic_flow.hpp"
#include "support/scratch_folder.hpp"
#include "support/watched_rank.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// The length of the last regular file that was forced to the disk.
std::atomic<std::uintmax_t> forced_length = 0;

}  // namespace

#ifdef __linux__
/// Takes the place of the C library's function in this program.
extern "C" int fsync(int fd) {
  struct stat about {};
  if (fstat(fd, &about) == 0 && S_ISREG(about.st_mode)) forced_length = about.st_size;
  return fdatasync(fd);
}

TEST_CASE("each row of a CSV file is forced to the disk") {
  const scratch_folder folder;
  analytic_flow flow(box{4, 4}, {round_drop({}, 2)});
  csv_series series{folder / "a.csv"};
  for (flow.step = 0; flow.step < 3; ++flow.step) {
    series.write(flow, {{"a", 1}});
    CHECK(forced_length == std::filesystem::file_size(folder / "a.csv"));
  }
}
#endif

TEST_CASE("a CSV file that another program has saved is continued, and loses no earlier row") {
  const scratch_folder folder;
  analytic_flow flow(box{4, 4}, {round_drop({}, 2)});
  flow.step = 20;
  detail::replace_file(folder / "a.csv",
                       {"\"step\",\"a\"\r\n\"0\",\"1\"\r\n\r\nnote,x\r\n 10,2\r\n\"30\",3\r\n"});
  csv_series{folder / "a.csv"}.write(flow, {{"a", 5}});
  CHECK(detail::content_of(folder / "a.csv") == "step,a\n\"0\",\"1\"\nnote,x\n 10,2\n20,5\n");
}

TEST_CASE("the parts of a picture go to the first rank alone") {
  on_ranks(4, [](const communicator& inner) {
    std::size_t longest = 0;
    const watched_rank ranks(inner, [&](std::size_t bytes) { longest = std::max(longest, bytes); });
    const std::vector<int> all =
        detail::gather_on_first(ranks, std::vector<int>(ranks.rank() == 2 ? 0 : 1000, ranks.rank()));
    CHECK(longest < 1000);
    REQUIRE(all.size() == (ranks.rank() == 0 ? 3000 : 0));
    if (ranks.rank() == 0) CHECK((std::array{all[999], all[1000], all[2999]} == std::array{0, 1, 3}));
  });
}
