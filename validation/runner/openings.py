"""The opening of a run is what its app measures after a few hundred steps. If that has changed, so have its results."""

import json
import math
import shlex
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

Opening = dict[str, float | None]
#: Runs a command into a folder, and gives its exit status.
Launch = Callable[[str, Path], int]

STEPS = 300
#: The options that set the length of a run; each takes one value.
LENGTHS = ("--steps", "--time", "--strain", "--rest")


def shortened(command: str) -> str:
    words = shlex.split(command)
    kept = [word for before, word in zip(["", *words], words, strict=False) if not {before, word} & set(LENGTHS)]
    return shlex.join([*kept, "--steps", str(STEPS), *(["--rest", "100"] if words[0] == "drop_collision" else [])])


def opening_of(command: str, launch: Launch) -> Opening:
    with TemporaryDirectory() as folder:
        if status := launch(shortened(command), Path(folder)):
            return {"status": status}
        measured = json.loads((Path(folder) / "results.json").read_text())["measured"]
    return {name: value and float(f"{value:.8g}") for name, value in measured.items() if name != "mass_drift"}


def agree(command: str, stored: Opening, now: Opening) -> bool:
    """Within what another compiler or processor changes. An app may have come to measure more."""
    tolerance, floor = (1e-3, 1e-6) if "--precision single" in command else (1e-5, 1e-12)

    def is_near(a: float | None, b: float | None) -> bool:
        return a is b if a is None or b is None else math.isclose(a, b, rel_tol=tolerance, abs_tol=floor)

    return all(name in now and is_near(value, now[name]) for name, value in stored.items())
