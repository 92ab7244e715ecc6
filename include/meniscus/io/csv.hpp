#pragma once
/// A table of numbers with one row a step.

#include <meniscus/io/files.hpp>
#include <meniscus/simulation/flow_view.hpp>
#include <optional>
#include <utility>

namespace meniscus {

/// A CSV file (RFC 4180) whose first column is `step`. Each row is on disk when `write` returns. A row
/// replaces those of its own and later steps, so a restarted run continues the file and step 0 starts it
/// anew.
class csv_series {
 public:
  /// The name of a column and its value. One that is absent or not finite leaves the cell empty.
  struct entry {
    std::string column;
    std::optional<double> value;
  };

  explicit csv_series(std::filesystem::path file) : file_(std::move(file)) {}

  /// Rank 0 writes its values; all ranks must call. A column is added when its name first appears.
  void write(const flow_view& flow, const std::vector<entry>& row);

  /// Several rows for this step, such as one for each drop. All need the same columns.
  void write_rows(const flow_view& flow, const std::vector<std::vector<entry>>& rows);

 private:
  void append(std::int64_t step, const std::vector<std::vector<entry>>& rows);

  bool has(const std::string& column) const;

  /// The header and the file's complete rows before `step`, widened by the new columns of `row`.
  std::string table_before(std::int64_t step, const std::vector<entry>& row);

  /// Takes the columns from the start of `text`, and returns the rest.
  std::string_view read_header(std::string_view text);

  std::string line_of(std::int64_t step, const std::vector<entry>& row) const;

  static std::string quoted(const std::string& text);

  std::filesystem::path file_;
  std::vector<std::string> columns_;
  std::optional<std::int64_t> last_step_;
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/csv.hpp>
#endif
