#include "cache.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <map>
#include <meniscus/core/collective.hpp>
#include <mutex>
#include <thread>

#include "file_lock.hpp"
#include "process.hpp"

namespace meniscus::catalogue {
namespace {

/// Keeps other processes from compiling the same model. On a file system without locks it makes a folder
/// instead, which only one can do. A kill leaves that folder behind, so after half an hour it is removed.
class build_lock {
 public:
  explicit build_lock(const std::string& stem) : lock_(stem + ".lock", true) {
    using namespace std::chrono_literals;
    constexpr auto pause = 200ms, patience = 5000ms;
    constexpr auto longest_compile = 30min;
    if (lock_.is(file_lock::status::held)) return;
    marker_ = stem + ".busy";
    std::error_code why;
    for (int round = 0; !std::filesystem::create_directory(marker_, why); ++round) {
      if (why && why != std::errc::file_exists) detail::cannot("create the folder", marker_, why);
      if (round * pause == patience)
        fmt::print(stderr, "Waiting for another run to compile this model. If there is none, delete {}\n",
                   marker_);
      const auto made = std::filesystem::last_write_time(marker_, why);
      if (!why && std::filesystem::file_time_type::clock::now() - made > longest_compile)
        rmdir(marker_.c_str());
      std::this_thread::sleep_for(pause);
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

/// The type without those blanks that mean nothing, which are all but the ones in quotes and between two
/// words.
std::string without_blanks(const std::string& type) {
  std::string text;
  bool is_quoted = false;
  const auto is_word = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  for (std::size_t k = 0; k < type.size(); ++k) {
    is_quoted = is_quoted != (type[k] == '"');
    if (is_quoted || type[k] != ' ' || (!text.empty() && is_word(text.back()) && is_word(type[k + 1])))
      text += type[k];
  }
  return text;
}

/// The name of a common model's file and of its entry function. cmake/runtime.cmake derives the same.
std::string identifier_of(const composition& model) {
  std::string name = without_blanks(model.type);
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
}

/// The same for a model in the cache. The identifier is cut to a length that file systems take, so it needs a
/// hash.
std::string cache_name_of(const composition& model) {
  return fmt::format("{:.100}{:016x}", identifier_of(model),
                     std::hash<std::string>{}(model.header + ' ' + without_blanks(model.type)));
}

/// Leaves the file alone if it is right, so that the model is not compiled again.
void write_source(const std::string& path, const composition& model) {
  const std::string text = fmt::format(R"(#include <{}>
#include <meniscus/models/scheme.hpp>
using namespace meniscus;
extern "C" [[gnu::visibility("default")]] void {}(std::shared_ptr<const scheme>* result) {{
  *result = scheme_of<{}>();
}}
)",
                                       model.header.empty() ? "meniscus/models/models.hpp" : model.header,
                                       cache_name_of(model), without_blanks(model.type));
  if (detail::content_of(path) != text) detail::replace_file(path, {text});
}

/// Whether `make FLAG TARGET` succeeds in the cache.
bool make(const std::string& flag, const std::string& target) {
  const int status = status_of({"make", "--directory=" + folders().cache, "--silent", flag, target});
  if (WIFSIGNALED(status)) throw error("a signal has interrupted the compilation of a model; run again");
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
    if (const std::string sentence = asserted_sentence(line); !sentence.empty()) throw input_error(sentence);
    if (!found && line.find("error") != std::string::npos) {
      first_error = line;
      found = true;
    }
  }
  throw error(fmt::format("cannot compile {}: {}\nAll messages are in {}", type, first_error, log_path));
}

std::string stem_of(const std::string& name) { return folders().cache + '/' + name; }

void build(const composition& model) {
  const std::string name = cache_name_of(model), stem = stem_of(name);
  const build_lock lock(stem);
  write_source(stem + ".cpp", model);
  if (make("--question", name + ".so")) return;
  fmt::print(stderr, "Compiling {} (kept for later runs)\n", model.type);
  if (const build_lock shared(stem_of("headers")); !make("--stop", "headers"))
    explain_failure(stem_of("headers") + ".log", model.type);
  if (!make("--stop", name + ".so")) explain_failure(stem + ".log", model.type);
}

/// The length and the time of the compiled model, as this process sees it.
std::vector<std::int64_t> stamp_of(const std::string& name) {
  struct stat found {};
  if (stat((stem_of(name) + ".so").c_str(), &found) != 0) return {-1, -1};
  return {found.st_size, found.st_mtime};
}

/// Loads `folder`/`name`.so, whose entry function has that name too.
std::shared_ptr<const scheme> open(const std::string& folder, const std::string& name,
                                   const std::string& type) {
  // The object is never closed: schemes, and exceptions in flight, point into it.
  void* const object = dlopen(fmt::format("{}/{}.so", folder, name).c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const entry = object != nullptr ? dlsym(object, name.c_str()) : nullptr;
  if (entry == nullptr)
    throw file_error(fmt::format("cannot load {}: {}; delete that file", type, dlerror()));
  std::shared_ptr<const scheme> result;
  reinterpret_cast<void (*)(decltype(result)*)>(entry)(&result);
  return result;
}

bool is_common(const composition& model) {
  std::error_code absent;  // A name that is too long for a file is no common model either.
  return model.header.empty() && !folders().common.empty() &&
         std::filesystem::exists(fmt::format("{}/{}.so", folders().common, identifier_of(model)), absent);
}

}  // namespace

cache_folders& folders() {
  const char* const common = std::getenv("MENISCUS_COMMON_MODELS");
  static cache_folders chosen{MENISCUS_BUILD_DIR "/compositions", common == nullptr ? "" : common};
  return chosen;
}

std::shared_ptr<const scheme> load(const composition& model) {
  static std::mutex guard;
  static std::map<std::string, std::shared_ptr<const scheme>> loaded;
  const std::scoped_lock lock(guard);
  const std::string name = cache_name_of(model);
  std::shared_ptr<const scheme>& result = loaded[name];
  if (result) return result;
  if (is_common(model)) return result = open(folders().common, identifier_of(model), model.type);
  build(model);
  return result = open(folders().cache, name, model.type);
}

std::shared_ptr<const scheme> load(const composition& model, const communicator& ranks) {
  std::shared_ptr<const scheme> result;
  detail::on_first_rank(ranks, [&] { result = load(model); });
  const std::string name = cache_name_of(model);
  const std::vector<std::int64_t> first = ranks.gather(result ? stamp_of(name) : std::vector<std::int64_t>{});
  detail::collectively(ranks, [&] {
    if (result) return;
    const bool sees_the_same = !is_common(model) && first[0] >= 0 && stamp_of(name) == first;
    result = sees_the_same ? open(folders().cache, name, model.type) : load(model);
  });
  return result;
}

}  // namespace meniscus::catalogue
