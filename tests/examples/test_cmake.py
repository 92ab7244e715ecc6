"""Meniscus as a part of other people's CMake projects."""

import os
import re

from programs import ROOT
from projects import ProjectTest

SUBPROJECT = f'add_subdirectory("{ROOT}" meniscus)'
# A project's own fmt, under the names that fmt's sources give their targets.
OWN_FMT = """add_library(fmt STATIC main.cpp)
add_library(fmt::fmt ALIAS fmt)
target_compile_definitions(fmt PUBLIC PARENTS_FMT)
"""
WITH_HDF5 = """#include <hdf5.h>
int main() { return H5open(); }
"""


class Projects(ProjectTest):
    def write(self, lines, links="meniscus::meniscus", program="int main() {}\n"):
        (self.folder / "project").mkdir(exist_ok=True)
        (self.folder / "project/main.cpp").write_text(program)
        (self.folder / "project/user.cpp").write_text(program)
        (self.folder / "project/CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.21)\nproject(parent LANGUAGES CXX)\n"
            f"{lines}\nadd_executable(user user.cpp)\ntarget_link_libraries(user PRIVATE {links})\n")

    def build_and_run(self):
        self.call("cmake", "--build", "build")
        self.call("build/user")

    def test_the_recipe_of_the_manual_gives_the_tuned_kernel(self):
        recipe = re.search(r"```cmake\n(.*?)```", (ROOT / "docs/getting-started.md").read_text(), re.DOTALL)[1]
        (self.folder / "project").mkdir()
        (self.folder / "project/CMakeLists.txt").write_text(recipe)
        (self.folder / "project/lens.cpp").touch()
        self.configure(self.install())
        self.assertRegex(self.compile_command("lens.cpp"), "-O3 .*-march=native")
        self.assertIn("-DFMT_HEADER_ONLY", self.compile_command("lens.cpp"))
        self.configure("-DCMAKE_BUILD_TYPE=Debug")
        self.assertNotIn("-O3", self.compile_command("lens.cpp"))

    def test_hdf5_is_found_where_configuration_files_are_preferred(self):
        # HDF5's own configuration file defines no HDF5::HDF5, and Debian does not ship it.
        (self.folder / "hdf5").mkdir()
        (self.folder / "hdf5/hdf5-config.cmake").write_text("add_library(hdf5-shared INTERFACE IMPORTED)\n")
        self.write("find_package(meniscus REQUIRED COMPONENTS hdf5)", "meniscus::hdf5", WITH_HDF5)
        self.configure(self.install(), "-DCMAKE_FIND_PACKAGE_PREFER_CONFIG=ON", f"-DHDF5_DIR={self.folder / 'hdf5'}",
                       "-DHDF5_NO_FIND_PACKAGE_CONFIG_FILE=ON")
        self.build_and_run()

    def test_an_unknown_component_is_an_error_only_if_it_is_required(self):
        self.write("find_package(meniscus REQUIRED OPTIONAL_COMPONENTS cuda)\n"
                   "find_package(meniscus REQUIRED OPTIONAL_COMPONENTS zlib)\n"
                   "message(STATUS found=${meniscus_cuda_FOUND},${meniscus_zlib_FOUND})")
        self.assertIn("found=FALSE,TRUE", self.configure(self.install()).stdout)
        self.write("find_package(meniscus REQUIRED COMPONENTS cuda)")
        self.assertIn('no component "cuda"', self.configure(succeeds=False).stderr)

    def test_a_subproject_needs_no_c_compiler_and_installs_only_on_request(self):
        self.write(SUBPROJECT, "meniscus::hdf5", WITH_HDF5)
        self.configure(env={**os.environ, "CC": "false"})
        self.build_and_run()
        self.call("cmake", "--install", "build", "--prefix", "prefix")
        self.assertFalse((self.folder / "prefix").exists())
        self.configure("-DMENISCUS_INSTALL=ON")
        self.call("cmake", "--install", "build", "--prefix", "prefix")
        self.assertTrue((self.folder / "prefix/include/meniscus/meniscus.hpp").exists())

    def test_the_parents_own_fmt_is_used(self):
        installed = self.install()
        for lines in SUBPROJECT, "find_package(meniscus REQUIRED)":
            with self.subTest(lines):
                self.write(OWN_FMT + lines)
                self.configure(installed, "-DMENISCUS_COMPONENTS=")
                self.assertIn("-DPARENTS_FMT", self.compile_command("user.cpp"))
                self.assertNotIn("FMT_HEADER_ONLY", self.compile_command("user.cpp"))


class Cores(ProjectTest):
    def test_scripts_count_the_cores_that_they_may_use(self):
        cores = os.sched_getaffinity(0)
        for allowed in cores, {min(cores)}:
            done = self.call("taskset", "-c", ",".join(map(str, allowed)), "bash", "-c", 'source "$0" && usable_cores',
                             ROOT / "cmake/packages.sh", env={**os.environ, "OMP_NUM_THREADS": "77"})
            self.assertEqual(int(done.stdout), len(allowed))
