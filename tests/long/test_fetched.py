"""examples/downstream builds header-only with clang++ against a fetched Meniscus, and runs."""

import shutil

from programs import ROOT
from projects import ProjectTest


class Fetched(ProjectTest):
    def test_fetched(self):
        """From a repository of the files as they are now, committed or not."""
        if not shutil.which("clang++"):
            self.skipTest("clang++ is not installed")
        shutil.copytree(ROOT / "examples/downstream", self.folder / "project")
        origin = self.folder / "origin"
        for folder in ("include", "cmake", "src"):
            shutil.copytree(ROOT / folder, origin / folder)
        for file in ("CMakeLists.txt", "LICENSE"):
            shutil.copy(ROOT / file, origin)
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            self.call(*git, "-C", origin, *words)
        self.configure("-DCMAKE_CXX_COMPILER=clang++", f"-DMENISCUS_GIT_URL={origin}", "-DCMAKE_CXX_FLAGS_RELEASE=-O1",
                       "-DMENISCUS_ARCH=")
        self.assertNotIn("-march", self.compile_command("main.cpp"))
        self.call("cmake", "--build", "build")
        # The program's last line gives the momentum of the fluid, and the impulse of the force that it applied.
        momentum, impulse = (float(word) for word in self.call("build/downstream").stdout.split()[-3::2])
        self.assertGreater(impulse, 0)
        self.assert_close(momentum, impulse, 0.01)
