"""Progress and cancellation for long computations, without a parameter on every function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float | None], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(Exception):
    """Raised by a watcher when nobody waits for the result any longer."""


def checkpoint(done: float | None = None) -> None:
    """Call often in long loops, with the share done if known. May raise Cancelled."""
    watcher = _watcher.get()
    if watcher is not None:
        watcher(done)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """Send every checkpoint of this thread to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Count the progress of the enclosed work as the part from `start` to `end` of the whole."""
    outer = _watcher.get()

    def scaled(done: float | None) -> None:
        if outer is not None:
            outer(None if done is None else start + done * (end - start))

    with watched(scaled):
        checkpoint(0.0)
        yield
