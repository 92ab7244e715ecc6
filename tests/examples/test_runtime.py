"""The manual's recipe for meniscus::runtime builds the README's program against the installed package."""

import re

from programs import ROOT
from projects import ProjectTest


class Runtime(ProjectTest):
    def test_an_edit_to_main_compiles_neither_the_library_nor_the_model(self) -> None:
        recipes = re.findall(r"```cmake\n(.*?)```", (ROOT / "docs/getting-started.md").read_text(), re.DOTALL)
        (recipe,) = [text for text in recipes if "meniscus::runtime" in text]
        program = re.findall(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[0]
        self.assertIn("20'000", program)
        source = self.folder / "project/lens.cpp"
        source.parent.mkdir()
        source.with_name("CMakeLists.txt").write_text(recipe)
        source.write_text(program.replace("20'000", "1"))
        # Without optimisation the build is short, and no function is inlined, so the symbols show what is where.
        self.configure(self.install(), "-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_CXX_FLAGS_DEBUG=-O0")
        self.call("cmake", "--build", "build", "--parallel", "1")

        source.write_text(program.replace("20'000", "2").replace("measure::lens(lens)", "lens.steps_done()"))
        log = self.call("cmake", "--build", "build").stdout
        self.assertEqual(re.findall(r"Building CXX object \S*/(\S+)", log), ["lens.cpp.o"])
        self.assertEqual(self.call("build/lens").stdout, "2\n")
        self.assertTrue((self.folder / "out/fields_00000002.vti").exists())

        whole = self.call("nm", "--defined-only", "build/lens").stdout
        own = self.call("nm", "--defined-only", "build/CMakeFiles/lens.dir/lens.cpp.o").stdout
        for name in "run_row", "fused_executor", "poisson_solver", "write_vti":
            with self.subTest(name):
                self.assertTrue(name in whole)
                self.assertFalse(name in own)
