#pragma once
/// The definitions for io/csv.hpp.

#include <algorithm>
#include <charconv>
#include <meniscus/core/runtime.hpp>
#include <meniscus/io/csv.hpp>

namespace meniscus {

MENISCUS_INLINE void csv_series::write(const flow_view& flow, const std::vector<entry>& row) {
  write_rows(flow, {row});
}

MENISCUS_INLINE void csv_series::write_rows(const flow_view& flow,
                                            const std::vector<std::vector<entry>>& rows) {
  detail::on_first_rank(flow.ranks(), [&] { append(flow.steps_done(), rows); });
}

[[gnu::cold]] MENISCUS_INLINE void csv_series::append(std::int64_t step,
                                                      const std::vector<std::vector<entry>>& rows) {
  const std::vector<entry> row = rows.empty() ? std::vector<entry>{} : rows.front();
  for (const entry& cell : row)
    if (cell.column == "step" || std::count_if(row.begin(), row.end(), [&](const entry& other) {
                                   return other.column == cell.column;
                                 }) > 1)
      detail::refuse("the column \"{}\" would appear twice in \"{}\"; rename one", cell.column,
                     file_.string());
  const bool follows =
      last_step_ && step > *last_step_ &&
      std::all_of(row.begin(), row.end(), [&](const entry& cell) { return has(cell.column); });
  last_step_.reset();  // After a failure, the next row mends the file.
  std::string text = follows ? "" : table_before(step, row);
  for (const std::vector<entry>& each : rows) text += line_of(step, each);
  if (!follows) {
    detail::replace_file(file_, {text}, detail::durability::on_disk);
  } else if (const std::error_code why = detail::put(file_, "ab", {text}, detail::durability::on_disk)) {
    detail::cannot("write", file_, why);
  }
  last_step_ = step;
}

MENISCUS_INLINE bool csv_series::has(const std::string& column) const {
  return std::count(columns_.begin(), columns_.end(), column) > 0;
}

[[gnu::cold]] MENISCUS_INLINE std::string csv_series::table_before(std::int64_t step,
                                                                   const std::vector<entry>& row) {
  const std::string old = step > 0 ? detail::content_of(file_) : "";
  const std::string_view body = read_header(old);
  const std::size_t known = columns_.size();
  for (const entry& cell : row)
    if (!has(cell.column)) columns_.push_back(cell.column);
  std::string table = "step";
  for (std::size_t i = 1; i < columns_.size(); ++i) table += ',' + quoted(columns_[i]);
  table += '\n';
  for (const std::string_view line : detail::lines_of(body)) {
    // A spreadsheet may have quoted the step. A line without a step is not ours to remove.
    const std::size_t start = line.find_first_not_of("\" \t");
    std::int64_t at = step - 1;
    std::from_chars(line.data() + start, line.data() + line.size(), at);
    const std::string_view cells = line.substr(0, line.find_last_not_of("\r\n") + 1);
    if (at < step && !cells.empty()) table.append(cells).append(columns_.size() - known, ',') += '\n';
  }
  return table;
}

[[gnu::cold]] MENISCUS_INLINE std::string_view csv_series::read_header(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  columns_ = {text.empty() ? "step" : ""};
  for (bool inside = false; !text.empty();) {
    const char letter = text.front();
    text.remove_prefix(1);
    if (letter == '"' && inside && text.starts_with('"')) {
      columns_.back() += letter;
      text.remove_prefix(1);
    } else if (letter == '"') {
      inside = !inside;
    } else if (letter == '\n' && !inside) {
      break;
    } else if (letter == ',' && !inside) {
      columns_.emplace_back();
    } else if (letter != '\r' || inside) {
      columns_.back() += letter;
    }
  }
  if (columns_.front() != "step")
    throw file_error(fmt::format("cannot continue \"{}\": its first column is not \"step\"; move it away",
                                 file_.string()));
  return text;
}

MENISCUS_INLINE std::string csv_series::line_of(std::int64_t step, const std::vector<entry>& row) const {
  std::string line = std::to_string(step);
  for (std::size_t i = 1; i < columns_.size(); ++i) {
    line += ',';
    for (const entry& cell : row)
      if (cell.column == columns_[i] && cell.value && detail::is_finite(*cell.value))
        line += fmt::format("{}", *cell.value);
  }
  return line + '\n';
}

MENISCUS_INLINE std::string csv_series::quoted(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string result = "\"";
  for (const char letter : text) result.append(letter == '"' ? 2 : 1, letter);
  return result + '"';
}

}  // namespace meniscus
