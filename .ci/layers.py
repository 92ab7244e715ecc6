"""Checks that the folders of include/meniscus form layers: a header includes only its own folder and lower layers."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. Folders on one line do not include each other.
LAYERS = """
    core
    lattice geometry eos
    stencil collision
    engine forcing energy
    fields
    boundary
    equation
    flow transport
    extras
    models
    setup
    simulation
    measure io
    observers rock
    testing
"""
HEIGHT = {folder: height for height, line in enumerate(LAYERS.splitlines()) for folder in line.split()}
INCLUDE = re.compile(r'^#\s*include\s*[<"](?:meniscus|\.\.)/([\w./]+)', re.MULTILINE)


def faults(library: Path) -> Iterator[str]:
    for header in sorted(library.glob("*/**/*.hpp")):
        name = header.relative_to(library)
        own, text = name.parts[0], header.read_text(encoding="utf-8")
        if own not in HEIGHT:
            yield f"{name}: the folder {own}/ has no layer; give it one in .ci/layers.py"
            continue
        for other in sorted({path.split("/")[0] for path in INCLUDE.findall(text)} - {own}):
            if other not in HEIGHT or HEIGHT[other] >= HEIGHT[own]:
                yield f"{name} includes {other}, which is not below {own}; move what both need to a lower layer"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parents[1] / "include/meniscus")) or None)
