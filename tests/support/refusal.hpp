#pragma once
/// The message with which bad input is refused, to compare with a `doctest::Contains`.

#include <doctest/doctest.h>

#include <meniscus/core/error.hpp>

namespace meniscus::testing {

/// What the `input_error` thrown by `action` says; empty if none is thrown.
doctest::String refusal(const auto& action) {
  try {
    action();
  } catch (const input_error& fault) {
    return fault.what();
  }
  return {};
}

}  // namespace meniscus::testing
