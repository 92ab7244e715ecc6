"""Refuses a processor that lacks the instructions of the compiled module, before that is loaded."""

import importlib.util
from pathlib import Path


def compiled_folder() -> Path:
    """Where the compiled module and the models lie. After an editable install, the scripts are elsewhere."""
    spec = importlib.util.find_spec("meniscus._core")
    if spec is None or spec.origin is None:
        raise ImportError("meniscus has not been built; run the script with ./run python, or pip install the package")
    return Path(spec.origin).parent


PACKAGE, PROCESSORS = compiled_folder(), Path("/proc/cpuinfo")
if PROCESSORS.exists():
    missing = set((PACKAGE / "instructions.txt").read_text().split()) - set(PROCESSORS.read_text().split())
    if missing:
        raise ImportError(
            f"meniscus was built for a processor with {', '.join(sorted(missing))}, which this one lacks; "
            "build it here, or with a lower MENISCUS_ARCH"
        )
