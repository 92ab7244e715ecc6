#pragma once
/// The triangles in the bytes of an STL file, text or binary.

#include <meniscus/core/decimal.hpp>
#include <meniscus/geometry/triangles.hpp>
#include <meniscus/io/file_kind.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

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
      if (is(word_, "color")) skip_line_of("color", "");
      while (accept("facet")) result.push_back(facet());
      skip_line_of(accept("end") ? "solid" : "endsolid", R"("facet" or "endsolid")");
      within_solid_ = false;
    }
    return result;
  }

 private:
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
  /// Some programs write "end loop" for "endloop".
  void expect_end_of(std::string_view block) {
    if (!is(word_.substr(0, 3), "end") || (word_.size() > 3 && !is(word_.substr(3), block)))
      fail(fmt::format("\"end{}\"", block));
    const bool is_split = word_.size() == 3;
    advance();
    if (is_split) expect(block);
  }
  void skip_line_of(std::string_view keyword, std::string_view wanted) {
    if (!is(word_.substr(0, keyword.size()), keyword)) fail(wanted);
    end_ = std::min(text_.find_first_of("\r\n", end_), text_.size());
    advance();
  }

  /// Takes the decimal comma of a program that follows its user's locale, and Fortran's 1.5D3. A file with
  /// both points and commas is refused, since 1,500 could then be a thousand and a half.
  double number() {
    std::string digits(word_.ends_with(',') ? word_.substr(0, word_.size() - 1) : word_);
    for (char& letter : digits) {
      if (letter == 'd' || letter == 'D') letter = 'e';
      if (letter != ',' && letter != '.') continue;
      if (decimal_mark_ == 0) decimal_mark_ = letter;
      if (letter != decimal_mark_) fail(fmt::format("a number with the decimal mark \"{}\"", decimal_mark_));
      letter = '.';
    }
    const std::optional<double> value = parse_decimal(digits);
    if (!value) fail("a finite number such as -1.5e3");
    advance();
    return *value;
  }

  triangle facet() {
    if (accept("normal"))
      for (int i = 0; i < 3 && !is(word_, "outer"); ++i) advance();
    expect("outer");
    expect("loop");
    triangle corners{};
    for (point& corner : corners) {
      expect("vertex");
      for (double& value : corner) value = number();
    }
    expect_end_of("loop");
    expect_end_of("facet");
    return corners;
  }

  [[noreturn]] void fail(std::string_view wanted) const {
    const std::string_view before = text_.substr(0, end_);
    const auto line = 1 + std::max(std::count(before.begin(), before.end(), '\n'),
                                   std::count(before.begin(), before.end(), '\r'));
    if (end_ == text_.size() && within_solid_)
      refuse("the file ends at line {}, where {} must follow; it is cut off, so export it again", line,
             wanted);
    refuse("line {} has \"{}\" where {} must stand", line, printable(word_), wanted);
  }

  std::string_view text_, word_;
  std::size_t end_ = 0;  ///< Of `word_` in the text.
  bool within_solid_ = false;
  char decimal_mark_ = 0;  ///< That of the first number which has one.
};

inline constexpr std::size_t stl_header = 84, stl_record = 50;

/// The number of triangles in a binary file. Programs that cannot seek leave the count in the header at zero,
/// and others pad the file to whole blocks, or end it with a line of text.
inline std::size_t binary_stl_count(std::string_view bytes) {
  if (bytes.size() < stl_header)
    refuse("it has {} bytes, less than the header of a binary STL; it is cut off", bytes.size());
  const std::string_view body = bytes.substr(stl_header);
  const std::size_t stated = stored_number<std::uint32_t>(&bytes[stl_header - 4]),
                    held = body.size() / stl_record;
  const auto is_filler = [](std::string_view rest) {
    const auto is_text = [](char letter) { return letter > 0 && letter < 127; };
    rest = rest.substr(0, rest.find_last_not_of(rest.back()) + 1);
    return std::all_of(rest.begin(), rest.end(), is_text);
  };
  if (stated == held || (stated < held && is_filler(body.substr(stated * stl_record)))) return stated;
  const std::size_t filled = (body.find_last_not_of('\0') + stl_record) / stl_record;
  if (stated < held && filled <= held && (stated == 0 || body.size() % stl_record == 0)) return filled;
  refuse("its header counts {} triangles, but its {} bytes hold {}; it is {}, or not an STL file", stated,
         bytes.size(), held, stated > held ? "cut off" : "damaged");
}

/// A binary file has 80 free bytes, a count, and for each triangle a normal, three corners and two spare
/// bytes. As it may begin with "solid" too, it is told from text by its length and by the zeros of its count.
inline std::vector<triangle> parse_stl(std::string_view bytes) {
  constexpr std::size_t header = stl_header, record = stl_record;
  if (bytes.size() < header ||
      stored_number<std::uint32_t>(&bytes[header - 4]) != (bytes.size() - header) / record) {
    if (const file_kind kind = kind_by_signature(bytes); kind.format != file_kind::unknown)
      refuse("it is {}; export the solid as STL", kind.name);
    const std::string narrow = is_utf16(bytes) ? as_utf8(bytes) : "";
    const std::string_view text = is_utf16(bytes) ? narrow : bytes;
    if (text.substr(0, header + record).find('\0') == std::string_view::npos) {
      if (text_stl parser(text); parser.begins_as_one()) return parser.triangles();
      refuse("its {} bytes are neither a binary STL nor a text that begins with \"solid\"", bytes.size());
    }
  }

  const std::size_t count = binary_stl_count(bytes);
  std::vector<triangle> triangles(count);
  for (std::size_t i = 0; i < count; ++i)
    for (int k = 0; k < 9; ++k)
      triangles[i][k / 3][k % 3] = stored_number<float>(&bytes[header + i * record + 4 * std::size_t(3 + k)]);
  return triangles;
}

}  // namespace meniscus::detail
