#pragma once
/// The circle or sphere that lies closest to some points.

#include <meniscus/measure/surface_points.hpp>

namespace meniscus::detail {

/// The zeros of a r^2 + b.r + c, with r measured from `origin`: a sphere, or a plane if a = 0. The function
/// is negative on the side of the phase, and its gradient has length 1 on the surface.
struct fitted_sphere {
  point origin{};
  double a = 0;
  point b{};
  double c = 0;
  double residual = 0;  ///< The root mean square distance of the points from the surface.
  double spread = 0;    ///< And from their own mean.

  double value(const point& at) const { return dot(at - origin, a * (at - origin) + b) + c; }
  point gradient(const point& at) const { return 2 * a * (at - origin) + b; }
};

/// The unit eigenvector of a symmetric matrix that has the least eigenvalue, by Jacobi's rotations.
inline vec<double, 4> least_eigenvector(vec<vec<double, 4>, 4> matrix) {
  vec<vec<double, 4>, 4> vectors{};
  for (int i = 0; i < 4; ++i) vectors[i][i] = 1;
  for (int sweep = 0; sweep < 12; ++sweep)
    for (int p = 0; p < 4; ++p)
      for (int q = p + 1; q < 4; ++q) {
        if (matrix[p][q] == 0) continue;
        const double gap = matrix[p][p] - matrix[q][q];
        const double angle = std::atan2(gap < 0 ? -2 * matrix[p][q] : 2 * matrix[p][q], std::abs(gap)) / 2;
        const auto rotate = [cos = std::cos(angle), sin = std::sin(angle)](auto& first, auto& second) {
          const auto old = first;
          first = cos * old + sin * second;
          second = cos * second - sin * old;
        };
        rotate(matrix[p], matrix[q]);
        for (vec<double, 4>& row : matrix) rotate(row[p], row[q]);
        rotate(vectors[p], vectors[q]);
      }
  int least = 0;
  for (int i = 1; i < 4; ++i)
    if (matrix[i][i] < matrix[least][least]) least = i;
  return vectors[least];
}

/// Taubin's fit, in the axes along which `body` has a shape. It stays well posed as the surface turns flat.
/// Empty if the points are too few.
inline std::optional<fitted_sphere> fit_sphere(const phase_region& body,
                                               const std::vector<surface_point>& points) {
  fitted_sphere fit;
  double weight = 0, variance = 0;
  for (const surface_point& sample : points) {
    weight += sample.weight;
    fit.origin += sample.weight * sample.position;
  }
  if (points.size() < 5) return std::nullopt;
  fit.origin = fit.origin / weight;
  const auto square = [](const point& r) { return dot(r, r); };
  for (const surface_point& sample : points)
    variance += sample.weight / weight * square(sample.position - fit.origin);
  fit.spread = std::sqrt(variance);
  if (fit.spread < 1) return std::nullopt;

  vec<vec<double, 4>, 4> scatter{};
  for (const surface_point& sample : points) {
    const point r = sample.position - fit.origin;
    const vec<double, 4> row{r[0], r[1], r[2], (square(r) - variance) / (2 * fit.spread)};
    for (int i = 0; i < 4; ++i) scatter[i] += sample.weight / weight * row[i] * row;
  }
  for (int axis = 0; axis < 3; ++axis)
    if (!body.is_shaped(axis)) scatter[axis][axis] = 2 * variance;  // Rules out the plane of the points.
  const vec<double, 4> best = least_eigenvector(scatter);
  fit.a = best[3] / (2 * fit.spread);
  fit.b = {best[0], best[1], best[2]};
  fit.c = -fit.a * variance;

  double agreement = 0;
  for (const surface_point& sample : points) {
    agreement += sample.weight * dot(fit.gradient(sample.position), sample.outwards);
    fit.residual += sample.weight / weight * std::pow(fit.value(sample.position), 2);
  }
  fit.residual = std::sqrt(fit.residual);
  if (agreement < 0) fit = {fit.origin, -fit.a, -fit.b, -fit.c, fit.residual, fit.spread};
  return fit;
}

}  // namespace meniscus::detail
