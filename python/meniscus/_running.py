"""The observers of a run, and its line of progress."""

import math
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
    @property
    def time(self) -> float: ...
    @property
    def time_step(self) -> float: ...


@dataclass(frozen=True)
class Every:
    """Calls `action(flow)` at the first and the last step of a run, and at each multiple of `interval` between.

    The interval is in steps, or for a simulation in SI in seconds. If the action returns False, the run ends.
    Logs and tracers forget a call that is at no multiple once they are called again, so a run may be cut anywhere.
    """

    interval: float
    action: Callable[[Any], object]

    def __post_init__(self) -> None:
        if not 0 < self.interval < 2**61:
            raise InputError(f"the interval is {self.interval}; it must be positive")
        if not callable(self.action):
            raise TypeError(f"the action {self.action!r} cannot be called")

    def next_after(self, time: float) -> float:
        """The next multiple of the interval."""
        return (math.floor(time / self.interval) + 1) * self.interval


def whole_steps(count: float) -> int:
    """Such as 1e4."""
    if isinstance(count, float) and not count.is_integer():
        raise InputError(f"the number of steps is {count}; give a whole number, or in SI the time as seconds={count}")
    return int(count) if isinstance(count, float) else count


class Audience:
    """The observers of one run, and when each is due."""

    def __init__(self, observers: Sequence[Every]) -> None:
        if not all(isinstance(observer, Every) for observer in observers):
            raise TypeError("an observer must be Every(interval, action)")
        self.observers = observers
        self.due: list[float] = []
        self.seen: list[int | None] = [None] * len(observers)

    def show(self, flow: Stepped, native: Any, is_last: bool) -> bool:
        """Calls those that are due, unless they have seen this step. Tells whether the run goes on."""
        step, goes_on = flow.steps_done, True
        reach = flow.time + flow.time_step / 2  # This step is the nearest to all times up to here.
        self.due = self.due or [observer.next_after(native.time_covered()) for observer in self.observers]
        for place, observer in enumerate(self.observers):
            if self.seen[place] != step and (is_last or self.seen[place] is None or self.due[place] <= reach):
                native.set_passing(self.due[place] > reach)
                self.seen[place], self.due[place] = step, observer.next_after(reach)
                answer = observer.action(flow)
                # NumPy's False is no `bool`, and an action such as `list.append` gives None.
                goes_on &= not (type(answer).__name__ in ("bool", "bool_") and not answer)
        if not goes_on and not is_last:
            self.show(flow, native, is_last=True)
        return goes_on


class Progress:
    """One line on standard error that rewrites itself. It starts after two seconds."""

    def __init__(self, wanted: bool | None, first: int, cells: int) -> None:
        in_notebook = "ipykernel" in sys.modules
        self.wanted = (in_notebook or (sys.stderr is not None and sys.stderr.isatty())) if wanted is None else wanted
        self.first, self.cells = first, cells
        self.began = time.monotonic()
        self.due, self.width = self.began + 2, 0

    def update(self, step: int, last: int | None) -> None:
        now, done = time.monotonic(), step - self.first
        if not self.wanted or now < self.due or done == 0:
            return
        seconds = now - self.began
        line = f"step {step}, {self.cells * done / seconds / 1e6:.1f} MLUPS"
        if last:
            line += f", {done / (last - self.first):.0%}, {seconds * (last - step) / done:.0f} s left"
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.due, self.width = now + 0.5, len(line)

    def close(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)
