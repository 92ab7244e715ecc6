"""Runs the examples, and keeps each result until the command or the code changes."""

import csv
import functools
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import threading
from collections import defaultdict
from pathlib import Path

from . import Refused, Run, RunFailed
from .openings import opening_of

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("MENISCUS_BUILD_DIR", ROOT / "build")) / "validation"
REFUSED, DIVERGED = 2, 3

#: One for each command, since cases that run side by side may share a run; and one for the build folder.
LOCKS: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


@functools.cache
def fingerprint():
    """A hash of all that a result can depend on."""
    digest = hashlib.sha256()
    for path in sorted([*ROOT.glob("include/**/*"), *ROOT.glob("apps/**/*")]):
        if path.suffix in (".hpp", ".cpp", ".toml"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def read_series(path):
    if not path.exists():
        return {}
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name] or "nan") for row in rows] for name in (rows[0] if rows else ())}


@functools.cache
def program(name: str) -> Path:
    with LOCKS["the build"]:
        if subprocess.run([ROOT / "run", name, "--help"], stdout=subprocess.DEVNULL, check=False).returncode != 0:
            raise RunFailed(f"./run {name} cannot be built")
    return CACHE.parent / "examples" / name


def launch(command, folder):
    name, *options = shlex.split(command)
    words = [program(name), *options, "--out", folder]
    return subprocess.run(words, cwd=ROOT, stdout=subprocess.DEVNULL, check=False).returncode


def run_example(command, keep_stale=False):
    """The `Run` of `./run COMMAND`. A run that was interrupted has no stamp, and starts again."""
    with LOCKS[command]:
        return run_alone(command, keep_stale)


def run_alone(command, keep_stale):
    tag = hashlib.sha256(command.encode()).hexdigest()[:8]
    folder = CACHE / (re.sub(r"[^\w.]+", "-", command)[:80] + "-" + tag)
    stamp = folder / "stamp.json"
    if not stamp.exists() or not (keep_stale or json.loads(stamp.read_text())["code"] == fingerprint()):
        shutil.rmtree(folder, ignore_errors=True)
        print(f"  ./run {command}", flush=True)
        code, opening = fingerprint(), opening_of(command, launch)
        status = launch(command, folder)
        if status not in (0, DIVERGED):
            raise (Refused if status == REFUSED else RunFailed)(f"./run {command} ended with status {status}")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "stamp.new").write_text(json.dumps({"code": code, "status": status, "opening": opening}))
        (folder / "stamp.new").replace(stamp)

    noted = json.loads(stamp.read_text())
    diverged = noted["status"] == DIVERGED
    results = {} if diverged else json.loads((folder / "results.json").read_text())
    known = {key: results[key] for key in ("parameters", "steps", "mlups", "measured", "expected") if key in results}
    return Run(**known, series=read_series(folder / "series.csv"), diverged=diverged, folder=folder, opening=noted["opening"])
