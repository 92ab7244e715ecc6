#include <algorithm>
#include <cctype>
#include <meniscus/core/decimal.hpp>

#include "settings.hpp"

namespace apps {

using meniscus::detail::refuse;

std::string normalised(std::string name) {
  std::transform(name.begin(), name.end(), name.begin(),
                 [](unsigned char letter) { return letter == '_' ? '-' : std::tolower(letter); });
  return name;
}

source source::table(const std::string& name) const {
  source part{.file = file};
  for (const auto& [key, words] : values)
    if (key.starts_with(name + '.')) part.values[key.substr(name.size() + 1)] = words;
  return part;
}

std::string source::name_of(const std::string& key) const {
  return file.empty() ? "--" + (key.starts_with("set.") ? "set " + key.substr(4) : key)
                      : fmt::format("{} in {}", key, file);
}

std::vector<double> source::numbers(const std::string& key) const {
  std::vector<double> result;
  for (const std::string& text : values.at(key)) {
    const std::optional<double> value = meniscus::detail::parse_decimal(text);
    if (!value)
      refuse("{} is \"{}\"; it must be a finite number{}", name_of(key), text,
             text.find(',') == std::string::npos ? ""
             : file.empty()                      ? ", with a decimal point, and spaces between values"
                                                 : ", with a decimal point; a list is written [1, 0.5]");
    result.push_back(*value);
  }
  return result;
}

const std::string& source::word(const std::string& key) const {
  const auto found = values.find(key);
  if (found == values.end()) refuse("{} is missing; give it", name_of(key));
  if (found->second.size() != 1) refuse("{} has {} values; give one", name_of(key), found->second.size());
  return found->second.front();
}

}  // namespace apps
