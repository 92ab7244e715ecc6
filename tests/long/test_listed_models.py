"""meniscus_compile_models, as the manual gives it."""

import re

from lens_project import PROGRAM, RECIPES, UNOPTIMISED, LensProject


class ListedModels(LensProject):
    def test_an_edit_to_main_compiles_neither_the_library_nor_a_listed_model(self):
        (listing,) = [text for text in RECIPES if "meniscus_compile_models" in text]
        model = listing.split('"')[1]
        program = re.sub(r"simulation<.*> lens", f"simulation<{model}> lens", PROGRAM)
        self.write(program.replace("{.seconds = 0.02}", "1"), listing)
        self.configure(self.install(), *UNOPTIMISED)
        self.build()

        (self.folder / "project/lens.cpp").write_text(
            program.replace("{.seconds = 0.02}", "2").replace("measure::lens(lens)", "lens.steps_done()"))
        self.assertEqual(self.build(), ["lens.cpp.o"])
        self.assertEqual(self.call("build/lens").stdout, "2\n")
        self.assert_compiled_elsewhere()
