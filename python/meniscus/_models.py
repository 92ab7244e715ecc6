"""From the name of a model to its compiled kernel. The catalogue and its cache are those of the apps."""

import contextlib
import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _core
from ._errors import InputError
from ._process import native_calls
from ._processor import PACKAGE


def model_names() -> list[str]:
    """The names that `Simulation` and `Model` take; they are those of `--model`."""
    return list(_core.model_names())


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


def load(model: str | Model, dimensions: int, phases: int, axisymmetric: bool = False, ranks: Any = None) -> Any:
    chosen = model if isinstance(model, Model) else Model(model)
    for extra in chosen.extras:  # It becomes source code, so it may hold nothing but a type.
        if not re.fullmatch(r'\w(?:[\w:<>, ]|"[\w ]+")*', extra, re.ASCII):
            raise InputError(f"the extra {extra!r} is no type in meniscus::extras; see meniscus.extras")
    with native_calls.enter():
        return _core.load_scheme(chosen, dimensions, phases, axisymmetric, ranks or _core.Ranks(None))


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
    _core.use_cache(os.fsencode(cache / "compositions"))


_core.use_models(os.fsencode(PACKAGE / "models"), os.fsencode(PACKAGE / "common_models"))
if (PACKAGE / "kit").exists():
    use_users_cache()
