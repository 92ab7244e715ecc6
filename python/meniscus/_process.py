"""What keeps the compiled code safe when the process forks or ends."""

import atexit
import collections
import contextlib
import os
import threading
import time
from collections.abc import Iterator

from . import _core

PATIENCE = 30  # The seconds for which the end of the process waits for other threads.


class NativeCalls:
    """Python stops a daemon thread wherever it is, and within C++ that aborts. So the end waits for such calls."""

    def __init__(self) -> None:
        self.depths: collections.Counter[int] = collections.Counter()  # of the calls of each thread
        self.closer: int | None = None

    def check(self) -> None:
        """Ends this thread if another is ending the process."""
        if self.closer not in (None, threading.get_ident()):
            raise SystemExit

    @contextlib.contextmanager
    def enter(self) -> Iterator[None]:
        self.depths[threading.get_ident()] += 1
        try:
            self.check()
            yield
        finally:
            self.depths[threading.get_ident()] -= 1

    def close(self) -> None:
        self.closer, end = threading.get_ident(), time.monotonic() + PATIENCE
        while time.monotonic() < end and any(n for own, n in list(self.depths.items()) if own != self.closer):
            time.sleep(0.005)

    def forget_other_threads(self) -> None:
        self.depths = collections.Counter({threading.get_ident(): self.depths[threading.get_ident()]})


native_calls = NativeCalls()
atexit.register(native_calls.close)
# The child of a fork has none of OpenMP's threads, and would wait for them for ever.
os.register_at_fork(before=_core.release_threads, after_in_child=native_calls.forget_other_threads)
