#pragma once
/// The share γ_i of each phase in the tensions, such that σ_ij = γ_i + γ_j.
///
/// With two or three fluids the shares are constants. More fluids have more tensions than shares, so each
/// cell takes those of the phases that meet in it:
///
///     γ_i = Σ c_j c_k (σ_ij + σ_ik - σ_jk) / (2 Σ c_j c_k),
///
/// over the pairs j, k of the other phases, with the fractions c. An absent phase has no effect.

#include <meniscus/flow/capillary.hpp>

namespace meniscus::detail {

template <int N>
class surface_shares {
 public:
  /// Two phases share one interface, and so have one term, σ_12.
  static constexpr int terms = N == 2 ? 1 : N;

  explicit surface_shares(const mixture& fluids)
      : in_triple_(generate<terms>([&](int i) {
          vec<double, pairs_of(N)> shares{};
          for (int j = 0; j < N; ++j)
            for (int k = j + 1; k < N; ++k)
              shares[pair_index(j, k, N)] = (fluids.tension_between(i, j) + fluids.tension_between(i, k) -
                                             fluids.tension_between(j, k)) /
                                            2;
          if (N == 2) shares[0] = fluids.tension[0];
          return shares;
        })) {}

  template <value V>
  vec<V, terms> operator()([[maybe_unused]] const vec<V, N>& c) const {
    return generate<terms>([&]<int I>(constant<I>) {
      if constexpr (N <= 3) {
        return V(in_triple_[I][N == 2 ? 0 : 2 - I]);
      } else {
        V weighted(0.0), weights(0.0);
        unroll<N * N>([&]<int Pair>(constant<Pair>) {
          constexpr int j = Pair / N, k = Pair % N;
          if constexpr (j < k && j != I && k != I) {
            const V weight = math::max(c[j], V(least_fraction)) * math::max(c[k], V(least_fraction));
            weighted += in_triple_[I][pair_index(j, k, N)] * weight, weights += weight;
          }
        });
        return weighted / weights;
      }
    });
  }

 private:
  /// Avoids 0/0 in a pure phase. Its square is still a normal number in single precision.
  static constexpr double least_fraction = 1e-14;

  vec<vec<double, pairs_of(N)>, terms> in_triple_;
};

/// Σ c_i c_j c_k over all triples: zero unless three phases meet.
template <value V, int N>
V triple_product(const vec<V, N>& c) {
  V singles = c[0] + c[1], pairs = c[0] * c[1], triples = pairs * c[2];
  unroll<N - 3>([&](auto k) {
    pairs += singles * c[k + 2], singles += c[k + 2];
    triples += pairs * c[k + 3];
  });
  return triples;
}

}  // namespace meniscus::detail
