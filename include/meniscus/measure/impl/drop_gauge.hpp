#pragma once
/// The definitions for measure/drop_gauge.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/drop_gauge.hpp>
#include <meniscus/measure/phase_region.hpp>

namespace meniscus::measure {

MENISCUS_INLINE std::vector<drop_gauge::stretch> drop_gauge::stretches(const flow_view& flow) const {
  const int axis = cut_.axis, middle = int(detail::in_cells(flow, cut_).position),
            size = flow.bounds().size(axis);
  const field<> c = detail::drop_fraction(flow, fluid_);
  std::vector<double> most(size);
  for_each_cell(c.part(),
                [&](const cell_index& cell) { most[cell[axis]] = std::max(most[cell[axis]], c[cell]); });
  const std::vector<double> all = flow.ranks().gather(most);
  for (std::size_t k = 0; k < all.size(); ++k) most[k % size] = std::max(most[k % size], all[k]);

  // A periodic box is opened opposite the plane.
  const int first = flow.geometry().is_periodic(axis) ? middle - size / 2 : 0;
  std::vector<stretch> found;
  std::optional<double> rear;
  for (int i = first; i + 1 < first + size; ++i) {
    const double here = most[(i + size) % size], next = most[(i + 1 + size) % size];
    if ((here > 0.5) == (next > 0.5)) continue;
    const double at =
        flow.origin()[axis] + flow.geometry().cell_size() * (i + 0.5 + (0.5 - here) / (next - here));
    if (next > 0.5)
      rear = at;
    else if (rear)
      found.push_back({*rear, at});
  }
  return found;
}

/// A note holds the time, the count of the stretches, those, and the passages.
MENISCUS_INLINE void drop_gauge::operator()(const flow_view& flow) {
  const std::vector<stretch> now = stretches(flow);
  detail::notebook& notes = detail::notes_of(flow);
  if (key_.empty())
    key_ = notes.claim(
        fmt::format("gauge of phase {} at {} = {:.9g}", fluid_.number, "xyz"[cut_.axis], cut_.position));
  detail::notebook::note& note = notes.open(key_, flow.steps_done());
  const std::vector<double> known = note.earlier.empty() ? std::vector{flow.time(), 0.0} : note.earlier;
  if (known.size() < 2 || !(known[1] >= 0 && 2 * known[1] <= double(known.size() - 2)))
    detail::notebook::refuse_note(key_);
  std::vector<stretch> last;
  std::size_t k = 2;
  for (; double(last.size() + 1) <= known[1]; k += 2) last.push_back({known[k], known[k + 1]});
  for (passages_.clear(); k + 3 <= known.size(); k += 3)
    passages_.push_back({known[k], known[k + 1], known[k + 2]});

  const double elapsed = flow.time() - known[0];
  for (const stretch& drop : now) {
    // Its earlier self is the one that it overlaps most.
    const auto shared = [&](const stretch& other) {
      return std::min(drop.high, other.high) - std::max(drop.low, other.low);
    };
    const auto before = std::ranges::max_element(last, {}, shared);
    if (elapsed <= 0 || before == last.end() || shared(*before) <= 0) continue;
    if ((before->middle() < cut_.position) == (drop.middle() < cut_.position)) continue;
    const double speed = (drop.middle() - before->middle()) / elapsed;
    passages_.push_back({known[0] + (cut_.position - before->middle()) / speed, drop.high - drop.low, speed});
  }
  note.latest = {flow.time(), double(now.size())};
  for (const stretch& each : now) note.latest.insert(note.latest.end(), {each.low, each.high});
  for (const passage& each : passages_)
    note.latest.insert(note.latest.end(), {each.time, each.length, each.speed});
}

MENISCUS_INLINE void drop_gauge::require_drops(std::size_t least) const {
  if (passages_.size() < least)
    detail::cannot_measure(
        "{} drop(s) have passed the plane {} = {}, and it takes {}; run on, or look more often",
        passages_.size(), "xyz"[cut_.axis % 3U], cut_.position, least);
}

MENISCUS_INLINE double drop_gauge::length() const {
  require_drops(2);
  double sum = 0;
  for (const passage& each : std::span(passages_).subspan(1)) sum += each.length;
  return sum / double(passages_.size() - 1);
}

MENISCUS_INLINE double drop_gauge::frequency() const {
  require_drops(3);
  return double(passages_.size() - 2) / (passages_.back().time - passages_[1].time);
}

}  // namespace meniscus::measure
