#pragma once
/// What logs, gauges and tracers remember of a flow. The flow holds it, so it outlasts each call of `run`,
/// and goes into a checkpoint.
///
/// A run also calls its observers at its first and its last step. If that is no multiple of their interval,
/// the look is a *passing* one: the next look replaces it, as if it had never been. So nothing depends on
/// where a run is cut.

#include <cstdint>
#include <map>
#include <meniscus/core/error.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// All ranks keep the same notes.
class notebook {
 public:
  using records = std::map<std::string, std::vector<double>>;

  struct note {
    std::int64_t step = -1;  ///< Of the latest look.
    bool is_passing = false;
    std::vector<double> earlier = {};  ///< What the latest look has built on; empty for the first.
    std::vector<double> latest = {};   ///< What it has found.
  };

  /// How a CSV file was left, so that the next rows need not read it. No checkpoint holds this.
  struct table_end {
    std::vector<std::string> columns;
    std::int64_t step;
    std::uintmax_t start;  ///< The byte at which the `rows` of that step begin.
    std::string rows;
  };

  bool is_passing = false;                  ///< The present look.
  std::map<std::string, table_end> tables;  ///< By path, on the first rank.

  /// Begins a look at `step`. The caller builds on `earlier`, and sets `latest`. A first look never passes.
  note& open(const std::string& key, std::int64_t step) {
    note& own = notes_[key];
    if (step < own.step) own = {};
    if (step == own.step) return own.is_passing = own.is_passing && is_passing, own;
    if (own.is_passing)
      own.latest = own.earlier;
    else
      own.earlier = own.latest;
    own.is_passing = is_passing && own.step >= 0, own.step = step;
    return own;
  }

  /// The same for a table. Its file is its memory, so a restarted run has looked before, and a checkpoint
  /// needs the note only if it is a passing one.
  void open_table(const std::string& key, std::int64_t step) {
    const bool goes_on = is_restored_ && !notes_.contains(key);
    note& own = open(key, step);
    if (goes_on) own.is_passing = is_passing;
  }

  /// The first step whose results a look at `step` replaces.
  std::int64_t first_replaced(const std::string& key, std::int64_t step) const {
    const auto found = notes_.find(key);
    return found != notes_.end() && found->second.is_passing ? std::min(step, found->second.step) : step;
  }

  /// A key for one of several objects of a `kind`. After a restart they get the same keys in the same order.
  std::string claim(const std::string& kind) { return fmt::format("{}, number {}", kind, ++claims_[kind]); }

  /// Adds a record for each note: its step, 1 if it is passing, the length of `earlier`, that, and `latest`.
  void save(records& all) const {
    for (const auto& [key, own] : notes_) {
      if (own.latest.empty() && !own.is_passing) continue;
      std::vector<double>& list = all[std::string(prefix) + key];
      list = {double(own.step), own.is_passing ? 1.0 : 0.0, double(own.earlier.size())};
      for (const std::vector<double>* const part : {&own.earlier, &own.latest})
        list.insert(list.end(), part->begin(), part->end());
    }
  }

  /// Takes such records out of `all`.
  static notebook take_from(records& all) {
    notebook result;
    result.is_restored_ = true;
    for (const auto& [name, list] : all) {
      if (!name.starts_with(prefix)) continue;
      if (list.size() < 3 ||
          !(list[0] >= 0 && list[0] < 0x1p61 && list[2] >= 0 && list[2] <= double(list.size() - 3)))
        refuse_note(name);
      const auto middle = list.begin() + 3 + std::ptrdiff_t(list[2]);
      result.notes_[name.substr(prefix.size())] = {
          std::int64_t(list[0]), list[1] != 0, {list.begin() + 3, middle}, {middle, list.end()}};
    }
    std::erase_if(all, [](const auto& entry) { return entry.first.starts_with(prefix); });
    return result;
  }

  [[noreturn]] static void refuse_note(const std::string& name) {
    refuse("the checkpoint's record \"{}\" makes no sense; restart from another copy", name);
  }

 private:
  static constexpr std::string_view prefix = "meniscus note: ";

  std::map<std::string, note> notes_;
  std::map<std::string, int> claims_;
  bool is_restored_ = false;
};

/// While it lives, the looks at a flow are passing ones, or are not.
class look_scope {
 public:
  look_scope(notebook& notes, bool is_passing)
      : notes_(notes), before_(std::exchange(notes.is_passing, is_passing)) {}
  look_scope(const look_scope&) = delete;
  look_scope& operator=(const look_scope&) = delete;
  ~look_scope() { notes_.is_passing = before_; }

 private:
  notebook& notes_;
  bool before_;
};

}  // namespace meniscus::detail
