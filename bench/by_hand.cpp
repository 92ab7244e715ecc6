// The step of `simonis2023<d2q9>` in a periodic box as one hand-written vector loop, with no policy, stage or
// wall and with one viscosity. It shows what those cost. It is checked against the library before it is
// timed.
#include <catalogue/cache.hpp>
#include <meniscus/engine/memory/pages.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/lattice/lattices.hpp>
#include <meniscus/simulation/any_simulation.hpp>

#include "roofline.hpp"

namespace {

using namespace meniscus;
using V = batch<double>;

constexpr double tension = 0.01, kappa = 3 * tension, gamma_phi = 2, viscosity = 0.1;  // For a width of 4.
constexpr double omega = 1 / (3 * viscosity + 0.5), omega_phi = 1 / 0.9;

V load(const double* at) { return V::load_unaligned(at); }

/// Streams in place with the AA pattern.
class by_hand {
 public:
  explicit by_hand(const any_simulation& start)
      : n_(start.bounds().size(0)),
        pitch_(n_ + 24),
        stride_(pitch_ * n_ + 56),
        values_(18 * stride_, detail::page_use::dense),
        rings_(32 * pitch_, detail::page_use::dense) {
    for (int k = 0; k < 18; ++k) {
      const field<> f = start.named(k < 9 ? "flow populations" : "phase populations", k % 9);
      for (int y = 0; y < n_; ++y) std::copy_n(&f[{0, y}], n_, slot(k, y));
    }
  }

  double phi(int x, int y) const {
    double total = 0;
    for (int k = 9; k < 18; ++k) total += slot(k, y)[x];
    return total;
  }

  void step() {
    for (const int y : {-2, -1, 0, 1}) take_moments(y), take_moments(y + n_);
    for (const int y : {-1, 0}) take_potentials(y);
    for (int y = 0; y < n_; ++y) {
      if (y + 2 < n_ - 2) take_moments(y + 2);
      take_potentials(y + 1);
      collide(y);
    }
    odd_ = !odd_;
    for (int k = 0; k < 18; ++k)  // What has left through one end of a row enters through the other.
      for (int y = 0, c = d2q9::velocity[k % 9][0]; y < n_ && c != 0; ++y)
        slot(k, y)[c > 0 ? 0 : n_ - 1] = slot(k, y)[c > 0 ? n_ : -1];
  }

 private:
  double* slot(int k, int y) const {
    const int i = k % 9;
    const cell_index c = odd_ ? d2q9::velocity[i] : cell_index{};
    return values_.data() + (odd_ ? k - i + opposite(i) : k) * stride_ + (y - c[1] + 2 * n_) % n_ * pitch_ +
           8 - c[0];
  }
  /// ρ - 1, then φ. Rows near the ends of the box have places of their own.
  double* moments(int y) const {
    return rings_.data() + 2 * (y < 2 ? y + 5 : y >= n_ - 2 ? y - n_ + 9 : y % 3) * pitch_ + 8;
  }
  /// μρ, then μφ.
  double* potentials(int y) const { return rings_.data() + (22 + 2 * ((y + 3) % 3)) * pitch_ + 8; }

  void wrap(double* row) const { row[-1] = row[n_ - 1], row[n_] = row[0]; }

  void take_moments(int y) const {
    for (int set = 0; set < 2; ++set) {
      const auto f = generate<9>([&](int i) { return slot(9 * set + i, y); });
      double* const total = moments(y) + set * pitch_;
      for (int x = 0; x < n_; x += V::size)
        sum(generate<9>([&](int i) { return load(f[i] + x); })).store_unaligned(total + x);
      wrap(total);
    }
  }

  void take_potentials(int y) const {
    const double *const below = moments(y - 1), *const here = moments(y), *const above = moments(y + 1);
    double* const mu = potentials(y);
    const auto laplacian = [&](std::ptrdiff_t x) {
      return 2.0 / 3 * (load(below + x) + load(above + x) + load(here + x - 1) + load(here + x + 1)) +
             1.0 / 6 *
                 (load(below + x - 1) + load(below + x + 1) + load(above + x - 1) + load(above + x + 1)) -
             10.0 / 3 * load(here + x);
    };
    for (std::ptrdiff_t x = 0, pitch = pitch_, n = n_; x < n; x += V::size) {
      const V e = load(here + x), phi = load(here + x + pitch), e2 = e * e, phi2 = phi * phi;
      (kappa / 4 * e * (3.0 * phi2 + e2 - 1.0) - kappa / 2 * laplacian(x)).store_unaligned(mu + x);
      (kappa / 4 * phi * (phi2 + 3.0 * e2 - 1.0) - kappa / 2 * laplacian(x + pitch))
          .store_unaligned(mu + x + pitch);
    }
    wrap(mu), wrap(mu + pitch_);
  }

  [[gnu::flatten]] void collide(int y) const {
    const auto f = generate<18>([&](int k) { return slot(k, y); });
    const double *const below = potentials(y - 1), *const here = potentials(y),
                        *const above = potentials(y + 1), *const own = moments(y);
    const auto gradient = [&](std::ptrdiff_t x) {
      const V rising = load(above + x + 1) - load(below + x - 1),
              falling = load(above + x - 1) - load(below + x + 1);
      return vec<V, 2>{1.0 / 3 * (load(here + x + 1) - load(here + x - 1)) + 1.0 / 12 * (rising - falling),
                       1.0 / 3 * (load(above + x) - load(below + x)) + 1.0 / 12 * (rising + falling)};
    };
    for (std::ptrdiff_t x = 0, pitch = pitch_, n = n_; x < n; x += V::size) {
      unroll<18>([&](int k) { __builtin_prefetch(f[k] + x + 3 * pitch, 0, 2); });
      const V e = load(own + x), rho = 1.0 + e, phi = load(own + x + pitch);
      const vec<V, 2> force = -(rho * gradient(x) + phi * gradient(x + pitch));
      const auto flow = generate<9>([&](int i) { return load(f[i] + x); });
      const vec<V, 2> momentum = first_moment<d2q9>(flow) + V(0.5) * force, u = 1.0 / rho * momentum;
      const vec<V, 2> flux = V(omega) * momentum + V(1 - omega / 2) * force,
                      stress = V(omega) * momentum + V(2 - omega) * force;
      const V level = omega * e - 1.5 * dot(u, stress), carried = omega_phi * phi;
      const V level_phi = 3 * gamma_phi * omega_phi * load(here + x + pitch) - 1.5 * carried * dot(u, u);
      V rest = e, rest_phi = phi;
      const auto relax = [&](int k, double kept, const V& forth, const V& back, const V& even, const V& odd,
                             V& left) {
        const V a = kept * forth + even + odd, b = kept * back + even - odd;
        a.store_unaligned(f[k + 1] + x), b.store_unaligned(f[k] + x);
        left -= a + b;
      };
      for_each_pair<d2q9>([&](auto i) {
        constexpr double w = d2q9::weight[i];
        const V cu = along<d2q9, i>(u), odd = 3 * w * carried * cu;
        relax(i, 1 - omega, flow[i], flow[i + 1], w * level + 4.5 * w * cu * along<d2q9, i>(stress),
              3 * w * along<d2q9, i>(flux), rest);
        relax(9 + i, 1 - omega_phi, load(f[9 + i] + x), load(f[10 + i] + x), w * level_phi + 1.5 * cu * odd,
              odd, rest_phi);
      });
      rest.store_unaligned(f[0] + x), rest_phi.store_unaligned(f[9] + x);
    }
  }

  int n_;
  std::ptrdiff_t pitch_, stride_;
  detail::pages<double> values_, rings_;
  bool odd_ = false;
};

void run(benchmark::State& state, int side) {
  any_simulation library(
      catalogue::load({"models::simonis2023<d2q9, double>"}), box{side, side},
      {{1, 1}, {viscosity, viscosity}, {tension}},
      {.coefficients = {{"gamma", {gamma_phi}}, {"tau_phase", {1 / omega_phi}}}, .threads = 1});
  library.fill(phase{1}, sphere{{3, 5}, side / 4.0});
  by_hand loop(library);
  library.step(5);
  for (int k = 0; k < 5; ++k) loop.step();
  const field<> phi = library.named("order parameters");
  bool agrees = true;
  for_each_cell(phi.part(), [&](const cell_index& cell) {
    agrees = agrees && std::abs(phi[cell] - loop.phi(cell[0], cell[1])) < 1e-13;
  });
  if (!agrees) return state.SkipWithError("the hand-written loop differs from the library");
  const auto cells = double(library.bounds().cells());
  bench::measure(state, {.cells = cells,
                         .fluid_cells = cells,
                         .bytes_per_cell = 2 * 18 * sizeof(double),
                         .threads = 1,
                         .step =
                             [&](std::int64_t steps) {
                               while (steps-- > 0) loop.step();
                             },
                         .rival = [&](std::int64_t steps) { library.step(steps); }});
}

const bool enrolled = [] {
  for (const int side : {512, 2048})
    bench::enrol(fmt::format("by_hand/d2q9/2/double/default/drop/{}/threads:1", side),
                 [=](benchmark::State& state) { run(state, side); });
  return true;
}();

}  // namespace
