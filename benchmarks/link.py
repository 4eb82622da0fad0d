"""Bytes per edit at 80×24, and ssh through a link of 256 kbit/s with a round trip of 200 ms."""

import shlex
from itertools import islice
from pathlib import Path
from statistics import median

from benchmarks.driving import await_model, edit, env, hold, keys_to_liveliest, nudges, on_model
from benchmarks.figures import detail, judge, missed, ms
from epitui.model.draft import builtin_ids
from tests.lab.relay import slow_link
from tests.lab.sshd import MISSING, sshd
from tests.lab.terminal import EPITUI

ROUND_TRIP, BITS_PER_SECOND = 0.2, 256_000
_QUIET = 0.6


def main(quick: bool = False) -> None:
    sizes, edits = {}, 4 if quick else 8
    for name in ["sir", "zika"] if quick else builtin_ids():
        with on_model(name, (80, 24)) as terminal:
            sizes[name] = [edit(terminal, key)[1] for key in islice(nudges(), edits)]
        detail(f"{name:23} median {median(sizes[name]):.0f} bytes, most {max(sizes[name])}")
    heaviest = max(sizes, key=lambda name: max(sizes[name]))
    judge("the most sent for one edit", max(sizes[heaviest]) / 1000, " kB", 8)
    if MISSING:
        detail(MISSING)
        missed.append("the slow link was not measured")
    else:
        _through_the_link(heaviest, edits)


def _through_the_link(name: str, edits: int) -> None:
    with (
        sshd(Path(env()["HOME"]), kiosk=False) as server,
        slow_link(server.port, ROUND_TRIP, BITS_PER_SECOND) as port,
        server.connect(shlex.join([*EPITUI, "open", name]), port=port) as terminal,
    ):
        await_model(terminal)
        terminal.send(keys_to_liveliest(name))
        terminal.settle(2 * _QUIET)
        single = median(edit(terminal, key, _QUIET)[0] for key in islice(nudges(), edits))
        lag = hold(terminal, 3, _QUIET)
    detail(f"{name}: an edit settles in {ms(single)}; {ms(lag)} after a key held for 3 s")
    # The round trip, 8 kB at this speed and 50 ms of work add up to two and a half round trips.
    judge("an edit through the link, against its round trip", single / ROUND_TRIP, "×", 2.5)
    judge("the lag after a held key, against one edit", lag / single, "×", 3, 2)
