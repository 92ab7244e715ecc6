#pragma once
/// Finds the `bodies` of a set of cells that may be spread over several ranks.

#include <meniscus/core/bodies.hpp>
#include <meniscus/core/disjoint_sets.hpp>
#include <numeric>

namespace meniscus::detail {

/// Finds what is connected within the part of one rank (the pieces), and then joins the pieces of all ranks.
class body_finder {
 public:
  body_finder(std::vector<cell_run> runs, const region& part, const box& bounds, const communicator& ranks)
      : bounds_(bounds), ranks_(ranks), found_{part, std::move(runs)} {
    if (overlap(part, bounds.whole()).cells() != part.cells())
      refuse("the field reaches outside the box of {} cells; give it without a halo", bounds.name());
    const std::vector<piece> own = number_pieces();
    const std::vector<int> counts = ranks.gather(std::vector{static_cast<int>(own.size())});
    const int before = std::accumulate(counts.begin(), counts.begin() + ranks.rank(), 0);
    for (cell_run& run : found_.runs) run.body += before;
    pieces_ = ranks.gather(own);
    joined_ = disjoint_sets(pieces_.size());
  }

  /// Joins the pieces that meet where the parts end along `axis`.
  void join_across(int axis, bool periodic) {
    const auto all_contacts = [&](bool high) {
      std::vector<contact> all = ranks_.gather(contacts(axis, high, periodic));
      std::ranges::sort(all, {}, &contact::place);
      return all;
    };
    const std::vector<contact> highs = all_contacts(true), lows = all_contacts(false);
    for_each_overlap<contact>(
        highs, lows, [](const contact& each) { return each.place; },
        [&](const contact& high, const contact& low, std::int64_t /*length*/) {
          cell_index periods{};
          periods[axis] = high.wraps;
          const cell_index winding = joined_.join(high.piece, low.piece, periods);
          for (int along = 0; along < 3; ++along)
            if (winding[along] != 0) pieces_[high.piece].winds |= 1U << along;
        });
  }

  bodies finish(const vec<bool, 3>& periodic) && {
    std::vector<int> order(pieces_.size()), number(pieces_.size(), 0);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int i) { return pieces_[i].first; });
    std::vector<piece> wholes;
    for (const int i : order) {
      int& shared = number[joined_.root(i)];
      if (shared == 0) {
        wholes.emplace_back();
        shared = static_cast<int>(wholes.size());
      }
      number[i] = shared;
      wholes[shared - 1].touches |= pieces_[i].touches;
      wholes[shared - 1].winds |= pieces_[i].winds;
    }
    for (cell_run& run : found_.runs) run.body = number[run.body];
    for (const piece& whole : wholes) {
      found_.faces.push_back(whole.touches);
      vec<bool, 3>& spans = found_.spans.emplace_back();
      for (int axis = 0; axis < bounds_.dimensions(); ++axis)
        spans[axis] =
            periodic[axis] ? (whole.winds >> axis & 1U) != 0 : (whole.touches >> 2 * axis & 3U) == 3;
    }
    return std::move(found_);
  }

 private:
  struct piece {
    std::size_t first = 0;  ///< The place of its first cell in the whole box.
    unsigned touches = 0;   ///< A bit for each face of the box.
    unsigned winds = 0;     ///< A bit for each axis.
  };

  /// Faces of cells at the end of a part, whose places follow each other in a count over all planes across
  /// one axis.
  struct contact {
    std::int64_t place, length;
    int piece, wraps;
  };

  /// Joins the runs that touch. The members of the result are the places of the runs.
  disjoint_sets join_runs() const {
    const std::span<const cell_run> runs = found_.runs;
    disjoint_sets joined(runs.size());
    // The places are those in a part with one more row and plane, so that a step never leads into the next.
    const region padded{found_.part.begin, found_.part.end + cell_index{0, 1, 1}};
    for (int axis = 1; axis < bounds_.dimensions(); ++axis) {
      std::vector<cell_run> moved(runs.begin(), runs.end());
      for (cell_run& run : moved) ++run.first[axis];
      for_each_overlap<cell_run>(
          runs, moved, [&](const cell_run& run) { return std::int64_t(padded.offset(run.first)); },
          [&](const cell_run& run, const cell_run& below, std::int64_t /*length*/) {
            joined.join(int(&run - runs.data()), int(&below - moved.data()));
          });
    }
    return joined;
  }

  /// Gives each run the number of its piece, from 0.
  std::vector<piece> number_pieces() {
    disjoint_sets joined = join_runs();
    std::vector<piece> pieces;
    for (int k = 0; k < joined.size(); ++k) {
      cell_run& run = found_.runs[k];
      const int root = joined.root(k);
      run.body = root < k ? found_.runs[root].body : static_cast<int>(pieces.size());
      if (root == k) pieces.push_back({.first = bounds_.whole().offset(run.first)});
      for (int axis = 0; axis < bounds_.dimensions(); ++axis) {
        if (run.first[axis] == 0) pieces[run.body].touches |= 1U << 2 * axis;
        if (end_of(run, axis) == bounds_.size(axis)) pieces[run.body].touches |= 2U << 2 * axis;
      }
    }
    return pieces;
  }

  static int end_of(const cell_run& run, int axis) { return axis == 0 ? run.end() : run.first[axis] + 1; }

  std::vector<contact> contacts(int axis, bool high, bool periodic) const {
    const int plane = high ? found_.part.end[axis] : found_.part.begin[axis];
    const bool on_box = plane % bounds_.size(axis) == 0;
    std::vector<contact> result;
    if (on_box && !periodic) return result;
    const int fast = axis == 0 ? 1 : 0, slow = 3 - axis - fast;  // The axes within the plane.
    for (const cell_run& run : found_.runs) {
      if ((high ? end_of(run, axis) : run.first[axis]) != plane) continue;
      const std::int64_t line = std::int64_t{on_box ? 0 : plane} * bounds_.size(slow) + run.first[slow];
      const contact next{line * bounds_.size(fast) + run.first[fast], axis == 0 ? 1 : run.length, run.body,
                         on_box ? 1 : 0};
      if (!result.empty() && result.back().piece == next.piece &&
          result.back().place + result.back().length == next.place)
        result.back().length += next.length;
      else
        result.push_back(next);
    }
    return result;
  }

  box bounds_;
  const communicator& ranks_;
  bodies found_;  ///< Until `finish`, a run holds the place of its piece in `pieces_`.
  std::vector<piece> pieces_;
  disjoint_sets joined_;
};

/// Every rank calls this with the `runs_where` of its own `part`; the parts tile the box. Ranks share only
/// the runs in the outer layers of their parts, and 16 bytes for each piece.
[[gnu::noinline]] inline bodies find_bodies(std::vector<cell_run> runs, const region& part, const box& bounds,
                                            const vec<bool, 3>& periodic, const communicator& ranks) {
  body_finder finder(std::move(runs), part, bounds, ranks);
  for (int axis = 0; axis < bounds.dimensions(); ++axis) finder.join_across(axis, periodic[axis]);
  return std::move(finder).finish(periodic);
}

}  // namespace meniscus::detail
