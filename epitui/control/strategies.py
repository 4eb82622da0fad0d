"""Every subset of the controls, optimised, and ranked by cost-effectiveness."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from typing import Literal

from epitui.control.grid import ACCURACY
from epitui.control.optimize import MAX_SECONDS, MAX_SWEEPS, Optimum, chosen_controls, optimize
from epitui.control.totals import same_count
from epitui.model.scenario import Scenario
from epitui.work import stage

Dominance = Literal["strong", "extended"]
Point = tuple[float, float]  # cases averted, and cost
_TOTAL_SECONDS = 120.0
_SAME_COST = 1e-6


@dataclass(frozen=True)
class Strategy:
    """A strategy that has not converged, or has no `averted`, takes no part in the ranking."""

    use: tuple[str, ...]
    objective: float
    cost: float
    averted: float | None
    icer: float | None
    dominance: Dominance | None
    converged: bool
    optimum: Optimum = field(repr=False)

    @property
    def dominated(self) -> bool:
        return self.dominance is not None


def strategies(scenario: Scenario, *, max_sweeps: int = MAX_SWEEPS) -> list[Strategy]:
    """From doing nothing to using every control that is not held."""
    names = chosen_controls(scenario, None)
    subsets = [use for size in range(len(names) + 1) for use in combinations(names, size)]
    deadline = time.thread_time() + _TOTAL_SECONDS
    optima: list[Optimum] = []
    for index, use in enumerate(subsets):
        seconds = min(MAX_SECONDS, deadline - time.thread_time())
        with stage(index / len(subsets), (index + 1) / len(subsets)):
            optima.append(_optimum(scenario, use, optima, max_sweeps, seconds))
    points = {
        index: (averted, optimum.cost)
        for index, optimum in enumerate(optima)
        if optimum.converged and (averted := optimum.averted) is not None
    }
    dominance, icers = rank(points, optima[0].totals_uncontrolled.cases or 0.0)
    icers.pop(0, None)
    return [
        Strategy(
            o.use, o.objective, o.cost, o.averted, icers.get(i), dominance.get(i), o.converged, o
        )
        for i, o in enumerate(optima)
    ]


def _optimum(
    scenario: Scenario,
    use: tuple[str, ...],
    earlier: Sequence[Optimum],
    sweeps: int,
    seconds: float,
) -> Optimum:
    """More controls can never do worse, so a subset that does better exposes a local minimum."""
    found = optimize(scenario, use, max_sweeps=sweeps, max_seconds=seconds)
    subsets = [other for other in earlier if other.converged and set(other.use) < set(use)]
    rival = min(subsets, key=lambda other: other.objective, default=None)
    if rival and found.objective > rival.objective + ACCURACY * abs(rival.objective):
        found = optimize(scenario, use, max_sweeps=sweeps, max_seconds=seconds, guess=rival)
    # With a control left idle it is the smaller strategy again, and must tie with it exactly.
    used = tuple(name for name in use if (found.controls[name] != scenario.values[name]).any())
    same = next((other for other in subsets if other.use == used), None)
    return replace(same, use=use, notes=found.notes) if same and found.converged else found


def rank(
    points: Mapping[int, Point], cases: float = 0.0
) -> tuple[dict[int, Dominance], dict[int, float]]:
    """Which strategies are dominated, and the ICER of the others, bar the least effective.

    Strongly dominated: another averts as much for no more cost. Of equals, the first stands.
    By extension: a more effective strategy has a lower ICER.
    `cases` is the count without control.
    """
    points = _levelled(points, cases)

    def no_worse(first: int, second: int) -> bool:
        if points[first] == points[second]:
            return first < second
        return points[first][0] >= points[second][0] and points[first][1] <= points[second][1]

    def icer(lesser: int, greater: int) -> float:
        return (points[greater][1] - points[lesser][1]) / (points[greater][0] - points[lesser][0])

    dominance: dict[int, Dominance] = {
        index: "strong" for index in points if any(no_worse(other, index) for other in points)
    }
    frontier: list[int] = []
    for index in sorted(points.keys() - dominance.keys(), key=points.__getitem__):
        while len(frontier) > 1 and icer(*frontier[-2:]) > icer(frontier[-1], index):
            dominance[frontier.pop()] = "extended"
        frontier.append(index)
    return dominance, {greater: icer(lesser, greater) for lesser, greater in pairwise(frontier)}


def _levelled(points: Mapping[int, Point], cases: float) -> dict[int, Point]:
    """A value that differs from an earlier one only by the solver's error is made equal to it."""
    level: dict[int, Point] = {}
    for index, (averted, cost) in sorted(points.items()):
        as_many = (a for a, _ in level.values() if same_count(cases - a, cases - averted))
        as_dear = (c for _, c in level.values() if math.isclose(c, cost, rel_tol=_SAME_COST))
        level[index] = next(as_many, averted), next(as_dear, cost)
    return level
