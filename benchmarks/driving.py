"""Using the real app in a pseudo-terminal, as several benchmarks do."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle

from benchmarks.curves import liveliest
from tests.lab.terminal import CURVE, CURVE_BYTES, DOWN, EPITUI, LEFT, RIGHT, Terminal, environment

QUIET = 0.2  # seconds of silence after which a screen counts as settled; slower work says so sooner


def env() -> dict[str, str]:
    return environment(os.environ["EPITUI_HOME"], OPENBLAS_NUM_THREADS="1")


def nudges() -> Iterator[str]:
    """Arrow keys that wander near the starting value."""
    return cycle([RIGHT] * 4 + [LEFT] * 4)


def await_model(terminal: Terminal) -> None:
    """Until the curves and the analysis are on screen."""
    terminal.wait_for(CURVE)
    terminal.wait_for("R₀")


@contextmanager
def on_model(name: str, size: tuple[int, int]) -> Iterator[Terminal]:
    """With the form on the parameter that moves the curves most, which is the dearest to draw."""
    with Terminal([*EPITUI, "open", name], env(), size) as terminal:
        await_model(terminal)
        terminal.settle(0.5)
        terminal.send(keys_to_liveliest(name))
        terminal.settle(QUIET)
        yield terminal


def keys_to_liveliest(name: str) -> str:

    return DOWN * liveliest(name)[0]


def edit(terminal: Terminal, keys: str, quiet: float = QUIET) -> tuple[float, int]:
    """The seconds to the last byte that the keys cause, and how many bytes there are."""
    sent = terminal.send(keys)
    terminal.arrival(CURVE_BYTES, sent)
    terminal.settle(quiet)
    return outcome(terminal.since(sent), sent)


def outcome(chunks: list[tuple[float, bytes]], sent: float) -> tuple[float, int]:
    """Raises LookupError if no curve was redrawn."""
    received = b"".join(data for _, data in chunks)
    if not re.search(CURVE_BYTES, received):
        raise LookupError("the chart did not change")
    return chunks[-1][0] - sent, len(received)


def hold(terminal: Terminal, seconds: float, quiet: float = QUIET) -> float:
    """Hold an arrow key, at a keyboard's 30 a second. Returns the lag after its release."""
    began, count = time.perf_counter(), int(30 * seconds)
    for index in range(count):
        while (wait := began + index / 30 - time.perf_counter()) > 0:
            terminal.read(wait)
        # There and back, so that the value never comes to rest at the end of its range.
        released = terminal.send(RIGHT if index // 10 % 2 == 0 else LEFT)
    terminal.settle(quiet)
    return terminal.chunks[-1][0] - released
