"""Builds CMake projects that use Meniscus, outside the checkout."""

import json
import subprocess

from programs import BUILD, ExampleTest


class ProjectTest(ExampleTest):
    """The project is in `self.folder / "project"`, and is built in `self.folder / "build"`."""

    def call(self, *words, succeeds=True, **how):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, **how)
        self.assertEqual(done.returncode == 0, succeeds, done.stdout[-4000:] + done.stderr[-4000:])
        return done

    def install(self):
        """Installs Meniscus, and gives the option with which CMake finds it."""
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        return f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}"

    def configure(self, *options, **how):
        return self.call("cmake", "-S", "project", "-B", "build", "-G", "Ninja", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
                         *options, **how)

    def compile_command(self, source):
        entries = json.loads((self.folder / "build/compile_commands.json").read_text())
        (command,) = [entry["command"] for entry in entries if entry["file"].endswith(f"/{source}")]
        return command
