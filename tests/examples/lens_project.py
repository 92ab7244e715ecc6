"""The README's program as a project, with the manual's recipe for meniscus::runtime."""

import re

from programs import ROOT
from projects import ProjectTest

PROGRAM = re.findall(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[0]
RECIPES = re.findall(r"```cmake\n(.*?)```", (ROOT / "docs/getting-started.md").read_text(), re.DOTALL)
# Without optimisation the build is short, and no function is inlined, so the symbols show what is where.
UNOPTIMISED = "-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_CXX_FLAGS_DEBUG=-O0"


class LensProject(ProjectTest):
    def write(self, program, more_cmake=""):
        (recipe,) = [text for text in RECIPES if "meniscus::runtime" in text]
        (self.folder / "project").mkdir(exist_ok=True)
        (self.folder / "project/CMakeLists.txt").write_text(recipe + more_cmake)
        (self.folder / "project/lens.cpp").write_text(program)

    def build(self):
        """Gives the names of the objects that were compiled."""
        return re.findall(r"Building CXX object \S*/(\S+)", self.call("cmake", "--build", "build").stdout)

    def assert_compiled_elsewhere(self):
        whole = self.call("nm", "--defined-only", "build/lens").stdout
        own = self.call("nm", "--defined-only", "build/CMakeFiles/lens.dir/lens.cpp.o").stdout
        for name in "run_row", "fused_executor", "poisson_solver", "vti_writer":
            with self.subTest(name):
                self.assertTrue(name in whole)
                self.assertFalse(name in own)
