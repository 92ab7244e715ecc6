"""Builds drivers of examples/ as one program, outside the checkout, and compares their figures with theory."""

import re
import shutil

from programs import ROOT
from projects import ProjectTest

DRIVERS = sorted(ROOT.glob("examples/*.cpp"))
INCLUDE = re.compile(r"^#include.*", re.MULTILINE)
FIGURE = re.compile(r": (\S+) \([^:]+: (\S+)\)$", re.MULTILINE)


def one_program(drivers):
    """The drivers in one file, so that the library is compiled once. Its argument names the driver to run."""
    includes, bodies, calls = set(), [], []
    for driver in drivers:
        text = driver.read_text()
        includes.update(INCLUDE.findall(text))
        body = INCLUDE.sub("", text).replace("int main()", "void run()")
        bodies.append(f'namespace driver_{driver.stem} {{\n#line 1 "{driver.name}"\n{body}}}')
        calls.append(f'if (words[1] == std::string("{driver.stem}")) driver_{driver.stem}::run();')
    return "\n".join([*sorted(includes), *bodies, "int main(int, char** words) {", *calls, "}"])


class DriverTest(ProjectTest):
    def copy_examples(self, drivers):
        """The project is a copy of examples/, and has one more program, `drivers`."""
        shutil.copytree(ROOT / "examples", self.folder / "project", ignore=shutil.ignore_patterns("build*", "out"))
        (self.folder / "project/drivers.cpp").write_text(one_program(drivers))

    def assert_agree_with_theory(self, drivers):
        self.call("cmake", "--build", "build", "--target", "drivers")
        for driver in drivers:
            with self.subTest(driver.name):
                done = self.call("build/drivers", driver.stem)
                self.assertEqual(done.stderr, "")
                figures = FIGURE.findall(done.stdout)
                self.assertTrue(figures, done.stdout)
                for measured, theory in figures:
                    self.assert_close(float(measured), float(theory), 0.05)
