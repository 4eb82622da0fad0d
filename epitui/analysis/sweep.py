"""The equilibria along one parameter, with extra points wherever something happens."""

from collections import deque
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from epitui.analysis.analyze import analyze
from epitui.analysis.sweep_branches import (
    Bifurcation,
    Branch,
    SweepPoint,
    branches,
    folds_and_hopfs,
    longest_link,
)
from epitui.analysis.thresholds import thresholds
from epitui.analysis.varying import Interval
from epitui.model.model import Quantity
from epitui.model.scenario import Scenario
from epitui.solver.run import Array
from epitui.work import stage

POINTS = Quantity("points", 41, 2, 5001, whole=True)
_EXTRA_POINTS = 200
_NEAR_THRESHOLD = (1e-6, 1e-4, 1e-2)  # relative distances at which to count endemic equilibria


@dataclass(frozen=True)
class Sweep:
    """`points` are those asked for. The rest does not depend on how few they are."""

    scenario: Scenario = field(repr=False)
    interval: Interval
    points: tuple[SweepPoint, ...]
    thresholds: tuple[float, ...]
    branches: tuple[Branch, ...]
    bifurcations: tuple[Bifurcation, ...]
    extent: Array  # each compartment's largest equilibrium value on an even grid


class _Survey:
    """Every point analysed so far."""

    def __init__(self, scenario: Scenario, interval: Interval) -> None:
        self.scenario, self.interval = scenario, interval
        self.known: dict[float, SweepPoint] = {}

    def at(self, value: float, done: float = 0.0) -> SweepPoint:
        if value not in self.known:
            with stage(done, done):
                found = analyze(self.scenario.with_values({self.interval.name: value}))
            failed = not (found.searched or self.scenario.model.uses_time)
            self.known[value] = SweepPoint(value, found.r0, found.equilibria, found.notes, failed)
        return self.known[value]

    def inside(self) -> list[SweepPoint]:
        low, high = self.interval.low, self.interval.high
        return [self.known[value] for value in sorted(self.known) if low <= value <= high]

    def direction(self, threshold: float) -> Bifurcation | None:
        """Backward if the endemic branch that meets R0 = 1 lies on the side where R0 < 1."""
        quantity = self.scenario.quantity(self.interval.name)
        size = abs(threshold) or self.interval.high - self.interval.low
        room = min(size, threshold - quantity.low, quantity.high - threshold)
        for distance in _NEAR_THRESHOLD:
            sides = (self.at(threshold + sign * distance * room) for sign in (-1, 1))
            below, above = sorted(sides, key=lambda point: point.r0 or 0)
            gained = len(above.endemic) - len(below.endemic)
            if abs(gained) == 1 and (below.r0 or 1) < 1 < (above.r0 or 1):
                return Bifurcation("forward" if gained > 0 else "backward", threshold, 1.0)
        return None

    def refine(self, extent: Array, crossings: list[float]) -> None:
        """Halve each step in which equilibria appear, change stability, or move far."""
        steps = deque(pairwise(self.inside()))
        limit = len(self.known) + _EXTRA_POINTS
        while steps and len(self.known) < limit:
            left, right = steps.popleft()
            if any(left.value <= value <= right.value for value in crossings) and _close(
                left.value, right.value, 3 * _NEAR_THRESHOLD[0]
            ):
                continue
            if self._worth_halving(left, right, extent):
                done = 1 - ((limit - len(self.known)) / _EXTRA_POINTS) ** 4
                middle = self.at(self.interval.between(left.value, right.value), done)
                steps += [(left, middle), (middle, right)]

    def _worth_halving(self, left: SweepPoint, right: SweepPoint, extent: Array) -> bool:
        width = self.interval.position(right.value) - self.interval.position(left.value)
        if left.signature == right.signature:
            return width > 0.004 and longest_link(left, right, extent) > 0.1
        # A rate of exactly 0 makes another model, and nothing lies between it and its neighbours.
        if 0 in (left.value, right.value) or left.failed or right.failed:
            return width > 0.004
        return width > 1e-13 and not _close(left.value, right.value, 1e-7)


def _close(first: float, second: float, share: float) -> bool:
    return abs(first - second) <= share * max(abs(first), abs(second))


def sweep(scenario: Scenario, interval: Interval, points: int = int(POINTS.value)) -> Sweep:
    interval = interval.checked(scenario)
    asked = interval.grid(int(POINTS.checked(points)))
    even = asked if points >= POINTS.value else interval.grid(int(POINTS.value))
    survey = _Survey(scenario, interval)
    with stage(0, 0.15):
        crossings = thresholds(scenario, interval.name, interval.low, interval.high)
    with stage(0.15, 0.75):
        values = sorted({*asked, *even})
        for index, value in enumerate(values):
            survey.at(value, index / len(values))
    states = [state for value in even for state in survey.at(value).states]
    extent = np.abs([np.zeros(len(scenario.model.states)), *states]).max(axis=0)
    with stage(0.75, 1):
        directions = [found for value in crossings if (found := survey.direction(value))]
        survey.refine(extent, crossings)
    everywhere = survey.inside()
    events = sorted([*directions, *folds_and_hopfs(everywhere, extent)], key=lambda e: e.value)
    return Sweep(
        scenario,
        interval,
        tuple(survey.at(value) for value in asked),
        tuple(crossings),
        tuple(branches(everywhere, extent)),
        tuple(events),
        extent,
    )
