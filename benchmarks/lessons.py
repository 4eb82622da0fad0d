"""Turning a lesson's step: from the key to the settled screen, in a real terminal."""

from statistics import median

from benchmarks.driving import QUIET, env
from benchmarks.figures import detail, judge, ms, percentile_95
from epitui.learning.library import LessonSummary, builtin_lessons
from tests.lab.terminal import EPITUI, RIGHT, Terminal

SIZES = ((80, 24), (120, 40))  # the text alone, and the text beside its chart or analysis


def _turns(lesson: LessonSummary, size: tuple[int, int]) -> list[tuple[float, float]]:
    """For each step, seen for the first time: the seconds to its text, and to its last number."""
    command = [*EPITUI, "learn", lesson.id, "--lang", "en", "--learner", f"{size[0]} columns"]
    count, times = len(lesson.step_ids), []
    with Terminal(command, env(), size) as terminal:
        terminal.wait_for(f" 1/{count} ")
        terminal.settle(3)  # a learner reads the first step while the libraries load
        for number in range(2, count + 1):
            sent = terminal.send(RIGHT)
            terminal.arrival(rb"(?s).", sent)
            terminal.settle(2 * QUIET)
            terminal.wait_for(f" {number}/{count} ")
            chunks = terminal.since(sent)
            times.append((chunks[0][0] - sent, chunks[-1][0] - sent))
    return times


def main(quick: bool = False) -> None:
    for size in SIZES:
        every: list[tuple[float, float]] = []
        for lesson in builtin_lessons()[: 1 if quick else None]:
            times = _turns(lesson, size)
            text, settled = zip(*times, strict=True)
            detail(
                f"{lesson.id:18} text {ms(median(text))}; settled {ms(median(settled))}, "
                f"at worst {ms(max(settled))}"
            )
            every += times
        text, settled = zip(*every, strict=True)
        where = f"at {size[0]}×{size[1]}"
        judge(f"a step's text {where}, 95th percentile", 1000 * percentile_95(text), " ms", 100)
        judge(f"its numbers and view too {where}, median", 1000 * median(settled), " ms", 100)
