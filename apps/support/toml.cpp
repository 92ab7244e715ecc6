// Some assertions of toml++ fail on mere typing errors, such as "[!", which its next lines report properly.
// With NDEBUG they would become assumptions of the optimiser, so both forms are switched off.
#undef NDEBUG
#define TOML_ASSERT(condition) static_cast<void>(0)
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "settings.hpp"

namespace apps {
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

/// Mends two things that TOML forbids and an editor does not show: a line that ends in a lone carriage
/// return, and the no-break spaces of a text copied from a web page. Quoted text keeps its spaces.
std::string with_plain_blanks(std::string_view text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  std::string result;
  for (bool after_quote = false; !text.empty(); text.remove_prefix(1)) {
    char letter = text[0];
    if (letter == '\r' && !text.starts_with("\r\n")) letter = '\n';
    if (!after_quote && text.starts_with(no_break_space)) letter = ' ', text.remove_prefix(1);
    after_quote = letter == '"' || letter == '\'' || (after_quote && letter != '\n');
    result += letter;
  }
  return result;
}

/// toml++ 3.3 has undefined behaviour on some letters outside ASCII, such as the µ of `radius = 8 µm`. So it
/// is shown each such byte as a backtick and two hexadecimal digits, which `unmasked` turns back in strings.
std::string masked(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  std::string result;
  for (const unsigned char byte : text)
    result +=
        byte > 127 || byte == '`' ? fmt::format("`{:02x}", byte) : std::string(1, static_cast<char>(byte));
  return result;
}

std::string unmasked(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    unsigned char byte = text[0];
    const bool is_mask = byte == '`' && text.size() >= 3 &&
                         std::from_chars(text.data() + 1, text.data() + 3, byte, 16).ec == std::errc{};
    result += static_cast<char>(byte);
    text.remove_prefix(is_mask ? 3 : 1);
  }
  return result;
}

std::string text_of(const toml::node& value, const source& within, const std::string& key) {
  if (const auto* text = value.as_string()) return unmasked(text->get());
  if (const auto* whole = value.as_integer()) return std::to_string(whole->get());
  if (const auto* real = value.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* truth = value.as_boolean()) return truth->get() ? "true" : "false";
  refuse("{} (line {}) must be a number, a text, true or false, or a flat list of those", within.name_of(key),
         value.source().begin.line);
}

/// "[0.1, 0.25]" for the list [0,1, 0,25]: a whole number and the digits right after its comma become one.
/// Empty if there is no such pair, or if the list has neither a 0 nor a space after any comma.
std::string with_decimal_points(const toml::array& list, const std::vector<std::string>& words) {
  std::string text;
  bool has_pair = false, has_space = false;
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (list[i].is_string() || list[i].is_boolean()) return {};
    text += (i == 0 ? "[" : ", ") + words[i];
    if (i + 1 == list.size()) break;
    const toml::source_position end = list[i].source().end, next = list[i + 1].source().begin;
    const bool touch = next.line == end.line && next.column == end.column + 1;
    has_space = has_space || !touch;
    if (!touch || !list[i].is_integer()) continue;
    has_pair = true;
    text += '.' + words[++i];
    has_space = has_space ||
                (i + 1 < list.size() && list[i + 1].source().begin.column != list[i].source().end.column + 1);
  }
  return has_pair && (has_space || std::count(words.begin(), words.end(), "0") > 0) ? text + ']' : "";
}

void flatten(const toml::table& table, const std::string& prefix, source& result) {
  for (const auto& [name, value] : table) {
    // Only the names of a model's coefficients are not ours to respell.
    const std::string key =
        prefix + (prefix.ends_with("set.") ? unmasked(name.str()) : normalised(unmasked(name.str())));
    if (const toml::table* inner = value.as_table(); inner && (!inner->empty() || key == "set")) {
      flatten(*inner, key + '.', result);
      continue;
    }
    if (value.is_table()) refuse("the table {} is empty; fill it or remove it", result.name_of(key));
    if (result.values.contains(key)) refuse("{} is given twice; remove one", result.name_of(key));
    std::vector<std::string>& words = result.values[key];
    if (const toml::array* list = value.as_array()) {
      for (const toml::node& entry : *list) words.push_back(text_of(entry, result, key));
      if (std::string meant = with_decimal_points(*list, words); !meant.empty())
        result.with_decimal_points[key] = std::move(meant);
    } else {
      words.push_back(text_of(value, result, key));
    }
  }
}

/// What to do about a line that is not TOML.
std::string_view advice_on(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\u201C") || has("\u201D") || has("\u2018") || has("\u2019"))
    return R"(write plain quotes, "like these")";
  if (has("```")) return "remove the lines of backticks, which belong to Markdown";
  if (has("\\")) return "write a path with /, or put it in single quotes";
  const auto is_digit = [&](std::size_t at) {
    return at < line.size() && line[at] >= '0' && line[at] <= '9';
  };
  for (std::size_t at = 1; at < std::min(line.size(), line.find('#')); ++at)
    if (line[at] == ',' && is_digit(at - 1) && is_digit(at + 1))
      return "if that is a decimal comma, write a decimal point; a list is written [1, 0.5]";
  return R"(write TOML in UTF-8, such as size = [64, 64] and out = "drop")";
}

}  // namespace

source read_toml(const std::string& file) {
  source result{.file = file};
  const std::string text = masked(with_plain_blanks(content_of(file)));
  try {
    flatten(toml::parse(text), "", result);
  } catch (const toml::parse_error& failure) {
    const toml::source_position at = failure.source().begin;
    std::istringstream lines(text);
    std::string line;
    for (std::size_t number = 0; number < at.line && std::getline(lines, line);) ++number;
    const std::size_t column = std::min<std::size_t>(at.column - 1, line.size());
    refuse("{}, line {}, column {}: {}; {}", file, at.line, unmasked(line.substr(0, column)).size() + 1,
           line[column] == '`' ? "this character may stand only in quotes or in a comment"
                               : failure.description(),
           advice_on(unmasked(line)));
  }
  return result;
}

}  // namespace apps
