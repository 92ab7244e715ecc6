#pragma once
/// A communicator through which a test sees each gather.

#include <functional>
#include <meniscus/core/communicator.hpp>

namespace meniscus::testing {

/// Passes all calls on to `inner`, and calls `watch` with the length of the result after each gather.
class watched_rank final : public communicator {
 public:
  watched_rank(const communicator& inner, std::function<void(std::size_t)> watch)
      : inner_(inner), watch_(std::move(watch)) {}

  int rank() const override { return inner_.rank(); }
  int size() const override { return inner_.size(); }
  std::vector<std::byte> gather_bytes(std::span<const std::byte> own) const override {
    std::vector<std::byte> all = inner_.gather_bytes(own);
    watch_(all.size());
    return all;
  }
  void start_exchange(std::span<const message> sent, std::span<const message> received) const override {
    inner_.start_exchange(sent, received);
  }
  void finish_exchange() const override { inner_.finish_exchange(); }

 private:
  const communicator& inner_;
  std::function<void(std::size_t)> watch_;
};

}  // namespace meniscus::testing
