"""From the name of a model to its compiled kernel. The apps read the same files, and compile in the same way."""

import contextlib
import hashlib
import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _core
from ._errors import InputError

PACKAGE = Path(__file__).parent
COLLISIONS = ("bgk", "trt", "mrt", "regularised", "entropic")


def model_names() -> list[str]:
    """The names that `Simulation` and `Model` take; they are those of `--model`."""
    return sorted(file.stem for file in (PACKAGE / "models").glob("*.toml"))


def one_of(what: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"there is no {what} {value!r} here; choose from: {', '.join(choices) or 'none'}")
    return value


@dataclass(frozen=True)
class Model:
    """A model with other policies than its own, or with further equations.

    `policies` are the values of `--policy`. `extras` are types in the C++ namespace `meniscus::extras`, such as
    `scalar("temperature", "tension")` gives. A composition that does not come with the package is compiled when it
    is first used, and kept in the user's cache.
    """

    name: str
    lattice: str | None = None
    precision: str = "double"
    collision: str | None = None
    as_published: bool = False
    policies: Sequence[str] = ()
    extras: Sequence[str] = ()

    def _variant(self, dimensions: int, phases: int, axisymmetric: bool) -> Any:
        """This choice, checked, in the names of C++."""
        file = PACKAGE / "models" / f"{one_of('model', self.name, model_names())}.toml"
        entry = tomllib.loads(file.read_text())
        if str(phases) not in entry["phases"]:
            raise InputError(f"there are {phases} phases, but the {self.name} model takes {', '.join(entry['phases'])}")
        entry |= entry["phases"][str(phases)]
        if axisymmetric and "axisymmetric" not in entry:
            raise InputError(f"the {self.name} model has no axisymmetric form; take allen-cahn or free-energy")
        if self.as_published and "published" not in entry:
            raise InputError(f"the {self.name} model has no published scheme for {phases} phases")
        lattices = [name for name in entry["lattices"] if name.startswith(f"d{dimensions}")]
        lattice = one_of("lattice", self.lattice or lattices[0], lattices) + ("_rz" if axisymmetric else "")
        real = "double" if one_of("precision", self.precision, ("double", "single")) == "double" else "float"
        alias = entry["published" if self.as_published else "type"]
        known = entry.get("policies", {})
        policies = [known[one_of("policy", name, list(known))] for name in self.policies]
        collision = one_of("collision", self.collision, COLLISIONS) if self.collision else ""
        for extra in self.extras:
            if not re.fullmatch(r'\w(?:[\w:<>, ]|"[\w ]+")*', extra, re.ASCII):
                raise InputError(f"the extra {extra!r} is no type in meniscus::extras; see meniscus.extras")
        return _core.Variant(alias, lattice, phases, real, policies, collision, list(self.extras))


def load(model: str | Model, dimensions: int, phases: int, axisymmetric: bool = False, ranks: Any = None) -> Any:
    chosen = model if isinstance(model, Model) else Model(model)
    return _core.load_scheme(chosen._variant(dimensions, phases, axisymmetric), ranks or _core.Ranks(None))


def compile_common() -> None:
    """The build calls this for the models that come compiled."""
    load("free-energy", 2, 2)
    load("allen-cahn", 2, 2)
    load("allen-cahn", 2, 2, axisymmetric=True)
    load("allen-cahn", 3, 2)
    load("single-phase", 3, 2)


def use_users_cache() -> None:
    """An installed package compiles beside links to its kit: the headers, the sweep and the Makefile."""
    kit = PACKAGE / "kit"
    stamp = (kit / "Makefile").stat().st_mtime_ns
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    cache = Path(home, "meniscus", hashlib.sha256(f"{kit} {stamp}".encode()).hexdigest()[:16]).absolute()
    for part in kit.iterdir():
        link = cache / "compositions" / part.name if part.name == "Makefile" else cache / part.name
        with contextlib.suppress(OSError):  # It is there already, or the first compilation will say what is wrong.
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(part)
    _core.use_folders(os.fsencode(cache / "compositions"), os.fsencode(PACKAGE / "compiled"))


if (PACKAGE / "kit").exists():
    use_users_cache()
