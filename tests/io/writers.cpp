#include <doctest/doctest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/io/png.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/io/zlib.hpp>

#include "support/analytic_flow.hpp"
#include "support/scratch_folder.hpp"

using namespace meniscus;
using namespace meniscus::testing;
namespace fs = std::filesystem;

namespace {

analytic_flow small_flow() { return {box{8, 6}, {round_drop({4, 3}, 2)}}; }

void write_own_field(const scratch_folder& root) {
  const analytic_flow flow(box{5, 4, 3}, {round_drop({}, 2)});
  for (const bool packed : {false, true})
    for (const cell_index& cut : {cell_index{1, 1, 1}, cell_index{2, 1, 1}, cell_index{2, 2, 2}})
      flow.on_parts(cut, [&](const flow_view& part) {
        field<> values(part.part().grown(1, 3));
        for_each_cell(values.part(), [&](const cell_index& cell) { values[cell] = dot(cell, {1, 10, 100}); });
        const write_vtk series{
            root / fmt::format("{} {}", packed ? "zlib" : "raw", part.ranks().size()),
            {.name = "é & <own>", .compression = packed ? zlib_compression{} : vtk_compressor{}}};
        series.write(vtk_frame(part).add("a<b & \"c\"", values));
      });
}

/// Large enough for several compressed blocks.
void write_in_si(const scratch_folder& root) {
  domain where = box{512, 400};
  where.add(sphere{{100, 50}, 10});
  analytic_flow flow(where, {round_drop({200, 200}, 50)});
  flow.step = 50;
  flow.stored = precision::float32;
  flow.pressure_at = [](const point& at) { return at[0]; };
  flow.velocity_at = [](const point& at) { return at; };
  flow.on_parts({1, 2, 1},
                write_vtk{root / "si", {.units = {1e-6, 1e-7, 1000}, .compression = zlib_compression{}}});
}

void write_steps(const fs::path& folder, double pressure, int ranks, std::initializer_list<int> steps) {
  analytic_flow flow = small_flow();
  flow.pressure_at = [=](const point&) { return pressure; };
  for (const int step : steps) {
    flow.step = step;
    flow.on_parts({ranks, 1, 1}, write_vtk{folder});
  }
}

void write_while_one_rank_fails(const fs::path& folder) {
  write_steps(folder, 1, 2, {0});
  fs::create_directory(folder / "fields_00000010_2of2.vti");
  analytic_flow flow = small_flow();
  flow.step = 10;
  flow.on_parts({2, 1, 1}, [&](const flow_view& part) {
    CHECK_THROWS_WITH_AS(write_vtk{folder}(part), doctest::Contains("2of2.vti"), file_error);
  });
}

void write_until_killed(const fs::path& folder, int microseconds) {
  analytic_flow flow = small_flow();
  const write_vtk series{folder};
  series(flow);
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0)
    for (int round = 0;; flow.step = ++round % 5) series(flow);
  usleep(microseconds);
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
}

void write_table(const fs::path& file) {
  const std::string awkward = "a,\"b\"\nc";
  analytic_flow flow = small_flow();
  csv_series first{file};
  first.write(flow, {{awkward, 0.1}, {"d", std::nan("")}});
  for (flow.step = 10; flow.step <= 30; flow.step += 10)
    first.write(flow, {{"d", 2}, {awkward, std::nullopt}});
  detail::put(file, "ab", {"4"});  // What a kill could leave of the row of step 40.
  flow.step = 20;
  flow.on_parts({2, 1, 1}, [&](const flow_view& part) {
    csv_series{file}.write(part, {{"new", 4}, {awkward, 3}});
  });
}

detail::picture decoded(const fs::path& file) {
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  REQUIRE(png_image_begin_read_from_file(&header, file.c_str()) != 0);
  header.format = PNG_FORMAT_RGB;
  detail::picture image(region{{}, {int(header.width), int(header.height), 1}});
  REQUIRE(png_image_finish_read(&header, nullptr, image.values().data(), 0, nullptr) != 0);
  return image;
}

/// The picture of `flow`, which must be the same when the box is cut into `pieces`.
detail::picture picture_of(const analytic_flow& flow, const cell_index& pieces, const png_options& options) {
  const scratch_folder root;
  const write_png writer{root.path(), options};
  writer(flow);
  detail::picture whole = decoded(writer.file(0));
  fs::remove(writer.file(0));
  flow.on_parts(pieces, writer);
  CHECK((decoded(writer.file(0)) == whole));
  return whole;
}

}  // namespace

TEST_CASE("independent readers get back what the VTK and CSV writers wrote") {
  const scratch_folder root;
  write_own_field(root);
  write_in_si(root);
  write_steps(root / "restart", 1, 1, {0, 20, 37, 40, 60});
  write_steps(root / "restart", 2, 3, {37, 50});
  write_steps(root / "anew", 1, 2, {0, 10});
  write_steps(root / "anew", 1, 2, {0});
  write_while_one_rank_fails(root / "failed");
  for (int i = 1; i <= 20; ++i) write_until_killed(root / fmt::format("killed {}", i), 370 * i);
  write_table(root / "series.csv");
  const std::string command =
      fmt::format("'{}' '{}/io/read_back.py' '{}'", MENISCUS_PYTHON, MENISCUS_TEST_DIR, root.path().string());
  CHECK(std::system(command.c_str()) == 0);
}

TEST_CASE("writers refuse what they cannot write, and lose nothing") {
  const scratch_folder root;
  analytic_flow flow = small_flow();
  const field<> values(flow.part());
  for (const char* const name : {"", "bell\a", "latin \xe9", "\xc0\x80"})
    CHECK_THROWS_AS(vtk_frame(flow).add(name, values), input_error);
  CHECK_THROWS_AS(vtk_frame(flow).add_flow().add("density", values), input_error);
  CHECK_THROWS_AS(vtk_frame(flow).add("short", field<>(region{{}, {8, 5, 1}})), input_error);
  CHECK_THROWS_AS(write_vtk("out", {.name = "a/b"}), input_error);
  CHECK_THROWS_AS(write_vtk("out", {.units = {.length = 0}}), input_error);
  CHECK_THROWS_AS(zlib_compression{10}, input_error);
  CHECK_THROWS_AS(write_png("out", {.pixels = 0}), input_error);
  CHECK_THROWS_AS(write_png(root.path(), {.slice = plane{}})(flow), input_error);
  CHECK_THROWS_AS(csv_series{root / "a.csv"}.write(flow, {{"a", 1}, {"a", 2}}), input_error);

  detail::replace_file(root / "other.csv", {"x,y\n1,2\n"});
  flow.step = 5;
  CHECK_THROWS_AS(csv_series{root / "other.csv"}.write(flow, {{"a", 1}}), file_error);
  CHECK(detail::content_of(root / "other.csv") == "x,y\n1,2\n");

  require_writable(root / "new/folder");
  CHECK(fs::is_empty(root / "new/folder"));
  on_ranks(3, [&](const communicator& ranks) {
    const fs::path folder = root / (ranks.rank() == 2 ? "other.csv/below" : "new");
    CHECK_THROWS_WITH_AS(require_writable(folder, ranks), doctest::Contains("other.csv/below"), file_error);
  });
}

TEST_CASE("a VTK file that fails after its first arrays leaves the earlier one, and no draft") {
  const scratch_folder root;
  analytic_flow flow = small_flow();
  const write_vtk series{root.path()};
  series(flow);
  const std::string whole = detail::content_of(root / "fields_00000000.vti");
  flow.pressure_at = [](const point&) { return 7.0; };
  flow.velocity_at = [](const point&) -> point { throw std::bad_alloc(); };
  CHECK_THROWS_AS(series(flow), std::bad_alloc);
  CHECK(detail::content_of(root / "fields_00000000.vti") == whole);
  CHECK(std::distance(fs::directory_iterator(root.path()), {}) == 2);
}

TEST_CASE("a flat picture has up at the top, and is the same for any cut") {
  domain where = box{64, 32};
  where.add(sphere{{56, 8}, 5});
  const detail::picture image = picture_of({where, {round_drop({12, 22}, 8, 2)}}, {3, 2, 1}, {});
  REQUIRE((image.part().end == cell_index{640, 320, 1}));
  CHECK((image[{120, 100}] == detail::pixel_of(detail::colour_of(0))));
  CHECK((image[{120, 270}] == detail::pixel_of(detail::colour_of(1))));
  CHECK((image[{560, 240}] == detail::pixel_of(detail::solid_colour)));
}

TEST_CASE("a shaded view and a slice show a drop where it is, and are the same for any cut") {
  domain where = box{24, 24, 40};
  where.add(sphere{{12, 12, 2}, 8});
  const analytic_flow flow(where, {round_drop({12, 12, 30}, 7, 2)});
  const detail::picture scene = picture_of(flow, {2, 2, 3}, {.pixels = 200});
  const int middle = scene.part().extent(0) / 2;
  const detail::pixel drop = scene[{middle, 65}], solid = scene[{middle, 150}];
  CHECK(drop[0] > drop[2] + 100);
  CHECK(std::abs(solid[0] - solid[2]) < 15);
  CHECK(solid[0] < 220);
  const detail::picture slice = picture_of(flow, {2, 2, 3}, {.slice = plane{1, 12}, .pixels = 80});
  CHECK((slice[{24, 20}] == detail::pixel_of(detail::colour_of(0))));
  CHECK((slice[{24, 75}] == detail::pixel_of(detail::solid_colour)));
}
