"""Equilibria at neighbouring values of a parameter, joined into branches.

Branches that meet at a fold or at R0 = 1 need no joining: the sweep closes in on those places
until their ends coincide.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.optimize import linear_sum_assignment

from epitui.analysis.analyze import Equilibrium
from epitui.errors import Message
from epitui.solver.run import Array


@dataclass(frozen=True)
class SweepPoint:
    value: float
    r0: float | None
    equilibria: tuple[Equilibrium, ...]
    notes: tuple[Message, ...] = ()
    failed: bool = False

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
            if _distance(left.states[i], right.states[j], extent) > 0.5 and _is_jump(left, right):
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


def _is_jump(left: SweepPoint, right: SweepPoint) -> bool:
    """A long link is only steep unless the equilibria also change there, as at a rate of 0."""
    return left.signature != right.signature


def folds_and_hopfs(points: Sequence[SweepPoint], extent: Array) -> Iterator[Bifurcation]:
    """Where two endemic equilibria merge, and where a complex pair of eigenvalues crosses over."""
    clear = [point for point in points if ("endemic", "non-hyperbolic") not in point.signature]
    for left, right in pairwise(clear):
        if right.value - left.value > 1e-3 * max(abs(left.value), abs(right.value)):
            continue
        value = (left.value + right.value) / 2
        links = list(_links(left, right, extent))
        for side, point in enumerate((left, right)):
            linked = {link[side] for link in links}
            loose = [point.states[index] for index in point.endemic if index not in linked]
            if len(loose) == 2 and _distance(loose[0], loose[1], extent) < 0.05:
                yield Bifurcation("fold", value, point.r0, (loose[0] + loose[1]) / 2)
        for i, j in links:
            first, second = left.equilibria[i], right.equilibria[j]
            flips = {first.stability, second.stability} == {"stable", "unstable"}
            if flips and max(first.eigenvalues, key=lambda z: z.real).imag != 0:
                yield Bifurcation("hopf", value, left.r0, left.states[i])
