#include <toml++/toml.h>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "settings.hpp"

namespace examples {
namespace {

using meniscus::detail::refuse;

std::string content_of(const std::string& file) {
  constexpr std::size_t longest = 1 << 20;
  std::ifstream stream(file, std::ios::binary);
  std::string text(longest + 1, '\0');
  if (stream) stream.read(text.data(), std::ssize(text));
  if (!stream.is_open() || stream.bad())
    throw meniscus::file_error(
        fmt::format("cannot read \"{}\": {}; check the path", file, std::strerror(errno)));
  text.resize(stream.gcount());
  if (text.size() > longest) refuse("{} is longer than 1 MiB; a config file is a short TOML text", file);
  if (text.find('\0') != std::string::npos) refuse("{} is UTF-16 or binary; save it as UTF-8 text", file);
  return text;
}

std::string text_of(const toml::node& value, const source& within, const std::string& key) {
  if (const auto* text = value.as_string()) return text->get();
  if (const auto* whole = value.as_integer()) return std::to_string(whole->get());
  if (const auto* real = value.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* truth = value.as_boolean()) return truth->get() ? "true" : "false";
  refuse("{} (line {}) must be a number, a text, true or false, or a flat list of those", within.name_of(key),
         value.source().begin.line);
}

void flatten(const toml::table& table, const std::string& prefix, source& result) {
  for (const auto& [name, value] : table) {
    // Only the names of a model's coefficients are not ours to respell.
    const std::string key =
        prefix + (prefix.ends_with("set.") ? std::string(name.str()) : normalised(std::string(name.str())));
    if (const toml::table* inner = value.as_table(); inner && (!inner->empty() || key == "set")) {
      flatten(*inner, key + '.', result);
      continue;
    }
    if (value.is_table()) refuse("the table {} is empty; fill it or remove it", result.name_of(key));
    if (result.values.contains(key)) refuse("{} is given twice; remove one", result.name_of(key));
    std::vector<std::string>& words = result.values[key];
    if (const toml::array* list = value.as_array())
      for (const toml::node& entry : *list) words.push_back(text_of(entry, result, key));
    else
      words.push_back(text_of(value, result, key));
  }
}

}  // namespace

source read_toml(const std::string& file) {
  source result{.file = file};
  try {
    flatten(toml::parse(content_of(file)), "", result);
  } catch (const toml::parse_error& failure) {
    refuse(R"({}, line {}, column {}: {}; write TOML in UTF-8, such as size = [64, 64] and out = "drop")",
           file, failure.source().begin.line, failure.source().begin.column, failure.description());
  }
  return result;
}

}  // namespace examples
