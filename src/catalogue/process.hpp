#pragma once
/// Runs another program. Its words are passed as they are, and no shell sees them.

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <meniscus/core/error.hpp>
#include <string>
#include <vector>

namespace meniscus::catalogue {

/// The files that take the place of a program's standard streams; an empty name leaves the stream as it is.
struct redirection {
  std::string input = {}, output = {}, errors = {};
};

/// Runs the program `words[0]`, which is looked up on the PATH, and gives its status as `waitpid` does.
inline int status_of(std::vector<std::string> words, const redirection& files = {}) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (!files.input.empty())
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, files.input.c_str(), O_RDONLY, 0);
  for (const auto& [stream, file] : {std::pair{STDOUT_FILENO, &files.output}, {STDERR_FILENO, &files.errors}})
    if (!file->empty())
      posix_spawn_file_actions_addopen(&actions, stream, file->c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0)
    throw error(fmt::format("cannot start {}: {}; install it", words[0], std::strerror(failure)));
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

inline bool succeeds(std::vector<std::string> words, const redirection& files = {}) {
  return status_of(std::move(words), files) == 0;
}

}  // namespace meniscus::catalogue
