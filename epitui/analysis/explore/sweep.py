"""The equilibria along one parameter, with extra points wherever something happens."""

from collections import deque
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import pairwise
from math import isclose

import numpy as np

from epitui.analysis.analyze import analyze
from epitui.analysis.explore.sizes import SWEEP_POINTS
from epitui.analysis.explore.sweep_branches import (
    Bifurcation,
    Branch,
    SweepPoint,
    branches,
    closed_at,
    folds,
    hopf_points,
    longest_link,
)
from epitui.analysis.explore.thresholds import thresholds
from epitui.analysis.explore.varying import Interval, r0_at
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.solver.run import Array
from epitui.work import stage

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
    drawn: Model = field(repr=False)  # of the last three: the model, or it without its counters


class _Survey:
    """Every point analysed so far."""

    def __init__(self, scenario: Scenario, interval: Interval) -> None:
        self.scenario, self.interval = scenario, interval
        self.known: dict[float, SweepPoint] = {}

    def at(self, value: float, done: float = 0.0) -> SweepPoint:
        if value not in self.known:
            with stage(done, done):
                found = analyze(self.scenario.with_values({self.interval.name: value}))
            self.known[value] = SweepPoint(value, found)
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
            at_threshold = any(left.value <= value <= right.value for value in crossings)
            if self._worth_halving(left, right, extent, at_threshold):
                done = 1 - ((limit - len(self.known)) / _EXTRA_POINTS) ** 4
                middle = self.at(self.interval.between(left.value, right.value), done)
                steps += [(left, middle), (middle, right)]

    def _worth_halving(
        self, left: SweepPoint, right: SweepPoint, extent: Array, at_threshold: bool
    ) -> bool:
        width = self.interval.position(right.value) - self.interval.position(left.value)
        if left.signature == right.signature:
            return width > 0.004 and longest_link(left, right, extent) > 0.1
        # A rate of exactly 0 makes another model, and nothing lies between it and its neighbours.
        if 0 in (left.value, right.value) or left.failed or right.failed:
            return width > 0.004
        # Folds and thresholds have better methods of their own.
        at_fold = abs(len(left.endemic) - len(right.endemic)) == 2
        precision = 3 * _NEAR_THRESHOLD[0] if at_threshold else 5e-3 if at_fold else 1e-7
        return width > 1e-13 and not isclose(left.value, right.value, rel_tol=precision)


def sweep(scenario: Scenario, interval: Interval, points: int = int(SWEEP_POINTS.value)) -> Sweep:
    interval = interval.checked(scenario)
    asked = interval.grid(int(SWEEP_POINTS.checked(points)))
    whole = _Survey(scenario, interval)
    rest = whole.at(asked[len(asked) // 2]).analysis.without_counters
    if rest is None:
        return _surveyed(whole, asked)
    with stage(0, 0.5):
        listed = tuple(whole.at(value, index / len(asked)) for index, value in enumerate(asked))
    survey = _Survey(replace(scenario, model=rest.scenario.model), interval)
    for point in listed:
        if known := point.analysis.without_counters:
            survey.known[point.value] = SweepPoint(point.value, known)
    with stage(0.5, 1):
        return replace(_surveyed(survey, asked), scenario=scenario, points=listed)


def _surveyed(survey: _Survey, asked: list[float]) -> Sweep:
    scenario, interval = survey.scenario, survey.interval
    even = asked if len(asked) >= SWEEP_POINTS.value else interval.grid(int(SWEEP_POINTS.value))
    with stage(0, 0.15):
        crossings = thresholds(scenario, interval.name, interval.low, interval.high)
    with stage(0.15, 0.75):
        values = sorted({*asked, *even})
        for index, value in enumerate(values):
            survey.at(value, index / len(values))
    states = [state for value in even for state in survey.at(value).states]
    extent = np.abs([np.zeros(len(scenario.model.states)), *states]).max(axis=0)
    with stage(0.75, 1):
        directions = [event for value in crossings if (event := survey.direction(value))]
        survey.refine(extent, crossings)
    everywhere = survey.inside()
    found = folds(everywhere, interval.name, extent)
    arcs = {f"{f.value:.7g}": f for f in found if interval.low <= f.value <= interval.high}.values()
    events = [*directions, *hopf_points(everywhere, extent)] + [
        Bifurcation("fold", arc.value, r0_at(scenario, {interval.name: arc.value}), arc.state)
        for arc in arcs
    ]
    return Sweep(
        scenario,
        interval,
        tuple(survey.at(value) for value in asked),
        tuple(crossings),
        tuple(reduce(closed_at, arcs, branch) for branch in branches(everywhere, extent)),
        tuple(sorted(events, key=lambda event: event.value)),
        extent,
        scenario.model,
    )
