"""Timing, and the one way in which a figure is held against its target."""

import math
import time
from collections.abc import Callable, Sequence
from statistics import median

missed: list[str] = []


def judge(what: str, value: float, unit: str, limit: float, aim: float | None = None) -> None:
    met = value <= limit
    verdict = f"target ≤ {limit:g}{unit}: {'met' if met else 'MISSED'}"
    if aim is not None:
        verdict += f"; aim ≤ {aim:g}{unit}: {'met' if value <= aim else 'missed'}"
    print(f" * {what}: {value:.3g}{unit} ({verdict})", flush=True)
    if not met:
        missed.append(what)


def detail(text: str) -> None:
    print(f"   {text}", flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.{2 if seconds < 0.01 else 0}f} ms"


def percentile_95(values: Sequence[float]) -> float:
    return sorted(values)[math.ceil(0.95 * len(values)) - 1]


def side_by_side(tasks: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """The median CPU time of each task. They take turns, so that a noisy moment hits them alike."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats + 1):
        for task, taken in zip(tasks, times, strict=True):
            began = time.process_time()
            task()
            taken.append(time.process_time() - began)
    return [median(taken[1:]) for taken in times]
