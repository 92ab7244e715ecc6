"""The drivers of examples/ build outside the checkout, against the installed package, and agree with theory."""

import re
import shutil

from programs import ROOT
from projects import ProjectTest

DRIVERS = sorted(ROOT.glob("examples/*.cpp"))
INCLUDE = re.compile(r"^#include.*", re.MULTILINE)
FIGURE = re.compile(r": (\S+) \([^:]+: (\S+)\)$", re.MULTILINE)


def one_program():
    """All drivers in one file, so that the library is compiled once. Its argument names the driver to run."""
    includes, bodies, calls = set(), [], []
    for driver in DRIVERS:
        text = driver.read_text()
        includes.update(INCLUDE.findall(text))
        body = INCLUDE.sub("", text).replace("int main()", "void run()")
        bodies.append(f'namespace driver_{driver.stem} {{\n#line 1 "{driver.name}"\n{body}}}')
        calls.append(f'if (words[1] == std::string("{driver.stem}")) driver_{driver.stem}::run();')
    return "\n".join([*sorted(includes), *bodies, "int main(int, char** words) {", *calls, "}"])


class Drivers(ProjectTest):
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

    def test_each_agrees_with_theory(self):
        shutil.copytree(ROOT / "examples", self.folder / "project", ignore=shutil.ignore_patterns("build*", "out"))
        (self.folder / "project/drivers.cpp").write_text(one_program())
        self.configure(self.install())
        for driver in DRIVERS:
            self.assertRegex(self.compile_command(driver.name), "-O3 .*-march=native")

        self.configure("-DCMAKE_CXX_FLAGS_RELEASE=-O1 -Wall -Wextra -Werror", "-DMENISCUS_FMT=fmt::fmt")
        self.call("cmake", "--build", "build", "--target", "drivers")
        for driver in DRIVERS:
            with self.subTest(driver.name):
                done = self.call("build/drivers", driver.stem)
                self.assertEqual(done.stderr, "")
                figures = FIGURE.findall(done.stdout)
                self.assertTrue(figures, done.stdout)
                for measured, theory in figures:
                    self.assert_close(float(measured), float(theory), 0.05)
