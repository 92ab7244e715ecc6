#pragma once
/// Reads STL files, text and binary.

#include <bit>
#include <charconv>
#include <meniscus/geometry/input_file.hpp>
#include <meniscus/geometry/triangle_mesh.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus {
namespace detail {

/// Parses "solid NAME {facet normal N N N outer loop {vertex X Y Z} endloop endfacet} endsolid NAME", once or
/// more. Keywords may be in any case. Normals are skipped unread, as files often hold nonsense there.
class text_stl {
 public:
  explicit text_stl(std::string_view text) : text_(text) { advance(); }

  bool begins_as_one() const { return is(word_.substr(0, 5), "solid"); }

  std::vector<triangle> triangles() {
    std::vector<triangle> result;
    while (!word_.empty()) {
      skip_line_of("solid", R"("solid" or the end of the file)");
      within_solid_ = true;
      while (accept("facet")) result.push_back(facet());
      skip_line_of("endsolid", R"("facet" or "endsolid")");
      within_solid_ = false;
    }
    return result;
  }

 private:
  static constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

  static bool is(std::string_view word, std::string_view keyword) {
    return std::equal(word.begin(), word.end(), keyword.begin(), keyword.end(),
                      [](char a, char b) { return a == b || a == b - 'a' + 'A'; });
  }
  bool at_blank() const { return static_cast<unsigned char>(text_[end_]) <= ' '; }

  /// Moves on to the next word. Files that were joined have byte-order marks in the middle.
  void advance() {
    while (end_ < text_.size() && (at_blank() || text_.substr(end_).starts_with(byte_order_mark)))
      end_ += at_blank() ? 1 : byte_order_mark.size();
    const std::size_t begin = end_;
    while (end_ < text_.size() && !at_blank()) ++end_;
    word_ = text_.substr(begin, end_ - begin);
  }

  bool accept(std::string_view keyword) {
    if (!is(word_, keyword)) return false;
    advance();
    return true;
  }
  void expect(std::string_view keyword) {
    if (!accept(keyword)) fail(fmt::format("\"{}\"", keyword));
  }
  void skip_line_of(std::string_view keyword, std::string_view wanted) {
    if (!is(word_.substr(0, keyword.size()), keyword)) fail(wanted);
    end_ = std::min(text_.find_first_of("\r\n", end_), text_.size());
    advance();
  }

  double number() {
    const bool plus = word_.starts_with('+') && !word_.starts_with("+-");
    const char* const last = word_.data() + word_.size();
    double value = 0;
    const std::from_chars_result parsed = std::from_chars(word_.data() + (plus ? 1 : 0), last, value);
    if (parsed.ec != std::errc{} || parsed.ptr != last || !is_finite(value))
      fail("a finite number such as -1.5e3");
    advance();
    return value;
  }

  triangle facet() {
    expect("normal");
    for (int i = 0; i < 3 && !is(word_, "outer"); ++i) advance();
    expect("outer");
    expect("loop");
    triangle corners{};
    for (point& corner : corners) {
      expect("vertex");
      for (double& value : corner) value = number();
    }
    expect("endloop");
    expect("endfacet");
    return corners;
  }

  [[noreturn]] void fail(std::string_view wanted) const {
    const std::string_view before = text_.substr(0, end_);
    const auto line = 1 + std::max(std::count(before.begin(), before.end(), '\n'),
                                   std::count(before.begin(), before.end(), '\r'));
    if (end_ == text_.size() && within_solid_)
      refuse("the file ends at line {}, where {} must follow; it is cut off, so export it again", line,
             wanted);
    std::string shown;
    for (const char letter : word_.substr(0, 32))
      shown += static_cast<unsigned char>(letter) < 127
                   ? std::string(1, letter)
                   : fmt::format("\\x{:02x}", static_cast<unsigned char>(letter));
    refuse("line {} has \"{}\" where {} must stand", line, shown, wanted);
  }

  std::string_view text_, word_;
  std::size_t end_ = 0;  ///< Of `word_` in the text.
  bool within_solid_ = false;
};

/// One byte for each letter of a text in UTF-16 that starts with its byte-order mark.
inline std::string narrowed(std::string_view wide) {
  const std::size_t low = wide.starts_with("\xFF\xFE") ? 0 : 1;
  std::string text;
  for (std::size_t i = 2; i + 1 < wide.size(); i += 2) text += wide[i + 1 - low] == 0 ? wide[i + low] : '?';
  return text;
}

/// A binary file has 80 free bytes, a count, and for each triangle a normal, three corners and two spare
/// bytes. As it may begin with "solid" too, it is told from text by its length and by the zeros of its count.
inline std::vector<triangle> parse_stl(std::string_view bytes) {
  constexpr std::size_t header = 84, record = 50;
  const bool has_count = bytes.size() >= header;
  const std::size_t count = has_count ? little_endian(bytes.substr(header - 4, 4)) : 0;
  const std::size_t held = has_count ? (bytes.size() - header) / record : 0;

  if (!has_count || count != held) {
    const bool wide = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    const std::string narrow = wide ? narrowed(bytes) : "";
    const std::string_view text = wide ? narrow : bytes;
    if (text.substr(0, header + record).find('\0') == std::string_view::npos) {
      if (text_stl parser(text); parser.begins_as_one()) return parser.triangles();
      refuse("its {} bytes are neither a binary STL nor a text that begins with \"solid\"", bytes.size());
    }
    if (!has_count)
      refuse("it has {} bytes, less than the header of a binary STL; it is cut off", bytes.size());
    refuse("its header counts {} triangles, but its {} bytes hold {}; it is {}, or not an STL file", count,
           bytes.size(), held, count > held ? "cut off" : "damaged");
  }

  std::vector<triangle> triangles(count);
  for (std::size_t i = 0; i < count; ++i)
    for (int k = 0; k < 9; ++k)
      triangles[i][k / 3][k % 3] =
          std::bit_cast<float>(little_endian(bytes.substr(header + i * record + 4 * std::size_t(3 + k), 4)));
  return triangles;
}

}  // namespace detail

/// The solid in an STL file, in the file's own coordinates. Throws `file_error` if the file cannot be read,
/// and `input_error` if it is malformed, cut off, or not a closed surface.
inline triangle_mesh read_stl(const std::filesystem::path& path) {
  const std::string bytes = detail::input_file(path).all();
  try {
    return triangle_mesh(detail::parse_stl(bytes));
  } catch (const input_error& fault) {
    detail::refuse("STL file \"{}\": {}", path.string(), fault.what());
  }
}

}  // namespace meniscus
