#pragma once
/// The text of a table whose first column is `step`, as we or another program have saved it.

#include <algorithm>
#include <cctype>
#include <charconv>
#include <meniscus/io/files.hpp>
#include <optional>

namespace meniscus::detail {

/// One line of a CSV file, or several if a quoted cell holds a line end.
struct csv_record {
  std::vector<std::string> cells{""};
  std::string_view text;  ///< Without its line end.
  bool has_end = false;

  /// Takes the first record off `rest`. Lines may end in CR, LF or both.
  [[gnu::cold]] explicit csv_record(std::string_view& rest) {
    std::size_t k = 0;
    for (bool inside = false; k < rest.size() && (inside || (rest[k] != '\r' && rest[k] != '\n')); ++k)
      if (inside && rest.substr(k).starts_with("\"\""))
        cells.back() += rest[k++];
      else if (rest[k] == '"')
        inside = !inside;
      else if (rest[k] == ',' && !inside)
        cells.emplace_back();
      else
        cells.back() += rest[k];
    text = rest.substr(0, k), has_end = k < rest.size();
    rest.remove_prefix(std::min(rest.find_first_not_of("\r\n", k), rest.size()));
  }

  /// Empty if the first cell is no number.
  std::optional<double> step() const {
    const std::string& cell = cells.front();
    double number = 0;
    const char* const begin = cell.data() + std::min(cell.find_first_not_of(" \t"), cell.size());
    const auto [end, why] = std::from_chars(begin, cell.data() + cell.size(), number);
    return why == std::errc{} &&
                   std::all_of(end, cell.data() + cell.size(), [](char c) { return c == ' ' || c == '\t'; })
               ? std::optional(number)
               : std::nullopt;
  }
};

/// A name without its case, its blanks and its underscores, which editors change.
inline std::string bare_name(std::string_view name) {
  std::string result;
  for (const unsigned char letter : name)
    if (std::isspace(letter) == 0 && letter != '_') result += char(std::tolower(letter));
  return result;
}

inline std::string csv_quoted(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string result = "\"";
  for (const char letter : text) result.append(letter == '"' ? 2 : 1, letter);
  return result + '"';
}

struct csv_table {
  std::vector<std::string> columns{"step"};
  std::string text;

  /// The header of `old` and its whole rows before `step`, widened by those of the columns `wanted` that it
  /// lacks.
  [[gnu::cold]] csv_table(std::string_view old, std::int64_t step, const std::vector<std::string>& wanted,
                          const std::filesystem::path& file) {
    const auto refuse_file = [&](std::string_view why) {
      throw file_error(
          fmt::format("cannot continue \"{}\": {}; save it with commas between the cells and plain numbers, "
                      "or move it away",
                      file.string(), why));
    };
    if (old.starts_with("\xEF\xBB\xBF")) old.remove_prefix(3);
    old.remove_prefix(std::min(old.find_first_not_of("\r\n"), old.size()));
    if (!old.empty()) columns = csv_record(old).cells;
    if (bare_name(std::exchange(columns.front(), "step")) != "step")
      refuse_file("its first column is not \"step\"");
    const std::size_t known = columns.size();
    for (const std::string& name : wanted) add_column(name, wanted);
    for (const std::string& name : columns) text += (text.empty() ? "" : ",") + csv_quoted(name);
    text += '\n';
    while (!old.empty()) {
      const csv_record row(old);
      const std::optional<double> at = row.step();
      if (const std::string first = bare_name(row.cells.front());
          !at && !first.empty() && std::isdigit(static_cast<unsigned char>(first[0])) != 0)
        refuse_file(fmt::format("\"{:.40}\" is no step", row.cells.front()));
      // A kill may have cut the last row short. A line without a step is not ours to remove.
      if ((row.has_end || row.cells.size() >= known) && (!at || *at < double(step)))
        text.append(row.text).append(columns.size() - known, ',') += '\n';
    }
  }

 private:
  void add_column(const std::string& name, const std::vector<std::string>& wanted) {
    if (std::ranges::count(columns, name) > 0) return;
    const auto edited = std::find_if(columns.begin() + 1, columns.end(), [&](const std::string& other) {
      return bare_name(other) == bare_name(name) && std::ranges::count(wanted, other) == 0;
    });
    (edited == columns.end() ? columns.emplace_back() : *edited) = name;
  }
};

}  // namespace meniscus::detail
