"""Every subset of the controls, optimised, and ranked by cost-effectiveness."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from typing import Literal

from epitui.control.optimize import MAX_SECONDS, MAX_SWEEPS, Optimum, chosen_controls, optimize
from epitui.model.scenario import Scenario
from epitui.work import stage

Dominance = Literal["strong", "extended"]
Point = tuple[float, float]  # cases averted, and cost
_TOTAL_SECONDS = 120.0
_TIE = 1e-4  # of the largest value: closer than this, two strategies differ only by solver error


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
    dominance, icers = rank(points)
    icers.pop(0, None)
    return [
        Strategy(
            o.use, o.objective, o.cost, o.averted, icers.get(i), dominance.get(i), o.converged, o
        )
        for i, o in enumerate(optima)
    ]


def _optimum(
    scenario: Scenario, use: Sequence[str], earlier: Sequence[Optimum], sweeps: int, seconds: float
) -> Optimum:
    """More controls can never do worse, so a subset that does better exposes a local minimum."""
    found = optimize(scenario, use, max_sweeps=sweeps, max_seconds=seconds)
    subsets = [other for other in earlier if other.converged and set(other.use) < set(use)]
    rival = min(subsets, key=lambda other: other.objective, default=None)
    if rival is None or found.objective <= rival.objective + _TIE * abs(rival.objective):
        return found
    return optimize(scenario, use, max_sweeps=sweeps, max_seconds=seconds, guess=rival)


def rank(points: Mapping[int, Point]) -> tuple[dict[int, Dominance], dict[int, float]]:
    """Which strategies are dominated, and the ICER of the others, bar the least effective.

    Strongly dominated: another averts as much for no more cost. Of equals, the first stands.
    By extension: a more effective strategy has a lower ICER.
    """
    ties = [_TIE * max(map(abs, column)) for column in zip(*points.values(), strict=True)]

    def no_worse(first: int, second: int) -> bool:
        (averted, cost), (other_averted, other_cost) = points[first], points[second]
        if abs(averted - other_averted) <= ties[0] and abs(cost - other_cost) <= ties[1]:
            return first < second
        return averted >= other_averted and cost <= other_cost

    def icer(lesser: int, greater: int) -> float:
        gain = points[greater][0] - points[lesser][0]
        return (points[greater][1] - points[lesser][1]) / gain if gain else math.inf

    dominance: dict[int, Dominance] = {
        index: "strong" for index in points if any(no_worse(other, index) for other in points)
    }
    frontier: list[int] = []
    for index in sorted(points.keys() - dominance.keys(), key=points.__getitem__):
        while len(frontier) > 1 and icer(*frontier[-2:]) > icer(frontier[-1], index):
            dominance[frontier.pop()] = "extended"
        frontier.append(index)
    return dominance, {greater: icer(lesser, greater) for lesser, greater in pairwise(frontier)}
