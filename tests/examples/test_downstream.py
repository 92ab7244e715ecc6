"""examples/downstream finds an installed Meniscus. tests/long/ builds and runs it against a fetched one."""

import shutil

from programs import ROOT
from projects import ProjectTest


class Downstream(ProjectTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "examples/downstream", self.folder / "project")

    def test_installed(self):
        self.configure(self.install())
        self.assertIn("prefix/include", self.compile_command("main.cpp"))
        self.assertRegex(self.compile_command("main.cpp"), "-O3 .*-march=native")
