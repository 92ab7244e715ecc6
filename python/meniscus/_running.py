"""The observers of a run, and its line of progress."""

import operator
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from ._errors import InputError


class Stepped(Protocol):
    """What a run needs to know of a simulation."""

    @property
    def steps_done(self) -> int: ...


@dataclass(frozen=True)
class Every:
    """Calls `action(flow)` at the first and the last step of a run, and at each multiple of `interval` between.

    If the action returns False, the run ends.
    """

    interval: int
    action: Callable[[Any], object]

    def __post_init__(self) -> None:
        if not 1 <= operator.index(self.interval) < 2**61:
            raise InputError(f"the interval is {self.interval}; it must be 1 or more steps")
        if not callable(self.action):
            raise TypeError(f"the action {self.action!r} cannot be called")


def show(flow: Stepped, observers: Sequence[Every], seen: dict[int, int], is_first: bool, is_last: bool) -> bool:
    """Calls those that are due, unless `seen` has them at this step. Tells whether the run goes on."""
    step, goes_on = flow.steps_done, True
    for place, observer in enumerate(observers):
        if seen.get(place) != step and (is_first or is_last or step % observer.interval == 0):
            seen[place] = step
            answer = observer.action(flow)
            # NumPy's False is no `bool`, and an action such as `list.append` gives None.
            goes_on &= not (type(answer).__name__ in ("bool", "bool_") and not answer)
    if not goes_on and not is_last:
        show(flow, observers, seen, is_first, is_last=True)
    return goes_on


class Progress:
    """One line on standard error that rewrites itself. It starts after two seconds."""

    def __init__(self, wanted: bool | None, first: int, steps: int | None, cells: int) -> None:
        in_notebook = "ipykernel" in sys.modules
        self.wanted = (in_notebook or (sys.stderr is not None and sys.stderr.isatty())) if wanted is None else wanted
        self.first, self.steps, self.cells = first, steps, cells
        self.began = time.monotonic()
        self.due, self.width = self.began + 2, 0

    def update(self, step: int) -> None:
        now, done = time.monotonic(), step - self.first
        if not self.wanted or now < self.due or done == 0:
            return
        seconds = now - self.began
        line = f"step {step}, {self.cells * done / seconds / 1e6:.1f} MLUPS"
        if self.steps:
            line += f", {done / self.steps:.0%}, {seconds * (self.steps - done) / done:.0f} s left"
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.due, self.width = now + 0.5, len(line)

    def close(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)
