#include "output_folder.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <iterator>
#include <utility>

namespace apps {
namespace {

namespace fs = std::filesystem;
using meniscus::detail::cannot;

std::vector<std::string> entries_of(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code why;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, why))
    names.push_back(entry.path().filename().string());
  if (why) cannot("read", folder, why);
  std::sort(names.begin(), names.end());
  return names;
}

/// The files in `folder` that a run writes, with the checkpoint first.
std::vector<std::string> files_of_a_run(const fs::path& folder) {
  const std::string step = "[0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9]*";
  const std::vector<std::string> patterns{"checkpoint.h5",
                                          "results.json",
                                          "series.csv",
                                          "drops.csv",
                                          "relative_permeability.csv",
                                          "relative_permeability.svg",
                                          "capillary_pressure.csv",
                                          "capillary_pressure.svg",
                                          "displacement.csv",
                                          "displacement.svg",
                                          "fields.pvd",
                                          "fields_" + step + ".vti",
                                          "fields_" + step + ".pvti",
                                          "phases_" + step + ".png"};
  std::vector<std::string> names = entries_of(folder);
  std::erase_if(names, [&](const std::string& name) {
    return std::none_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
      return fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
             fnmatch((pattern + ".*part").c_str(), name.c_str(), 0) == 0;
    });
  });
  return names;
}

/// One above the highest N of any earlier-N, so that the numbers keep the order of the runs.
fs::path next_earlier(const fs::path& folder) {
  constexpr std::string_view prefix = "earlier-";
  std::int64_t highest = 0;
  for (const std::string& name : entries_of(folder)) {
    int number = 0;
    if (name.starts_with(prefix))
      std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
    highest = std::max<std::int64_t>(highest, number);
  }
  return folder / fmt::format("{}{}", prefix, highest + 1);
}

void move_run(const fs::path& from, const fs::path& to) {
  for (const std::string& name : files_of_a_run(from)) {
    std::error_code why;
    fs::rename(from / name, to / name, why);
    if (why) cannot("move", from / name, why);
  }
}

void delete_run(const fs::path& folder) {
  for (const std::string& name : files_of_a_run(folder)) {
    std::error_code why;
    fs::remove(folder / name, why);
    if (why) cannot("delete", folder / name, why);
  }
}

bool have_same_bytes(const fs::path& first, const fs::path& second) {
  std::error_code absent;
  if (fs::file_size(first, absent) != fs::file_size(second, absent) || absent) return false;
  std::ifstream one(first, std::ios::binary), other(second, std::ios::binary);
  using bytes = std::istreambuf_iterator<char>;
  return std::equal(bytes(one), bytes(), bytes(other), bytes());
}

}  // namespace

output_folder::output_folder(fs::path folder, bool overwrites, const meniscus::warning_handler& warn)
    : folder_(std::move(folder)), overwrites_(overwrites), lock_(folder_ / ".meniscus.lock", false) {
  if (lock_.is(meniscus::catalogue::file_lock::status::busy))
    meniscus::detail::refuse("another run is writing to \"{}\"; wait until it ends, or choose another --out",
                             folder_.string());
  if (lock_.is(meniscus::catalogue::file_lock::status::unsupported))
    warn(fmt::format("the file system of \"{}\" has no locks; take care that no second run writes there",
                     folder_.string()));
}

output_folder::~output_folder() {
  if (is_committed_ || !earlier_) return;
  try {
    if (has_moved_all_) delete_run(folder_);
    move_run(*earlier_, folder_);
    fs::remove(*earlier_);
  } catch (const std::exception& failure) {
    meniscus::print_warning(
        fmt::format("the earlier run stays in \"{}\": {}", earlier_->string(), failure.what()));
  }
}

/// A copy of the folder's checkpoint counts too, wherever it lies.
bool output_folder::holds(const fs::path& checkpoint) const {
  std::error_code absent;
  return fs::equivalent(fs::absolute(checkpoint).parent_path(), folder_, absent) ||
         fs::equivalent(checkpoint, folder_ / "checkpoint.h5", absent) ||
         have_same_bytes(checkpoint, folder_ / "checkpoint.h5");
}

void output_folder::make_room(const std::optional<fs::path>& restart) {
  if (is_committed_ || (restart && holds(*restart)) || files_of_a_run(folder_).empty()) return;
  const fs::path aside = next_earlier(folder_);
  meniscus::detail::make_folder(aside);
  earlier_ = aside;
  move_run(folder_, aside);
  has_moved_all_ = true;
}

std::optional<fs::path> output_folder::commit() {
  if (std::exchange(is_committed_, true)) return std::nullopt;
  std::error_code ignored;
  fs::remove(folder_ / "results.json", ignored);
  if (!earlier_ || !overwrites_) return earlier_;
  delete_run(*earlier_);
  fs::remove(*earlier_, ignored);
  return std::nullopt;
}

}  // namespace apps
