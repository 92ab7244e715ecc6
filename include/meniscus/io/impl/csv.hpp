#pragma once
/// The definitions for io/csv.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/io/csv_table.hpp>

namespace meniscus {
namespace detail {

inline std::string csv_lines(std::int64_t step, const std::vector<std::string>& columns,
                             const std::vector<std::vector<csv_series::entry>>& rows) {
  std::string text;
  for (const std::vector<csv_series::entry>& row : rows) {
    text += std::to_string(step);
    for (std::size_t i = 1; i < columns.size(); ++i) {
      text += ',';
      const auto cell = std::ranges::find(row, columns[i], &csv_series::entry::column);
      if (const std::optional<double> value = cell == row.end() ? std::nullopt : cell->value;
          value && is_finite(*value))
        fmt::format_to(std::back_inserter(text), "{}", *value);
    }
    text += '\n';
  }
  return text;
}

}  // namespace detail

MENISCUS_INLINE void csv_series::write(const flow_view& flow, const std::vector<entry>& row) const {
  write_rows(flow, {row});
}

MENISCUS_INLINE void csv_series::write_rows(const flow_view& flow,
                                            const std::vector<std::vector<entry>>& rows) const {
  detail::notebook& notes = detail::notes_of(flow);
  const std::string key = "table " + file_.filename().string();
  const std::int64_t step = flow.steps_done();
  detail::on_first_rank(flow.ranks(), [&] { append(notes, step, notes.first_replaced(key, step), rows); });
  notes.open_table(key, step);
}

[[gnu::cold]] MENISCUS_INLINE void csv_series::append(detail::notebook& notes, std::int64_t step,
                                                      std::int64_t first_replaced,
                                                      const std::vector<std::vector<entry>>& rows) const {
  std::vector<std::string> names;
  for (const entry& cell : rows.empty() ? std::span<const entry>{} : rows.front()) {
    if (cell.column == "step" || std::ranges::count(names, cell.column) > 0)
      detail::refuse("the column \"{}\" would appear twice in \"{}\"; rename one", cell.column,
                     file_.string());
    names.push_back(cell.column);
  }
  // After a failure nothing is known of the file, so the next rows mend it.
  auto known = notes.tables.extract(file_.string());
  std::error_code why;
  if (known.empty() || first_replaced < known.mapped().step ||
      std::filesystem::file_size(file_, why) != known.mapped().start + known.mapped().rows.size() ||
      !std::ranges::all_of(names, [&](const std::string& name) {
        return std::ranges::count(known.mapped().columns, name) > 0;
      })) {
    const detail::csv_table table(step > 0 ? detail::content_of(file_) : "", first_replaced, names, file_);
    std::string text = detail::csv_lines(step, table.columns, rows);
    detail::replace_file(file_, {table.text, text}, detail::durability::on_disk);
    notes.tables[file_.string()] = {table.columns, step, table.text.size(), std::move(text)};
    return;
  }
  detail::notebook::table_end& end = known.mapped();
  if (first_replaced > end.step) end.start += std::exchange(end.rows, {}).size();
  if (std::string text = detail::csv_lines(step, end.columns, rows); text != end.rows) {
    if (!end.rows.empty()) std::filesystem::resize_file(file_, end.start, why);
    if (why || (why = detail::put(file_, "ab", {text}, detail::durability::on_disk)))
      detail::cannot("write", file_, why);
    end.rows = std::move(text);
  }
  end.step = step;
  notes.tables.insert(std::move(known));
}

}  // namespace meniscus
