#pragma once
/// The memory that a process may use, and which ranks share it.
///
/// A process draws on several pools at once: the memory of its machine and, on Linux, the limit of each
/// control group (cgroup) that contains it. Batch systems and containers set those limits. A run fits if, for
/// every pool, the ranks that draw on it together need no more than it holds.

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/error.hpp>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::detail {

struct memory_pool {
  std::uint64_t machine;  ///< A hash that is the same for all processes of one machine.
  std::uint64_t cgroup;   ///< The inode of the cgroup's folder, or 0 for the machine's own memory.
  double bytes;
};

/// The start of a file of the system; empty if there is no such file.
[[gnu::cold]] inline std::string system_file(const std::string& path) {
  std::string text(8192, '\0');
  std::FILE* const file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return {};
  text.resize(std::fread(text.data(), 1, text.size(), file));
  std::fclose(file);
  return text;
}

/// The pools of this process. `root` is put before the paths /proc and /sys.
[[gnu::cold]] inline std::vector<memory_pool> memory_pools(const std::string& root = "") {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  const std::uint64_t machine =
      std::hash<std::string>{}(host.data() + system_file(root + "/proc/sys/kernel/random/boot_id"));
  std::vector<memory_pool> pools;
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0)
    pools.push_back({machine, 0, static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE))});

  // A line is "0::PATH" in version 2 of cgroups, and "NUMBER:memory:PATH" in version 1.
  const std::string lines = '\n' + system_file(root + "/proc/self/cgroup");
  const auto add_limits = [&](std::string_view marker, const std::string& mount, const char* limit_file) {
    const std::size_t found = lines.find(marker);
    if (found == std::string::npos) return;
    const std::size_t begin = found + marker.size();
    std::string path = lines.substr(begin, lines.find('\n', begin) - begin);
    if (!path.ends_with('/')) path += '/';
    // The group and all its parents count. A container sees only some of them.
    for (std::size_t end = path.find('/'); end != std::string::npos; end = path.find('/', end + 1)) {
      const std::string folder = root + mount + path.substr(0, end + 1);
      const double limit = std::strtod(system_file(folder + limit_file).c_str(), nullptr);  // 0 for "max".
      if (struct stat about{}; limit > 0 && stat(folder.c_str(), &about) == 0)
        pools.push_back({machine, about.st_ino, limit});
    }
  };
  add_limits("\n0::", "/sys/fs/cgroup", "memory.max");
  add_limits(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes");
  return pools;
}

/// A pool that is too small. Sizes are in bytes.
struct memory_shortage {
  double needed, limit;
  int ranks;  ///< Those that draw on the pool.
  bool is_cgroup;

  /// The words for a message: "needs 3 GiB<for_whom>, but <limited_by> 2 GiB".
  std::string for_whom() const { return ranks > 1 ? fmt::format(" for {} ranks on one machine", ranks) : ""; }
  const char* limited_by() const {
    return is_cgroup ? "the job or container is limited to" : "the machine has";
  }
};

/// The pool that falls shortest if each rank takes its `needed` bytes, or nothing if all suffice. All ranks
/// must call, and all get the same answer.
[[gnu::cold]] inline std::optional<memory_shortage> find_memory_shortage(
    double needed, const communicator& ranks, const std::vector<memory_pool>& pools = memory_pools()) {
  struct claim {
    memory_pool pool;
    double bytes;
  };
  std::vector<claim> own(pools.size());
  for (std::size_t i = 0; i < pools.size(); ++i) own[i] = {pools[i], needed};
  const std::vector<claim> all = ranks.gather(own);

  // Each rank adds up the claims on its own pools, and then all compare what they have found.
  std::vector<memory_shortage> shortages;
  for (const memory_pool& pool : pools) {
    memory_shortage total{.needed = 0, .limit = pool.bytes, .ranks = 0, .is_cgroup = pool.cgroup != 0};
    for (const claim& each : all)
      if (each.pool.machine == pool.machine && each.pool.cgroup == pool.cgroup)
        total.needed += each.bytes, ++total.ranks;
    if (total.needed > total.limit) shortages.push_back(total);
  }
  std::optional<memory_shortage> worst;
  for (const memory_shortage& each : ranks.gather(shortages))
    if (!worst || each.needed / each.limit > worst->needed / worst->limit) worst = each;
  return worst;
}

}  // namespace meniscus::detail
