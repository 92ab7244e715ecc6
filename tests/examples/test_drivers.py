"""The drivers of examples/ build against the installed package. tests/long/ runs those that compile a model."""

from drivers import DRIVERS, INCLUDE, DriverTest
from programs import ROOT

WITH_COMMON_MODELS = [driver for driver in DRIVERS if driver.name[:2] in ("07", "08", "10")]


class Drivers(DriverTest):
    def test_each_is_short_and_needs_only_the_library(self):
        self.assertGreaterEqual(len(DRIVERS), 10)
        listed = (ROOT / "examples/README.md").read_text()
        for driver in DRIVERS:
            with self.subTest(driver.name):
                text = driver.read_text()
                self.assertLessEqual(text.count("\n"), 60)
                self.assertIn("simulation<", text)
                self.assertIn(driver.name, listed)
                for line in INCLUDE.findall(text):
                    self.assertRegex(line, "^#include <meniscus/")

    def test_those_with_a_common_model_agree_with_theory(self):
        self.copy_examples(WITH_COMMON_MODELS)
        self.configure(self.install())
        for driver in DRIVERS:
            self.assertRegex(self.compile_command(driver.name), "-O3 .*-march=native")

        with (self.folder / "project/CMakeLists.txt").open("a") as project:
            project.write("find_package(meniscus 1 REQUIRED COMPONENTS runtime)\n"
                          "target_link_libraries(drivers PRIVATE meniscus::common_models)\n")
        self.configure("-DCMAKE_CXX_FLAGS_RELEASE=-O1 -Wall -Wextra -Werror")
        self.assert_agree_with_theory(WITH_COMMON_MODELS)
