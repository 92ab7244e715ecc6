#include "compositions.hpp"

#include <dlfcn.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <meniscus/core/collective.hpp>
#include <mutex>
#include <thread>

#include "file_lock.hpp"

namespace examples {
namespace {

using meniscus::file_error;

composition_folders folders{.cache = MENISCUS_BUILD_DIR "/compositions"};

/// Keeps other processes from compiling the same model. On a file system without locks it makes a folder
/// instead, which only one can do. A kill leaves that folder behind, so after half an hour it is removed.
class build_lock {
 public:
  explicit build_lock(const std::string& stem) : lock_(stem + ".lock", true) {
    using namespace std::chrono_literals;
    if (lock_.is(file_lock::status::held)) return;
    marker_ = stem + ".busy";
    std::error_code why;
    for (int round = 0; !std::filesystem::create_directory(marker_, why); ++round) {
      if (why && why != std::errc::file_exists) meniscus::detail::cannot("create the folder", marker_, why);
      if (round == 25)
        fmt::print(stderr, "Waiting for another run to compile this model. If there is none, delete {}\n",
                   marker_);
      const auto made = std::filesystem::last_write_time(marker_, why);
      if (!why && std::filesystem::file_time_type::clock::now() - made > 30min) rmdir(marker_.c_str());
      std::this_thread::sleep_for(200ms);
    }
  }
  build_lock(const build_lock&) = delete;
  build_lock& operator=(const build_lock&) = delete;
  ~build_lock() {
    if (!marker_.empty()) rmdir(marker_.c_str());
  }

 private:
  file_lock lock_;
  std::string marker_;
};

/// A file name that shows the type, and is the same however the type is spaced.
std::string file_name(const std::string& header, std::string type) {
  std::erase(type, ' ');
  const std::size_t hash = std::hash<std::string>{}(header + type);
  std::replace_if(
      type.begin(), type.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return fmt::format("{:.100}{:08x}", type, hash & 0xffffffffU);
}

/// The precision of the fused kernel of `type`; empty for a `reference`, which has none.
std::string real_of(const std::string& type) {
  return type.starts_with("reference<") ? "" : type.find("float") == std::string::npos ? "double" : "float";
}

void write_source(const std::string& path, const std::string& header, const std::string& type) {
  std::ofstream source(path);
  source << fmt::format(
      R"(#include <{}>
#include <meniscus/models/scheme.hpp>
using namespace meniscus;
extern "C" [[gnu::visibility("default")]] void meniscus_scheme(std::shared_ptr<const scheme>* result) {{
  *result = scheme_of<{}>();
}}
)",
      header, type);
  if (!source.flush()) throw file_error(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
}

/// Whether `make FLAG TARGET VARIABLE` succeeds in the folder of the compositions.
bool make(std::string flag, std::string target, std::string variable) {
  std::string program = "make", folder = "--directory=" + folders.cache, quiet = "--silent";
  const std::array<char*, 7> words{program.data(), folder.data(), quiet.data(),
                                   flag.data(),    target.data(), variable.data()};
  pid_t child = 0;
  if (const int failure = posix_spawnp(&child, words[0], nullptr, nullptr, words.data(), environ))
    throw meniscus::error(fmt::format("cannot start make: {}; install it", std::strerror(failure)));
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status == 0;
}

/// The sentence in a compiler's line about a failed assertion; empty for any other line.
std::string asserted_sentence(const std::string& line) {
  if (line.find("error: static_assert failed") != std::string::npos && line.ends_with('"')) {  // clang 14
    const std::size_t begin = line.find(" \"") + 2;
    return line.substr(begin, line.size() - 1 - begin);
  }
  if (line.find("error: static assertion failed") == std::string::npos) return {};
  for (const std::string_view before : {"failed: ", "': "})  // g++, and later clang
    if (const std::size_t at = line.find(before); at != std::string::npos)
      return line.substr(at + before.size());
  return {};
}

[[noreturn]] void explain_failure(const std::string& log_path, const std::string& type) {
  std::ifstream log(log_path);
  std::string first_error = "the compiler stopped";
  bool found = false;
  for (std::string line; std::getline(log, line);) {
    if (const std::string sentence = asserted_sentence(line); !sentence.empty())
      throw meniscus::input_error(sentence);
    if (!found && line.find("error") != std::string::npos) {
      first_error = line;
      found = true;
    }
  }
  throw meniscus::error(
      fmt::format("cannot compile {}: {}\nAll messages are in {}", type, first_error, log_path));
}

std::string stem_of(const std::string& name) { return folders.cache + '/' + name; }

void build(const std::string& name, const std::string& header, const std::string& type) {
  const std::string stem = stem_of(name);
  const build_lock lock(stem);
  std::error_code missing;
  if (std::filesystem::file_size(stem + ".cpp", missing) == 0 || missing)
    write_source(stem + ".cpp", header, type);
  const std::string real = "real=" + real_of(type);
  if (!make("--question", name + ".so", real)) {
    fmt::print(stderr, "Compiling {} (kept for later runs)\n", type);
    if (const build_lock shared(stem_of("common")); !make("--stop", "common", real))
      explain_failure(stem_of("common") + ".log", type);
    if (!make("--stop", name + ".so", real)) explain_failure(stem + ".log", type);
  }
}

/// The length and the time of the compiled model, as this process sees it.
std::vector<std::int64_t> stamp_of(const std::string& name) {
  struct stat found {};
  if (stat((stem_of(name) + ".so").c_str(), &found) != 0) return {-1, -1};
  return {found.st_size, found.st_mtime};
}

std::shared_ptr<const meniscus::scheme> load(const std::string& stem, const std::string& type) {
  // The object is never closed: schemes, and exceptions in flight, point into it.
  void* const object = dlopen((stem + ".so").c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const entry = object ? dlsym(object, "meniscus_scheme") : nullptr;
  if (!entry) throw file_error(fmt::format("cannot load {}: {}; delete that file", type, dlerror()));
  std::shared_ptr<const meniscus::scheme> result;
  reinterpret_cast<void (*)(decltype(result)*)>(entry)(&result);
  return result;
}

}  // namespace

composition compose(const variant& chosen) {
  std::string type = "models::" + fmt::format(fmt::runtime(chosen.alias), fmt::arg("L", chosen.lattice),
                                              fmt::arg("N", chosen.phases), fmt::arg("T", chosen.real));
  for (const std::string& policy : chosen.policies) type += fmt::format("::with<{}>", policy);
  if (!chosen.collision.empty()) type += fmt::format("::with_collision<collision::{}>", chosen.collision);
  for (const std::string& extra : chosen.extras) type += fmt::format("::with_extra<extras::{}>", extra);
  const std::string name = chosen.alias.substr(0, chosen.alias.find('<'));
  return {fmt::format("meniscus/{}.hpp", chosen.extras.empty() ? "models/" + name : "meniscus"), type};
}

void use_folders(composition_folders chosen) { folders = std::move(chosen); }

std::shared_ptr<const meniscus::scheme> load_scheme(const std::string& header, const std::string& type) {
  static std::mutex guard;
  static std::map<std::string, std::shared_ptr<const meniscus::scheme>> loaded;
  const std::scoped_lock lock(guard);
  const std::string name = file_name(header, type);
  auto& result = loaded[name];
  if (result) return result;
  const std::string shipped = folders.shipped + '/' + name;
  const bool is_shipped = !folders.shipped.empty() && std::filesystem::exists(shipped + ".so");
  if (!is_shipped) build(name, header, type);
  return result = load(is_shipped ? shipped : stem_of(name), type);
}

std::shared_ptr<const meniscus::scheme> load_scheme(const std::string& header, const std::string& type,
                                                    const meniscus::communicator& ranks) {
  std::shared_ptr<const meniscus::scheme> result;
  meniscus::detail::on_first_rank(ranks, [&] { result = load_scheme(header, type); });
  const std::string name = file_name(header, type);
  const std::vector<std::int64_t> first = ranks.gather(result ? stamp_of(name) : std::vector<std::int64_t>{});
  meniscus::detail::collectively(ranks, [&] {
    if (!result)
      result =
          stamp_of(name) == first && first[0] >= 0 ? load(stem_of(name), type) : load_scheme(header, type);
  });
  return result;
}

}  // namespace examples
