"""A class on the shared account through sshd, each editing every two seconds, beside one alone.

Then all answer a lesson's question at the same moment, the connections are cut, and the answers
are looked for on disk. The ssh clients share the two cores.
"""

import random
import select
import time
from contextlib import ExitStack, suppress
from itertools import islice, pairwise
from pathlib import Path
from statistics import median

from benchmarks.driving import await_model, env, keys_to_liveliest, nudges, outcome
from benchmarks.figures import detail, judge, missed, ms, percentile_95
from epitui.errors import InputError
from epitui.model.draft import builtin_ids
from tests.lab.learner import give_name, keys_to_question, saved_step
from tests.lab.sshd import MISSING, Server, sshd
from tests.lab.terminal import DOWN, ENTER, UP, Terminal

PERIOD = 2.0
MODEL = "pertussis"
_ROW = builtin_ids().index(MODEL)
_TOGETHER = 4  # learners who connect at the same moment


def _seat(server: Server, names: list[str], stack: ExitStack) -> list[Terminal]:
    """Connect everyone and bring them to the model's screen."""
    seated = []
    for first in range(0, len(names), _TOGETHER):
        group = {n: stack.enter_context(server.connect()) for n in names[first : first + _TOGETHER]}
        for name, terminal in group.items():
            give_name(terminal, name)
            terminal.send(DOWN * _ROW + ENTER + keys_to_liveliest(MODEL))
        for terminal in group.values():
            await_model(terminal)
        seated += group.values()
    return seated


def _listen(terminals: list[Terminal], until: float) -> None:
    while (wait := until - time.perf_counter()) > 0:
        for terminal in select.select([t for t in terminals if t.open], [], [], wait)[0]:
            terminal.read()


def _edit_together(terminals: list[Terminal], rounds: int) -> tuple[list[float], int]:
    """The time of each edit, and how many got no new chart before the next was due."""
    _listen(terminals, time.perf_counter() + 1.5)
    chance, began = random.Random(1), time.perf_counter()
    phases = sorted((chance.uniform(0, PERIOD), index) for index in range(len(terminals)))
    sent: list[list[float]] = [[] for _ in terminals]
    for turn, key in enumerate(islice(nudges(), rounds)):
        for phase, index in phases:
            _listen(terminals, began + turn * PERIOD + phase)
            if terminals[index].open:
                sent[index].append(terminals[index].send(key))
    _listen(terminals, time.perf_counter() + PERIOD)
    times = []
    for terminal, moments in zip(terminals, sent, strict=True):
        for start, end in pairwise([*moments, time.perf_counter()]):
            with suppress(LookupError):
                times.append(outcome([c for c in terminal.since(start) if c[0] < end], start)[0])
    return times, rounds * len(terminals) - len(times)


def _answer_together(terminals: list[Terminal]) -> None:
    for index, terminal in enumerate(terminals):
        terminal.send("h" + UP * _ROW + keys_to_question() + _answer(index) + ENTER)
    for terminal in terminals:
        terminal.wait_for("Not yet")


def _answer(index: int) -> str:
    return str(5000 + index)


def _is_kept(server: Server, name: str, index: int) -> bool:
    try:
        return saved_step(server.data, name).answer == _answer(index)
    except (InputError, KeyError):
        return False


def _lesson_of(server: Server, size: int, rounds: int) -> tuple[float, int]:
    """The 95th percentile of an edit, and the number of errors and lost answers."""
    names = [f"Learner {index + 1} of {size}" for index in range(size)]
    with ExitStack() as stack:
        terminals = _seat(server, names, stack)
        times, unanswered = _edit_together(terminals, rounds)
        dropped = sum(not terminal.open for terminal in terminals)
        _answer_together([terminal for terminal in terminals if terminal.open])
    lost = sum(not _is_kept(server, name, index) for index, name in enumerate(names))
    errors = unanswered + dropped + len(list(server.data.rglob("crash.log")))
    detail(
        f"{size:2} at once: {len(times)} edits, median {ms(median(times))}, 95th percentile "
        f"{ms(percentile_95(times))}; {errors} errors, {lost} lost answers"
    )
    return percentile_95(times), errors + lost


def main(quick: bool = False) -> None:
    if MISSING:
        detail(MISSING)
        missed.append("the classroom was not measured")
        return
    required, aimed = (3, 5) if quick else (30, 60)
    with sshd(Path(env()["HOME"]), kiosk=True) as server:
        alone, _ = _lesson_of(server, 1, 2 if quick else 20)
        slow, faults = _lesson_of(server, required, 2 if quick else 12)
        judge(f"{required} learners, 95th percentile against one alone", slow / alone, "×", 4)
        judge("errors and lost answers", faults, "", 0)
        slow, faults = _lesson_of(server, aimed, 2 if quick else 8)
    verdict = "met" if slow / alone <= 4 and not faults else "missed"
    detail(f"{aimed} learners: {slow / alone:.3g}× (aim ≤ 4× with no errors: {verdict})")
