#pragma once
/// Things that all ranks do together: fail, add up, and find a maximum.

#include <algorithm>
#include <array>
#include <concepts>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/error.hpp>
#include <meniscus/core/exact_sum.hpp>
#include <meniscus/core/function_ref.hpp>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Runs `action`, which must not communicate, on every rank. If it throws on any, all throw the error of the
/// lowest such rank, so that none is left waiting for another.
[[gnu::noinline]] inline void collectively(const communicator& ranks, function_ref<void()> action) {
  if (ranks.size() == 1) return action();
  std::string failure;  // A letter for the type, then the message.
  try {
    action();
  } catch (const input_error& cause) {
    failure = std::string("i") + cause.what();
  } catch (const divergence_error& cause) {
    failure = std::string("d") + cause.what();
  } catch (const file_error& cause) {
    failure = std::string("f") + cause.what();
  } catch (const std::exception& cause) {
    failure = std::string("e") + cause.what();
  } catch (...) {
    failure = fmt::format("erank {} threw an exception of unknown type", ranks.rank());
  }
  const std::size_t length = failure.empty() ? 0 : failure.size() + 1;
  const std::vector<char> all = ranks.gather(std::vector<char>(failure.c_str(), failure.c_str() + length));
  if (all.empty()) return;
  const char* const message = all.data() + 1;
  if (all[0] == 'i') throw input_error(message);
  if (all[0] == 'd') throw divergence_error(message);
  if (all[0] == 'f') throw file_error(message);
  throw error(message);
}

/// Runs `action` on rank 0 while the others wait. All throw if it does.
[[gnu::noinline]] inline void on_first_rank(const communicator& ranks, function_ref<void()> action) {
  collectively(ranks, [&] {
    if (ranks.rank() == 0) action();
  });
}

/// Each of `own` added over the ranks, and rounded once.
[[gnu::noinline]] inline void sum_over(const communicator& ranks, std::span<const exact_sum> own,
                                       std::span<double> totals) {
  if (ranks.size() == 1) return void(std::ranges::transform(own, totals.begin(), &exact_sum::value));
  const std::vector<exact_sum> all = ranks.gather(std::vector<exact_sum>(own.begin(), own.end()));
  for (std::size_t i = 0; i < own.size(); ++i) {
    exact_sum total;
    for (std::size_t at = i; at < all.size(); at += own.size()) total += all[at];
    totals[i] = total.value();
  }
}

template <std::size_t N>
std::array<double, N> sum_over(const communicator& ranks, const std::array<exact_sum, N>& own) {
  std::array<double, N> totals{};
  sum_over(ranks, own, totals);
  return totals;
}

inline double sum_over(const communicator& ranks, const exact_sum& own) {
  return sum_over(ranks, std::array{own})[0];
}

/// Each of `own` added over the ranks.
inline std::vector<std::int64_t> counts_over(const communicator& ranks,
                                             const std::vector<std::int64_t>& own) {
  const std::vector<std::int64_t> all = ranks.gather(own);
  std::vector<std::int64_t> totals(own.size());
  for (std::size_t i = 0; i < all.size(); ++i) totals[i % own.size()] += all[i];
  return totals;
}

[[gnu::noinline]] inline double maximum_over(const communicator& ranks, double own) {
  const std::vector<double> all = ranks.gather(std::vector{own});
  return *std::max_element(all.begin(), all.end());
}

}  // namespace meniscus::detail
