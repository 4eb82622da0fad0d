"""Equilibria found by letting absent compartments invade a known one.

Give the invading block an extra loss rate σ, and there is a steady state for every size of the
invasion: a curve that begins at the known equilibrium. Where σ = 0 on it, the real model is at
rest. Following σ finds both points of a backward bifurcation, however close together they lie.
The curve is followed by pseudo-arclength in the logarithms of the compartments.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epitui.analysis.system import Array, System, echelon, support_of
from epitui.work import checkpoint

_NOISE = 1e-13  # σ is a share of the block's turnover, so below this it has no sign
_LONGEST_STEP = 2.5
_MOST_STEPS = 250


@dataclass(frozen=True)
class _Point:
    x: Array  # the compartments in the support
    sigma: float
    tangent: Array  # of log x, with largest entry ±1
    slope: float  # of σ along the tangent

    @property
    def sign(self) -> int:
        return 0 if abs(self.sigma) < _NOISE else 1 if self.sigma > 0 else -1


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
        self.scale = max(float(base.sum()), system.scale)
        self._square = np.ix_(support, support)
        self._budget = 1500
        laws, pivots = echelon(system.laws, [i for i in support if i not in block])
        self._pivots = [support.index(i) for i in pivots]
        self._laws, self._totals = laws[:, support], laws @ system.start
        self._loss = np.zeros(len(support))
        for index, place in zip(block, self.block, strict=True):
            probe = base.copy()
            probe[index] = 1e-30 * self.scale
            self._loss[place] = system.flows(probe)[index] / probe[index]
        self._loss[self.block] = np.where(self._loss > 0, self._loss, 1.0)[self.block]

    def follow(self) -> bool:
        first = self._first_point()
        if first is None:
            return False
        point = signed = first
        step = _LONGEST_STEP
        for _ in range(_MOST_STEPS):
            checkpoint()
            ahead, bend = self._advance(point, step)
            if ahead is None:
                step /= 3
                if step < 1e-5:
                    return False
                continue
            self._search(point if point.sign else signed, ahead, 0)
            if self._has_ended(first, ahead):
                return self._budget > 0
            point, signed = ahead, ahead if ahead.sign else signed
            step = min(_LONGEST_STEP, step * min(2.5, (0.15 / (bend + 1e-9)) ** 0.5))
        return False

    def _has_ended(self, first: _Point, point: _Point) -> bool:
        level = abs(point.slope) < 0.05 * abs(point.sigma)
        if level and np.abs(point.tangent[self.block]).max() < 1e-3:
            return True  # something else runs out, and the invasion can grow no further
        size = point.x[self.block].sum() / self.scale
        past_the_bend = first.sigma - point.sigma > 5 * abs(point.slope)
        return bool(size > 1e14 or (size > 3 and point.sign < 0 and level and past_the_bend))

    def _first_point(self) -> _Point | None:
        """A point so close to the known equilibrium that σ has not yet moved."""
        base = self.base[self.support]
        slopes = self.system.linearised(self.base)[1][self._square]
        growth = slopes[self.block][:, self.block] / self._loss[self.block, None]
        sigma, mix = 0.0, np.ones(len(self.block))
        if np.isfinite(growth).all():
            values, vectors = np.linalg.eig(growth)
            leading = values.real.argmax()
            sigma, mix = float(values[leading].real), np.abs(vectors[:, leading])
        outward = np.zeros(len(base))
        outward[self.block] = 1
        point = None
        for share in (1e-5, 1e-9, 1e-13, 1e-17, 1e-21):
            x = np.where(base > 0, base, share * self.scale)
            x[self.block] *= np.maximum(mix / mix.max(), 1e-20)
            point = self._correct(x, sigma, outward, patient=True) or point
            if point and abs(point.sigma - sigma) <= max(0.02 * abs(sigma), _NOISE):
                break
        return point

    def _advance(self, point: _Point, step: float) -> tuple[_Point | None, float]:
        """The next point, and how far the curve bent away from its tangent."""
        guess = point.x * np.exp(step * point.tangent)
        ahead = self._correct(guess, point.sigma + step * point.slope, point.tangent)
        if ahead is None:
            return None, 0.0
        bend = float(np.abs(np.log(ahead.x / guess)).max())
        return (ahead if bend < 0.7 else None), bend

    def _correct(
        self, x: Array, sigma: float, along: Array, patient: bool = False, exact: bool = False
    ) -> _Point | None:
        """Newton's method back to the curve, moving at right angles to `along`."""
        size = len(x)
        for _ in range(40 if patient else 12):
            solved = self._solve(x, sigma, along)
            if solved is None:
                return None
            change, tangent = solved[:size, 0], solved[:size, 1]
            largest = float(np.abs(change).max())
            if not largest < (np.inf if patient else 3):
                return None
            x, sigma = x * np.maximum(1 + change, 0.02), sigma + float(solved[size, 0])
            # The next correction would be about its square, and must not upset the sign of σ.
            if largest < 1e-7 or (not exact and largest < 0.03 * min(1, abs(sigma)) ** 0.5):
                length = float(np.abs(tangent).max())
                return _Point(x, sigma, tangent / length, float(solved[size, 1]) / length)
        return None

    def _solve(self, x: Array, sigma: float, along: Array | None) -> Array | None:
        """Columns: Newton's step, in shares of x and then in σ; and the curve's tangent.

        Without `along`, σ is held where it is.
        """
        self._budget -= 1
        size = len(x)
        rates, slopes = self.system.linearised(self._whole(x))
        lost = self._loss * x
        matrix = np.zeros((size + 1, size + 2))
        matrix[:size, :size] = slopes[self._square] * x
        matrix[self.block, self.block] -= sigma * lost[self.block]
        matrix[:size, size] = -lost
        matrix[:size, -1] = sigma * lost - rates[self.support]
        if self._pivots:
            matrix[self._pivots, :size] = self._laws * x
            matrix[self._pivots, -1] = self._totals - self._laws @ x
        if along is None:
            matrix[size, size] = 1
        else:
            matrix[size, :size] = along
        matrix /= np.abs(matrix[:, :-1]).max(axis=1, keepdims=True)
        sides = np.zeros((size + 1, 2))
        sides[:, 0], sides[size, 1] = matrix[:, -1], 1
        try:
            return np.asarray(np.linalg.solve(matrix[:, :-1], sides), dtype=float)
        except np.linalg.LinAlgError:
            return None

    def _search(self, start: _Point, end: _Point, depth: int) -> None:
        """Find the zeros of σ between two neighbouring points."""
        crosses = start.sign * end.sign < 0
        length = float(np.abs(np.log(end.x / start.x)).max())
        if self._budget < 0 or not (crosses or _may_dip(start, end, length)):
            return
        if crosses and self._root_between(start, end, length):
            return
        middle = self._correct(
            np.sqrt(start.x) * np.sqrt(end.x),
            (start.sigma + end.sigma) / 2,
            np.log(end.x / start.x) / (length or 1),
            exact=True,
        )
        if middle is None or depth > 40:
            self._budget = -1 if crosses else self._budget
        elif middle.sign == 0:  # the curve touches zero: a fold, to within rounding
            self.roots.append(self._whole(middle.x))
        else:
            self._search(start, middle, depth + 1)
            self._search(middle, end, depth + 1)

    def _root_between(self, start: _Point, end: _Point, length: float) -> bool:
        rise = end.sigma - start.sigma
        if min(start.slope * rise, end.slope * rise) < 0 and length > 0.3:
            return False  # not monotone, so there may be three
        share = -start.sigma / rise
        x = start.x * (end.x / start.x) ** share
        previous = np.inf
        for _ in range(12):
            solved = self._solve(x, 0.0, None)
            largest = np.inf if solved is None else float(np.abs(solved[:-1, 0]).max())
            if solved is None or not largest < 3:
                return False
            x = x * np.maximum(1 + solved[:-1, 0], 0.02)
            # Close to R0 = 1 rounding stops the steps from shrinking any further.
            if largest < 1e-9 or previous / 2 < largest < 1e-2:
                chord = np.log(end.x / start.x)
                inside = 0 <= np.log(x / start.x) @ chord <= chord @ chord
                if found := bool(inside and self.system.is_equilibrium(self._whole(x))):
                    self.roots.append(self._whole(x))
                return found
            previous = largest
        return False

    def _whole(self, x: Array) -> Array:
        whole = np.zeros(self.system.size)
        whole[self.support] = x
        return whole


def _may_dip(start: _Point, end: _Point, length: float) -> bool:
    """Whether σ, of one sign at both ends, could reach zero between them."""
    if not start.sign or start.sign != end.sign:
        return False
    near, far = abs(start.sigma), abs(end.sigma)
    leaving, arriving = start.sign * start.slope * length, start.sign * end.slope * length
    if leaving < 0 < arriving:
        return near + 2 * leaving < 0 or far - 2 * arriving < 0
    return near + leaving / 2 < 0 < far - near or far - arriving / 2 < 0 < near - far
