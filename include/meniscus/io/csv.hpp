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
  void write(const flow_view& flow, const std::vector<entry>& row) const;

  /// Several rows for this step, such as one for each drop. All need the same columns.
  void write_rows(const flow_view& flow, const std::vector<std::vector<entry>>& rows) const;

 private:
  /// The rows of `step` take the place of all from the step `first_replaced` on.
  void append(detail::notebook& notes, std::int64_t step, std::int64_t first_replaced,
              const std::vector<std::vector<entry>>& rows) const;

  std::filesystem::path file_;
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/csv.hpp>
#endif
