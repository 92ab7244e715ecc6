"""The output folder, and the build folder of the models: no run destroys or disturbs another."""

import os
import resource
import shutil
import subprocess
import time
from pathlib import Path

from programs import BUILD, ExampleTest

DROP = "drop --size 48 40"
NO_LOCKS = '#include <cerrno>\nextern "C" int flock(int, int) { errno = ENOSYS; return -1; }\n'


def files_in(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


class OutputFolder(ExampleTest):
    def words(self, command: str) -> list[str | Path]:
        name, *options = command.split()
        return [BUILD / "examples" / name, *options, "--out", self.out]

    def limited(self, command: str, limit: int, value: int) -> subprocess.CompletedProcess:
        return subprocess.run(self.words(command), capture_output=True, text=True, check=False,
                              preexec_fn=lambda: resource.setrlimit(limit, (value, value)))

    def test_a_rerun_moves_the_earlier_run_aside(self) -> None:
        self.results(f"{DROP} --steps 40 --write-every 20")
        first = files_in(self.out)
        (self.out / "fields_notes.vti").write_text("mine")
        self.assertIn("earlier-1", self.start("drop --size 16 16 --steps 0").stdout)
        second = files_in(self.out)
        self.assertEqual(second.pop("fields_notes.vti"), b"mine")
        self.assertNotIn("fields_00000020.vti", second)
        self.results(f"{DROP} --steps 1")
        self.assertEqual(files_in(self.out / "earlier-1"), first)
        self.assertEqual(files_in(self.out / "earlier-2"), second)

    def test_overwrite_replaces_only_the_files_of_a_run(self) -> None:
        self.results(f"{DROP} --steps 40")
        (self.out / "job.log").touch()
        self.results(f"{DROP} --steps 0 --overwrite")
        self.assertEqual({path.name for path in self.out.iterdir()},
                         {"job.log", "checkpoint.h5", "fields.pvd", "fields_00000000.vti", "phases_00000000.png",
                          "results.json", "series.csv"})

    def test_a_restart_continues_its_own_run_and_no_other(self) -> None:
        self.results(f"{DROP} --steps 10")
        shutil.copy(self.out / "checkpoint.h5", self.folder / "copy.h5")
        self.results(f"{DROP} --steps 20 --restart copy.h5")
        self.results(f"{DROP} --steps 30 --restart out/checkpoint.h5")
        self.assertEqual([row["step"] for row in self.series()], ["0", "10", "20", "30"])
        self.assertFalse((self.out / "earlier-1").exists())
        longer = files_in(self.out)
        self.results(f"{DROP} --steps 12 --restart copy.h5")
        self.assertEqual(files_in(self.out / "earlier-1"), longer)

    def test_a_second_run_at_once_is_refused_and_one_after_a_kill_is_not(self) -> None:
        with subprocess.Popen(self.words(f"{DROP} --steps 1000000000"), stdout=subprocess.DEVNULL) as first:
            try:
                while not (self.out / "series.csv").exists():
                    self.assertIsNone(first.poll())
                    time.sleep(0.01)
                for option in ("", "--overwrite"):
                    self.assert_fails(f"{DROP} --steps 0 {option}", 2, "another run is writing")
                self.assertFalse((self.out / "earlier-1").exists())
            finally:
                first.kill()
        self.results(f"{DROP} --steps 0")

    def test_a_limit_on_files_or_memory_gives_a_message_and_keeps_the_earlier_run(self) -> None:
        self.results(f"{DROP} --steps 10")
        before = files_in(self.out)
        done = self.limited(f"{DROP} --steps 0 --overwrite", resource.RLIMIT_FSIZE, 20_000)
        self.assertEqual(done.returncode, 4, done.stderr)
        self.assertIn("File too large", done.stderr)
        self.assertEqual(files_in(self.out), before)
        if "sanitize" in BUILD.name:  # The address sanitizer reserves terabytes.
            return
        # Somewhere between these limits, the run has memory to start but none to write its output.
        statuses = set()
        for megabytes in range(120, 1000, 20):
            done = self.limited("drop --size 1200 1200 --steps 0", resource.RLIMIT_AS, megabytes << 20)
            statuses.add(done.returncode)
            if done.returncode == 0:
                break
            self.assertEqual(files_in(self.out), before, done.stderr)
        self.assertLessEqual({0, 2}, statuses)
        self.assertEqual(files_in(self.out / "earlier-1"), before)

    def test_a_file_system_without_locks_warns_and_models_still_take_turns(self) -> None:
        shim = self.folder / "no_locks.so"
        subprocess.run([os.environ.get("MENISCUS_CXX", "c++"), "-shared", "-fPIC", "-xc++", "-", "-o", shim],
                       input=NO_LOCKS, text=True, check=True)
        # In place of make, a script that fails if another is running.
        (self.folder / "make").write_text("#!/bin/sh\nmkdir making && sleep 1 && rmdir making || touch clash\n")
        (self.folder / "make").chmod(0o755)
        command = f"{DROP} --steps 0 --model cahn-hilliard"  # No common model, so the cache asks make for it.
        self.results(command)
        without = {**os.environ, "LD_PRELOAD": "./no_locks.so", "PATH": f"{self.folder}:{os.environ['PATH']}",
                   "ASAN_OPTIONS": "verify_asan_link_order=0"}
        runs = [subprocess.Popen([*self.words(command)[:-1], out], cwd=self.folder, env=without, text=True,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) for out in "ab"]
        for run in runs:
            errors = run.communicate()[1]
            self.assertEqual(run.returncode, 0, errors)
            self.assertIn("has no locks", errors)
        self.assertFalse((self.folder / "clash").exists())
