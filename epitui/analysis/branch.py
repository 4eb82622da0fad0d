"""Equilibria found by letting absent compartments invade a known one.

Multiply transmission by κ, and the equilibria form a bifurcation curve that leaves the known point
at κ = 1/R0. Wherever it crosses κ = 1, the real model is at rest. Following it finds both points of
a backward bifurcation, however close together they lie. The method is pseudo-arclength
continuation in the logarithms of κ and the compartments, so no scale is special.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epitui.analysis.dials import dial_for
from epitui.analysis.system import Array, System, echelon, support_of

_NOISE = 2e-13  # κ this close to 1 is on neither side of it
_LONGEST_STEP = 2.5
_MOST_STEPS = 250
_MOST_SOLVES = 1200


@dataclass(frozen=True)
class _Point:
    y: Array  # the compartments in the support, then κ
    tangent: Array  # of log y, with largest entry ±1

    @property
    def height(self) -> float:
        return math.log(self.y[-1])

    @property
    def slope(self) -> float:
        return float(self.tangent[-1])

    @property
    def side(self) -> int:
        return 0 if abs(self.height) < _NOISE else 1 if self.height > 0 else -1


def invading_blocks(system: System, base: Array) -> Iterator[tuple[list[int], list[int]]]:
    """Each group of absent compartments that fill one another, and all that is then present."""
    present = support_of(base)
    groups: dict[frozenset[int], list[int]] = {}
    for index in range(system.size):
        if index not in present:
            groups.setdefault(system.closure(present | {index}), []).append(index)
    for support, block in groups.items():
        if len(block) > 1 or not system.only_drains(block[0], support):
            yield block, sorted(support)


class Branch:
    """`follow` fills `roots`, and tells whether it saw the whole curve."""

    def __init__(self, system: System, base: Array, block: list[int], support: list[int]) -> None:
        self.system, self.base, self.support = system, base, np.array(support)
        self.block = np.array([support.index(i) for i in block])
        self.roots: list[Array] = []
        self._dial = dial_for(system, base, block)
        self._scale = float(base.sum()) or system.scale
        self._square = slice(None) if len(support) == system.size else np.ix_(support, support)
        self._solves = 0
        self._missed = False
        laws, pivots = echelon(system.laws, [i for i in support if i not in block])
        self._pivots = [support.index(i) for i in pivots]
        self._laws, self._totals = laws[:, support], laws @ system.start

    def follow(self) -> bool:
        first = self._first_point()
        if first is None:
            return False
        point = sided = first
        step = _LONGEST_STEP
        for _ in range(_MOST_STEPS):
            if step < 1e-5 or self._solves > _MOST_SOLVES:
                break
            guess = point.y * np.exp(step * point.tangent)
            ahead = self._correct(guess, point.tangent)
            bend = np.inf if ahead is None else float(np.abs(np.log(ahead.y / guess)).max())
            if ahead is None or bend > 0.7:
                step /= 3
                continue
            self._search(point if point.side else sided, ahead, 0)
            if self._has_ended(first, ahead):
                return not self._missed
            point, sided = ahead, ahead if ahead.side else sided
            step = min(_LONGEST_STEP, step * min(2.5, (0.2 / (bend + 1e-9)) ** 0.5))
        return False

    def _has_ended(self, first: _Point, point: _Point) -> bool:
        growing = float(point.tangent[self.block].max())
        if point.slope > 0.5 and point.height > max(first.height, 0) + 4 and growing < 0.02:
            return True  # more transmission adds next to nothing
        level = abs(point.slope) < 0.02 * abs(point.height)
        if level and growing < 1e-3 and point.y[:-1].min() < 1e-9 * self._scale:
            return True  # some compartment runs out
        size = point.y[self.block].sum() / self._scale
        past_the_bend = point.height - first.height > 10 * abs(point.slope)
        levelled = size > 3 and point.side > 0 and level and past_the_bend
        return bool(size > 1e14 or levelled or point.height > max(first.height, 0) + 20)

    def _first_point(self) -> _Point | None:
        """A point so close to the known equilibrium that κ has not yet moved."""
        base, mix = self.base[self.support], self._dial.mix
        height = math.log(self._dial.threshold)
        outward = np.zeros(len(base) + 1)
        outward[self.block] = 1
        point = None
        for share in (1e-5, 1e-9, 1e-13, 1e-17, 1e-21):
            y = np.append(np.where(base > 0, base, share * self._scale), self._dial.threshold)
            y[self.block] *= np.maximum(mix / mix.max(), 1e-20)
            point = self._correct(y, outward, patient=True) or point
            if point and abs(point.height - height) <= max(0.02 * min(1, abs(height)), _NOISE):
                break
        return point

    def _correct(
        self, y: Array, along: Array, patient: bool = False, exact: bool = False
    ) -> _Point | None:
        """Newton's method back to the curve, moving at right angles to `along`."""
        for _ in range(25 if patient else 10):
            change, tangent = self._solve(y, along)
            largest = float(np.abs(change).max())
            if not largest < (np.inf if patient else 3):
                return None
            y = y * np.maximum(1 + change, 0.02)
            # The next correction would be about its square, and must not carry κ across 1.
            margin = min(1, abs(math.log(y[-1])))
            enough = largest < 0.05 * margin**0.5 and abs(change[-1]) < 0.05 * margin
            if largest < 1e-7 or (enough and not exact):
                return _Point(y, tangent / np.abs(tangent).max())
        return None

    def _solve(self, y: Array, along: Array) -> Array:
        """Newton's step, as shares of y, and the curve's tangent. NaN where there is none."""
        self.system.checkpoint()
        self._solves += 1
        x, size = y[:-1], len(y) - 1
        rates, slopes, by_dial = self._dial.turned(self._whole(x), float(y[-1]))
        # The matrix, then the two right-hand sides.
        table = np.zeros((size + 1, size + 3))
        table[:size, :size] = slopes[self._square] * x
        table[:size, size] = by_dial[self.support]
        table[:size, -2] = -rates[self.support]
        if self._pivots:
            table[self._pivots, :size] = self._laws * x
            table[self._pivots, size] = 0
            table[self._pivots, -2] = self._totals - self._laws @ x
        table[size, :-2], table[size, -1] = along, 1
        table /= np.abs(table[:, :-2]).max(axis=1, keepdims=True)
        try:
            return np.asarray(np.linalg.solve(table[:, :-2], table[:, -2:]).T, dtype=float)
        except np.linalg.LinAlgError:
            return np.full((2, size + 1), np.nan)

    def _search(self, start: _Point, end: _Point, depth: int) -> None:
        """Find where κ = 1 between two neighbouring points."""
        crosses = start.side * end.side < 0
        chord = np.log(end.y / start.y)
        length = float(np.abs(chord).max())
        if not (crosses or _may_dip(start, end, length)):
            return
        if crosses and self._root_between(start, end, chord):
            return
        middle = self._correct(start.y * np.exp(chord / 2), chord, exact=True)
        if middle is None or depth > 40 or self._solves > _MOST_SOLVES:
            self._missed = True
        elif middle.side == 0:  # the curve touches κ = 1: a fold, to within rounding
            self.roots.append(self._whole(middle.y[:-1]))
        else:
            self._search(start, middle, depth + 1)
            self._search(middle, end, depth + 1)

    def _root_between(self, start: _Point, end: _Point, chord: Array) -> bool:
        if min(start.slope * chord[-1], end.slope * chord[-1]) < 0 and np.abs(chord).max() > 0.3:
            return False  # not monotone, so there may be three
        y = start.y * np.exp(chord * -start.height / chord[-1])
        y[-1], previous = 1, np.inf
        fixed_dial = np.eye(len(y))[-1]
        for _ in range(12):
            change = self._solve(y, fixed_dial)[0]
            largest = float(np.abs(change).max())
            if not largest < 3:
                return False
            y = y * np.maximum(1 + change, 0.02)
            # Close to R0 = 1 rounding stops the steps from shrinking any further.
            if largest < 1e-8 or previous / 1.5 < largest < 1e-2:
                x = self._whole(y[:-1])
                inside = 0 <= np.log(y / start.y) @ chord <= chord @ chord
                if found := bool(inside and self.system.is_equilibrium(x)):
                    self.roots.append(x)
                return found
            previous = largest
        return False

    def _whole(self, x: Array) -> Array:
        whole = np.zeros(self.system.size)
        whole[self.support] = x
        return whole


def _may_dip(start: _Point, end: _Point, length: float) -> bool:
    """Whether κ, on one side of 1 at both ends, could reach 1 between them."""
    if not start.side or start.side != end.side:
        return False
    near, far = abs(start.height), abs(end.height)
    leaving, arriving = start.side * start.slope * length, start.side * end.slope * length
    if leaving < 0 < arriving:
        return near + 2 * leaving < 0 or far - 2 * arriving < 0
    return near + leaving / 2 < 0 < far - near or far - arriving / 2 < 0 < near - far
