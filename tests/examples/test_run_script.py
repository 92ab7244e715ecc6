"""./run, in a stand-in for the project."""

import shutil
import subprocess

from programs import ROOT, ExampleTest

PROJECT = """
cmake_minimum_required(VERSION 3.21)
project(stand_in NONE)
if(EXISTS ${CMAKE_SOURCE_DIR}/pybind11)
  add_custom_target(python_package)
endif()
"""


class RunScript(ExampleTest):
    def test_it_looks_again_for_packages_that_have_come_since(self):
        (self.folder / "cmake").mkdir()
        for name in "run", "CMakePresets.json", "cmake/packages.sh":
            shutil.copy(ROOT / name, self.folder / name)
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        command = ["env", "-u", "MENISCUS_PRESET", self.folder / "run", "python", "-c", "print(1)"]
        self.assertEqual(subprocess.run(command, capture_output=True, text=True).stdout, "")
        (self.folder / "pybind11").touch()
        self.assertEqual(subprocess.run(command, capture_output=True, text=True).stdout, "1\n")
