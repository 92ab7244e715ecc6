"""examples/downstream builds and runs outside the checkout: installed with g++, and fetched with clang++."""

import shutil
import subprocess

from programs import BUILD, ROOT, ExampleTest


class Downstream(ExampleTest):
    def call(self, *words, cwd=None):
        done = subprocess.run(words, cwd=cwd or self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout[:4000] + done.stderr[-4000:])
        return done.stdout

    def build_and_run(self, compiler, source):
        if not shutil.which(compiler):
            self.skipTest(f"{compiler} is not installed")
        shutil.copytree(ROOT / "examples/downstream", self.folder / "project")
        self.call("cmake", "-S", "project", "-B", "build", "-G", "Ninja", f"-DCMAKE_CXX_COMPILER={compiler}", source,
                  "-DCMAKE_CXX_FLAGS_RELEASE=-O1", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.assertNotIn("-march", (self.folder / "build/compile_commands.json").read_text())
        self.call("cmake", "--build", "build")
        # The program's last line gives the momentum of the fluid, and the impulse of the force that it applied.
        momentum, impulse = (float(word) for word in self.call("build/downstream").split()[-3::2])
        self.assertGreater(impulse, 0)
        self.assert_close(momentum, impulse, 0.01)

    def test_installed(self):
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        self.build_and_run("g++", f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}")

    def test_fetched(self):
        """From a repository of the files as they are now, committed or not."""
        origin = self.folder / "origin"
        for folder in ("include", "cmake"):
            shutil.copytree(ROOT / folder, origin / folder)
        for file in ("CMakeLists.txt", "LICENSE"):
            shutil.copy(ROOT / file, origin)
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            self.call(*git, *words, cwd=origin)
        self.build_and_run("clang++", f"-DMENISCUS_GIT_URL={origin}")
