"""Runs the example programs as a user does."""

import csv
import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MENISCUS_BUILD_DIR", ROOT / "build"))


class ExampleTest(unittest.TestCase):
    """Each test runs in an empty folder, `self.folder`. Output goes to `self.out` unless --out is given."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="meniscus é ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.out = self.folder / "out"

    def start(self, command):
        name, *words = shlex.split(command)
        words += [] if "--out" in words else ["--out", self.out]
        return subprocess.run([BUILD / "examples" / name, *words], cwd=self.folder, capture_output=True, text=True)

    def results(self, command):
        """results.json of a run that must succeed."""
        done = self.start(command)
        self.assertEqual(done.returncode, 0, done.stderr)
        results = json.loads((self.out / "results.json").read_text())
        self.assertEqual(results["measured"].keys(), results["expected"].keys())
        return results

    def series(self):
        with (self.out / "series.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def assert_fails(self, command, status, *phrases):
        with self.subTest(command):
            done = self.start(command)
            self.assertEqual(done.returncode, status, done.stderr)
            for phrase in phrases:
                self.assertIn(phrase, done.stderr)

    def assert_close(self, value, target, relative):
        self.assertAlmostEqual(value, target, delta=relative * abs(target))
