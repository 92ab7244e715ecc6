"""The manual's recipe for meniscus::runtime builds the README's program against the installed package."""

import re

from lens_project import PROGRAM, UNOPTIMISED, LensProject


class Runtime(LensProject):
    def test_with_a_common_model_only_main_is_compiled(self):
        self.assertIn("{.seconds = 0.02}", PROGRAM)
        self.write(PROGRAM.replace("{.seconds = 0.02}", "2").replace("measure::lens(lens)", "lens.steps_done()"))
        self.configure(self.install(), *UNOPTIMISED)
        self.assertEqual(self.build(), ["lens.cpp.o"])
        self.assertEqual(self.call("build/lens").stdout, "2\n")
        self.assertTrue((self.folder / "out/fields_00000002.vti").exists())
        self.assert_compiled_elsewhere()

    def test_a_file_that_uses_a_compiled_model_parses_none_of_the_engine(self):
        self.write("""#include <meniscus/compiled.hpp>
using namespace meniscus;
int main() {
  any_simulation flow{common_model("allen_cahn", "d2q9", 2), box{32, 32}, {{1, 1}, {0.1, 0.1}, {0.01}}};
  flow.fill(phase{1}, sphere{{16, 16}, 8});
  flow.step(10);
  fmt::print("{}", measure::drop_count(flow));
  try {
    common_model("allen_cahn", "d2q9", 7);
  } catch (const input_error& cause) {
    fmt::print(" {}", cause.what());
  }
}""")
        self.configure(self.install(), *UNOPTIMISED)
        self.build()
        self.assertRegex(self.call("build/lens").stdout, "^1 .*free_energy")
        headers = self.call("ninja", "-C", "build", "-t", "deps").stdout
        self.assertIn("meniscus/simulation/any_simulation.hpp", headers)
        self.assertEqual(re.findall(r"\S*(?:meniscus/(?:engine|flow|equation)|xsimd|boost/hana)/\S*", headers), [])

    def test_a_project_for_another_processor_compiles_its_own_runtime(self):
        self.write(PROGRAM)
        said = self.configure(self.install(), "-DCMAKE_CXX_FLAGS=-DANOTHER_ABI", "-DMENISCUS_ARCH=").stdout
        self.assertIn("compiles its own", said)
        self.assertNotIn("-march", self.compile_command("sweep_double.cpp"))
        plan = self.call("ninja", "-C", "build", "-t", "commands", "lens").stdout
        self.assertIn("runtime/simulation.cpp", plan)
        self.assertNotIn("lib/meniscus/", plan)
