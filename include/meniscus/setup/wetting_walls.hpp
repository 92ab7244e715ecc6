#pragma once
/// The contact angles that each cell beside a wall gives to the engine.
///
/// Hysteresis acts as dry friction on a contact line. Each cell has a strain s in [-1, 1] for each pair of
/// phases, and the angle θ + s h/2, where θ is the wall's angle and h its hysteresis. As the interface moves
/// by Δd towards the second phase, s changes by Δd / δ. So the line gives way elastically by δ, half a cell,
/// and slips only at the advancing or the receding angle. On a wall with a slip length, Cox's law then adds
/// what the speed of the line does to the angle below the scale of the grid.

#include <meniscus/core/collective.hpp>
#include <meniscus/setup/contact_lines.hpp>
#include <meniscus/setup/cox_law.hpp>
#include <meniscus/setup/phase_order.hpp>
#include <meniscus/setup/wall_survey.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls. Pairs of phases are in the user's order.
class wetting_walls {
 public:
  /// The steps between two calls of `follow_strains`. At a speed of 0.1, a contact line moves by δ in
  /// that time.
  static constexpr int interval = 5;

  wetting_walls(const grid& cells, std::vector<wall_contact> contacts)
      : cells_(cells), contacts_(std::move(contacts)) {
    for (const wall_contact& each : contacts_) places_.push_back(each.cell);
  }

  const std::vector<wall_contact>& contacts() const { return contacts_; }
  bool has_hysteresis() const { return has_hysteresis_; }

  /// The `contact_lines::wall_law` at a wall cell, for the phases at the user's places `own` and `other`.
  std::optional<contact_lines::response> response(const cell_index& cell, int own, int other,
                                                  double angle) const {
    constexpr double fastest = 0.1;  // No flow on the lattice is faster.
    const auto at =
        std::ranges::lower_bound(places_, cells_.part.offset(cell), {},
                                 [&](const cell_index& place) { return cells_.part.offset(place); });
    if (at == places_.end() || *at != cell) return std::nullopt;
    const std::size_t contact = at - places_.begin();
    const wall& skin = skin_of(contacts_[contact]);
    if (skin.slip() == 0) return std::nullopt;
    const int pair = pair_index(own, other, phases_);
    const double at_rest = static_angle(contact, pair), through_first = own < other ? angle : 180 - angle;
    return contact_lines::response{
        laws_[pair].response_time(at_rest, through_first, skin.slip()),
        (own < other ? 1 : -1) * laws_[pair].speed_for(at_rest, through_first, skin.slip(), fastest),
        skin.velocity_at(cells_.geometry.bounds().position(cell))};
  }

  /// Takes the angles from the walls of the domain.
  void take_angles(const mixture& fluids) {
    std::vector<double> angles;
    collectively(*cells_.ranks, [&] {
      for (const wall_contact& each : contacts_) {
        const wall& skin = skin_of(each);
        std::vector<double> own = skin.contact_angle;
        if (skin.contact_angle_at)
          own = contact_angles(fluids, phase{1}, phase{2}, checked_angle(skin, each));
        own.resize(pairs_of(fluids.phases()), 90);
        angles.insert(angles.end(), own.begin(), own.end());
      }
    });
    angles_ = std::move(angles);
    phases_ = fluids.phases(), width_ = fluids.interface_width;
    laws_.clear();
    for (int i = 0; i < phases_; ++i)
      for (int j = i + 1; j < phases_; ++j) laws_.emplace_back(fluids, i, j);
    has_hysteresis_ = any_wall(cells_.geometry, [](label, const wall& skin) { return skin.hysteresis > 0; });
    if (!has_hysteresis_) lines_.clear();
  }

  /// Without `moving`, the angles are the static ones.
  void give_angles(executor& engine, const phase_order& order, const contact_lines* moving) const {
    if (!engine.has(fields::wall_affinity<2>::name)) return;
    std::vector<double> values(angles_.size());
    for (std::size_t cell = 0, k = 0; cell < contacts_.size(); ++cell) {
      const wall& skin = skin_of(contacts_[cell]);
      const std::size_t first = k;
      for (int i = 0; i < phases_; ++i)
        for (int j = i + 1; j < phases_; ++j, ++k) {
          const int own = order.model_place(i), other = order.model_place(j);
          double angle = static_angle(cell, int(k - first));
          if (moving != nullptr && skin.slip() > 0) {
            const double speed =
                (moving->speed_at(places_[cell], own) - moving->speed_at(places_[cell], other)) / 2;
            angle = laws_[k - first].on_grid(angle, speed, skin.slip());
          }
          values[first + pair_index(own, other, phases_)] =
              (own < other ? 1 : -1) * std::tanh(2 * cosine_of(angle) / width_);
        }
    }
    engine.set_cells(fields::wall_affinity<2>::name, places_, values);
  }

  /// Lets each strain follow the motion of its interface since the last call.
  void follow_strains(executor& engine, const phase_order& order) {
    const std::vector<double> c = fractions_at_walls(engine, order);
    const bool is_first = lines_.empty();
    lines_.resize(angles_.size());
    for (std::size_t cell = 0, k = 0; cell < contacts_.size(); ++cell)
      for (int i = 0; i < phases_; ++i)
        for (int j = i + 1; j < phases_; ++j, ++k) {
          const auto present = [&](int place) { return std::max(c[cell * phases_ + place], 0.0) + trace; };
          const double depth = width_ * std::clamp(std::log(present(i) / present(j)) / 4, -1.0, 1.0);
          line& own = lines_[k];
          if (!is_first) own.strain = std::clamp(own.strain + (depth - own.depth) / give, -1.0, 1.0);
          // An interface can only come to a dry cell by advancing, and to a wet one by receding.
          if (std::abs(depth) == width_) own.strain = depth < 0 ? 1 : -1;
          own.depth = depth;
        }
  }

  /// For a checkpoint: the place in the box of each cell beside a wall, and then its strains and depths.
  std::vector<double> record() const {
    const std::size_t pairs = pairs_of(phases_), length = 1 + 2 * pairs;
    std::vector<double> own, sorted;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      if (k % pairs == 0) own.push_back(place_of(k / pairs));
      own.insert(own.end(), {lines_[k].strain, lines_[k].depth});
    }
    const std::vector<double> all = cells_.ranks->gather(own);
    for (const auto& [place, first] : entries_of(all)) sorted.insert(sorted.end(), first, first + length);
    return sorted;
  }

  /// From a `record`. Cells that it lacks start without strain.
  void restore(const std::vector<double>& stored) {
    const std::size_t pairs = pairs_of(phases_);
    const std::map<double, const double*> entries = entries_of(stored);
    lines_.assign(entries.empty() || !has_hysteresis_ ? 0 : angles_.size(), {});
    for (std::size_t k = 0; k < lines_.size(); ++k)
      if (const auto found = entries.find(place_of(k / pairs)); found != entries.end())
        lines_[k] = {found->second[1 + 2 * (k % pairs)], found->second[2 + 2 * (k % pairs)]};
  }

 private:
  static constexpr double trace = 1e-3;  ///< Added to each fraction, so that its logarithm is finite.
  static constexpr double give = 0.5;    ///< δ, in cells.

  struct line {
    double strain = 0;
    double depth =
        0;  ///< How far the cell lies inside the first phase of the pair, up to an interface width.
  };

  const wall& skin_of(const wall_contact& each) const {
    return std::get<wall>(cells_.geometry.at(each.nearest));
  }
  double static_angle(std::size_t contact, int pair) const {
    const std::size_t k = contact * pairs_of(phases_) + pair;
    const double strain = lines_.empty() ? 0 : lines_[k].strain;
    return std::clamp(angles_[k] + strain * skin_of(contacts_[contact]).hysteresis / 2, 0.0, 180.0);
  }
  double place_of(std::size_t contact) const {
    return double(cells_.geometry.bounds().whole().offset(places_[contact]));
  }

  double checked_angle(const wall& skin, const wall_contact& each) const {
    const box& bounds = cells_.geometry.bounds();
    const double angle = skin.contact_angle_at(bounds.position(each.solid));
    if (!is_finite(angle) || angle < 0 || angle > 180)
      refuse("the contact angle is {} in cell {}; it must be 0 to 180 degrees", angle,
             bounds.name_of(each.solid));
    return angle;
  }

  std::map<double, const double*> entries_of(const std::vector<double>& stored) const {
    const std::size_t length = 1 + 2 * pairs_of(phases_);
    std::map<double, const double*> entries;
    for (std::size_t k = 0; k + length <= stored.size(); k += length) entries[stored[k]] = &stored[k];
    return entries;
  }

  /// The fractions of each cell in turn, in the user's order.
  std::vector<double> fractions_at_walls(executor& engine, const phase_order& order) const {
    std::vector<double> c(places_.size() * phases_);
    const auto precedes = [&](const cell_index& a, const cell_index& b) {
      return cells_.part.offset(a) < cells_.part.offset(b);
    };
    const std::array names{fields::fractions<2>::name};
    engine.view_together(names, [&](int, const cell_index& first, int place, std::span<const double> row) {
      const cell_index last = first + cell_index{int(row.size()) - 1};
      for (auto at = std::lower_bound(places_.begin(), places_.end(), first, precedes);
           at != places_.end() && !precedes(last, *at); ++at)
        c[(at - places_.begin()) * phases_ + order.places()[place]] = row[(*at)[0] - first[0]];
    });
    return c;
  }

  const grid& cells_;
  std::vector<wall_contact> contacts_;
  std::vector<cell_index> places_;   ///< Their cells, in storage order.
  std::vector<double> angles_;       ///< In degrees, for each pair of each contact in turn.
  std::vector<line> lines_;          ///< Likewise; empty until the contact lines have been seen.
  std::vector<dynamic_angle> laws_;  ///< For each pair.
  int phases_ = 2;
  double width_ = 0;
  bool has_hysteresis_ = false;
};

}  // namespace meniscus::detail
