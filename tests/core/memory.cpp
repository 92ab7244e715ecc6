// The files are laid out as the Linux manual, cgroups(7), describes them.
#include <doctest/doctest.h>

#include <fstream>
#include <meniscus/core/memory.hpp>
#include <meniscus/testing/thread_ranks.hpp>
#include <support/scratch_folder.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using detail::find_memory_shortage, detail::memory_pools;

namespace {

void put(const std::filesystem::path& file, const std::string& text) {
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file) << text << '\n';
}

}  // namespace

TEST_CASE("the memory of the machine is that of /proc/meminfo") {
  std::ifstream info("/proc/meminfo");
  std::string name;
  double kilobytes = 0;
  REQUIRE(static_cast<bool>(info >> name >> kilobytes));
  const auto pools = memory_pools(scratch_folder().path());
  CHECK(!find_memory_shortage(1024 * kilobytes, communicator{}, pools));
  CHECK(!find_memory_shortage(1024 * kilobytes + 1, communicator{}, pools).value().is_cgroup);
}

TEST_CASE("the limit of a cgroup or of its parent counts") {
  const scratch_folder root;
  SUBCASE("version 2, as Slurm limits a job") {
    put(root / "proc/self/cgroup", "0::/job_7/task_0");
    put(root / "sys/fs/cgroup/job_7/memory.max", "4096");
    put(root / "sys/fs/cgroup/job_7/task_0/memory.max", "max");
  }
  SUBCASE("version 2 in a container") {
    put(root / "proc/self/cgroup", "0::/");
    put(root / "sys/fs/cgroup/memory.max", "4096");
  }
  SUBCASE("version 1") {
    put(root / "proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/job_7\n0::/");
    put(root / "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
    put(root / "sys/fs/cgroup/memory/job_7/memory.limit_in_bytes", "4096");
    put(root / "sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1024");
  }
  SUBCASE("version 1 in a container, which sees its own group as the top") {
    put(root / "proc/self/cgroup", "4:memory:/docker/0123abcd");
    put(root / "sys/fs/cgroup/memory/memory.limit_in_bytes", "4096");
  }
  const auto pools = memory_pools(root.path());
  CHECK(!find_memory_shortage(4096, communicator{}, pools));
  const auto shortage = find_memory_shortage(4097, communicator{}, pools).value();
  CHECK(shortage.limit == 4096);
  CHECK(shortage.is_cgroup);
}

TEST_CASE("ranks add up their needs only where they share a machine and a limit") {
  // Ranks 0 and 1 are on one machine and rank 2 on another.
  // Each rank may take 600 bytes, and the job 1000 on each machine.
  const scratch_folder folder;
  for (int rank = 0; rank < 3; ++rank) {
    const std::filesystem::path root = folder / std::to_string(rank);
    put(root / "proc/self/cgroup", fmt::format("0::/job/task_{}", rank));
    put(root / "proc/sys/kernel/random/boot_id", rank < 2 ? "first" : "second");
    put(folder / fmt::format("sys/fs/cgroup/job/task_{}/memory.max", rank), "600");
    std::filesystem::create_directory_symlink(folder / "sys", root / "sys");
  }
  put(folder / "sys/fs/cgroup/job/memory.max", "1000");
  on_ranks(3, [&](const communicator& ranks) {
    const auto pools = memory_pools(folder / std::to_string(ranks.rank()));
    CHECK(!find_memory_shortage(500, ranks, pools));
    const auto together = find_memory_shortage(550, ranks, pools).value();
    CHECK(std::tuple(together.needed, together.limit, together.ranks) == std::tuple(1100, 1000, 2));
    const auto alone = find_memory_shortage(ranks.rank() == 2 ? 700 : 1, ranks, pools).value();
    CHECK(std::tuple(alone.needed, alone.limit, alone.ranks) == std::tuple(700, 600, 1));
  });
}
