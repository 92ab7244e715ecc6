#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "settings.hpp"

namespace apps {
namespace {

void declare(CLI::App& parser, const option& known) {
  const std::string name = "--" + known.name;
  if (known.kind == takes::nothing) {
    parser.add_flag(name)->description(known.help);
    return;
  }
  const bool several =
      known.kind == takes::numbers || known.kind == takes::integers || known.kind == takes::words;
  const std::string value = known.kind == takes::number || known.kind == takes::numbers     ? "X"
                            : known.kind == takes::integer || known.kind == takes::integers ? "N"
                            : known.kind == takes::file                                     ? "FILE"
                            : known.kind == takes::folder                                   ? "DIR"
                                                                                            : "TEXT";
  CLI::Option* const added = parser.add_option(name)->description(known.help)->type_name(value);
  if (several) added->expected(1, -1)->allow_extra_args();
}

}  // namespace

std::optional<source> read_command_line(int argc, const char* const* argv, const std::string& summary,
                                        const std::vector<option>& options, const std::string& footer) {
  CLI::App parser(summary);
  parser.footer(footer)->allow_extras();
  for (const option& known : options) declare(parser, known);
  try {
    parser.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    fmt::print("{}", parser.help());
    return std::nullopt;
  } catch (const CLI::ParseError& failure) {
    meniscus::detail::refuse("{}; --help lists the options", failure.what());
  }
  if (const std::vector<std::string> extra = parser.remaining(); !extra.empty())
    meniscus::detail::refuse("{} \"{}\"; --help lists the options and what they take",
                             extra[0].starts_with('-') ? "there is no option" : "no option takes the value",
                             extra[0]);
  source result;
  for (const option& known : options)
    if (const CLI::Option* given = parser.get_option("--" + known.name); given->count() > 0)
      result.values[known.name] = given->results();
  return result;
}

}  // namespace apps
