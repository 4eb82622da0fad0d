"""Equilibria at neighbouring values of a parameter, joined into branches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import isclose
from typing import Literal

import numpy as np
from scipy.optimize import linear_sum_assignment

from epitui.analysis.analyze import Analysis, Equilibrium
from epitui.analysis.explore.sweep_folds import Fold, fold_between
from epitui.solver.run import Array


@dataclass(frozen=True)
class SweepPoint:
    value: float
    analysis: Analysis

    @property
    def r0(self) -> float | None:
        return self.analysis.r0

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return self.analysis.equilibria

    @property
    def failed(self) -> bool:
        return not (self.analysis.searched or self.analysis.scenario.model.uses_time)

    @cached_property
    def states(self) -> list[Array]:
        return [np.array(list(one.state.values())) for one in self.equilibria]

    @property
    def endemic(self) -> list[int]:
        return [index for index, one in enumerate(self.equilibria) if one.kind == "endemic"]

    @property
    def signature(self) -> list[tuple[str, str]]:
        return sorted((one.kind, one.stability) for one in self.equilibria)


@dataclass(frozen=True)
class Branch:
    """A stretch of one kind and stability: the parameter's values (m,) and the states (m, n)."""

    kind: str
    stability: str
    values: Array
    states: Array


@dataclass(frozen=True)
class Bifurcation:
    kind: Literal["forward", "backward", "fold", "hopf"]
    value: float
    r0: float | None
    state: Array | None = None  # of a fold or a Hopf point


def _distance(first: Array, second: Array, extent: Array) -> float:
    """The largest move of any compartment, as a share of its size."""
    sizes = np.maximum.reduce([extent, np.abs(first), np.abs(second)]) + 1e-300
    return float((np.abs(first - second) / sizes).max())


def _links(left: SweepPoint, right: SweepPoint, extent: Array) -> Iterator[tuple[int, int]]:
    """Which equilibrium continues as which: the nearest of its kind, best of its stability."""
    for kind in {one.kind for one in left.equilibria} & {one.kind for one in right.equilibria}:
        before, after = (
            [index for index, one in enumerate(point.equilibria) if one.kind == kind]
            for point in (left, right)
        )
        costs = [
            [
                _distance(left.states[i], right.states[j], extent) ** 2
                + 0.01 * (left.equilibria[i].stability != right.equilibria[j].stability)
                for j in after
            ]
            for i in before
        ]
        for row, column in zip(*linear_sum_assignment(costs), strict=True):
            yield before[row], after[column]


def longest_link(left: SweepPoint, right: SweepPoint, extent: Array) -> float:
    links = _links(left, right, extent)
    return max((_distance(left.states[i], right.states[j], extent) for i, j in links), default=0)


def branches(points: Sequence[SweepPoint], extent: Array) -> list[Branch]:
    chains: list[tuple[tuple[str, str], list[float], list[Array]]] = []
    ending: dict[int, int] = {}  # the chain that ends at each equilibrium of the left point
    for left, right in pairwise(points):
        continued = {}
        for i, j in _links(left, right, extent):
            # A long link is merely steep, unless the equilibria also change, as at a rate of 0.
            is_long = _distance(left.states[i], right.states[j], extent) > 0.5
            if is_long and left.signature != right.signature:
                continue
            first, second = left.equilibria[i], right.equilibria[j]
            style = (
                first.kind,
                (second if first.stability == "non-hyperbolic" else first).stability,
            )
            if i not in ending or chains[ending[i]][0] != style:
                ending[i] = len(chains)
                chains.append((style, [left.value], [left.states[i]]))
            _, values, states = chains[ending[i]]
            values.append(right.value)
            states.append(right.states[j])
            continued[j] = ending[i]
        ending = continued
    return [Branch(*style, np.array(values), np.array(states)) for style, values, states in chains]


def _narrow_steps(points: Sequence[SweepPoint]) -> Iterator[tuple[SweepPoint, SweepPoint]]:
    """The steps to which the sweep has narrowed down a change in the equilibria."""
    clear = [point for point in points if ("endemic", "non-hyperbolic") not in point.signature]
    for left, right in pairwise(clear):
        if left.signature != right.signature and isclose(left.value, right.value, rel_tol=0.01):
            yield left, right


def folds(points: Sequence[SweepPoint], name: str, extent: Array) -> Iterator[Fold]:
    """Wherever two endemic equilibria have no continuation, and an arc joins them."""
    for left, right in _narrow_steps(points):
        links = list(_links(left, right, extent))
        for side, point in enumerate((left, right)):
            linked = {link[side] for link in links}
            loose = [point.states[index] for index in point.endemic if index not in linked]
            if len(loose) == 2 and (fold := fold_between(point.analysis, name, *loose)):
                yield fold


def closed_at(branch: Branch, fold: Fold) -> Branch:
    """The branch, carried on to the tip of the fold if it ends on that fold's arc."""
    path = np.column_stack([branch.states, branch.values])
    for half in fold.halves:
        if np.allclose(path[0], half[0], rtol=1e-6, atol=0):
            path = np.vstack([half[:0:-1], path])
        elif np.allclose(path[-1], half[0], rtol=1e-6, atol=0):
            path = np.vstack([path, half[1:]])
    return replace(branch, values=path[:, -1], states=path[:, :-1])


def hopf_points(points: Sequence[SweepPoint], extent: Array) -> Iterator[Bifurcation]:
    """Where a complex pair of eigenvalues crosses the imaginary axis."""
    for left, right in _narrow_steps(points):
        for i, j in _links(left, right, extent):
            first, second = left.equilibria[i], right.equilibria[j]
            flips = {first.stability, second.stability} == {"stable", "unstable"}
            if flips and all(max(e.deciding, key=lambda z: z.real).imag for e in (first, second)):
                yield Bifurcation("hopf", (left.value + right.value) / 2, left.r0, left.states[i])
