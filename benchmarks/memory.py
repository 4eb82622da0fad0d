"""A learner's memory after every tab has been used, and its growth over 2,000 edits."""

import random
import re
from pathlib import Path

from benchmarks.curves import liveliest
from benchmarks.driving import on_model
from benchmarks.figures import detail, judge
from epitui.ui.fields import fields_of
from epitui.ui.views.base import TABS
from tests.lab.terminal import CURVE_BYTES, ENTER, Terminal

MODEL = "zika"


def _megabytes(terminal: Terminal, field: str) -> float:
    status = Path(f"/proc/{terminal.process.pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024 / 1e6


def _edit_often(terminal: Terminal, count: int, chance: random.Random) -> None:
    """No value comes twice, so that a cache without a limit would show."""
    row, scenario, _ = liveliest(MODEL)
    usual = fields_of(scenario)[row].number(scenario)
    for index in range(count):
        value = usual * (chance.uniform(0.5, 0.7) + 0.3 * (index % 2))
        terminal.arrival(CURVE_BYTES, terminal.send(f"{value:.6e}{ENTER}"))
        terminal.settle(0.002)
        terminal.chunks.clear()
    terminal.settle()


def main(quick: bool = False) -> None:
    edits, chance = 100 if quick else 2000, random.Random(1)
    with on_model(MODEL, (80, 24)) as terminal:
        for key in [*TABS.values(), TABS["chart"]]:
            terminal.send(key)
            terminal.settle(1.5)
        _edit_often(terminal, edits // 5, chance)  # fills the undo history and bounded caches
        before = _megabytes(terminal, "VmRSS")
        _edit_often(terminal, edits, chance)
        after, peak = _megabytes(terminal, "VmRSS"), _megabytes(terminal, "VmHWM")
    detail(f"resident, shared libraries included: {before:.1f} MB, then {after:.1f} MB")
    judge("peak memory of a learner", peak, " MB", 150)
    judge(f"memory after {edits} edits, against before", after / before, "×", 1.02)
