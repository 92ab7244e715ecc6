#pragma once
/// A reference to any callable, like `std::function_ref` of C++26.
///
/// A function that takes one is compiled once, where a template would be compiled again for each lambda.
/// Unlike `std::function` it copies and allocates nothing, so it must not outlive the callable: use it for
/// parameters.

#include <utility>

namespace meniscus::detail {

template <class Signature>
class function_ref;

template <class Result, class... Arguments>
class function_ref<Result(Arguments...)> {
 public:
  /// Refers to nothing.
  function_ref() = default;

  template <class Callable>
  requires requires(const Callable& callable, Arguments&&... arguments) {
    callable(static_cast<Arguments&&>(arguments)...);
  }
  function_ref(const Callable& callable)  // NOLINT(*-explicit-*): it stands for the callable
      : callable_(&callable), call_(&call<Callable>) {}

  explicit operator bool() const { return call_ != nullptr; }
  Result operator()(Arguments... arguments) const {
    return call_(callable_, std::forward<Arguments>(arguments)...);
  }

 private:
  template <class Callable>
  static Result call(const void* callable, Arguments... arguments) {
    return static_cast<Result>(
        (*static_cast<const Callable*>(callable))(static_cast<Arguments&&>(arguments)...));
  }

  const void* callable_ = nullptr;
  Result (*call_)(const void*, Arguments...) = nullptr;
};

}  // namespace meniscus::detail
