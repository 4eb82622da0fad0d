"""Explicit Runge-Kutta methods: each is a Butcher tableau over one step function.

Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, sections II.1 and II.4.
"""

import math
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul

import numpy as np

from epitui.model.codegen import Function
from epitui.solver.failure import Breakdown, Patience
from epitui.solver.run import Mesh, Statistics

State = Sequence[float]
MAX_ADAPTIVE_STEPS = 200_000
_HUGE = 1e150


@dataclass(frozen=True)
class Tableau:
    a: tuple[tuple[float, ...], ...]  # one row per stage after the first
    b: tuple[float, ...]
    b_check: tuple[float, ...] = ()  # the weights of an embedded method of higher order

    @cached_property
    def c(self) -> tuple[float, ...]:
        return tuple(math.fsum(row) for row in self.a)


EULER = Tableau(a=(), b=(1,))
RK4 = Tableau(a=((1 / 2,), (0, 1 / 2), (0, 0, 1)), b=(1 / 6, 1 / 3, 1 / 3, 1 / 6))
RKF45 = Tableau(
    a=(
        (1 / 4,),
        (3 / 32, 9 / 32),
        (1932 / 2197, -7200 / 2197, 7296 / 2197),
        (439 / 216, -8, 3680 / 513, -845 / 4104),
        (-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40),
    ),
    b=(25 / 216, 0, 1408 / 2565, 2197 / 4104, -1 / 5, 0),
    b_check=(16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55),
)


def _advanced(y: State, h: float, weights: Sequence[float], slopes: list[State]) -> State:
    by_state = zip(*slopes, strict=True)
    return [x + h * sum(map(mul, weights, k)) for x, k in zip(y, by_state, strict=True)]


def step(tableau: Tableau, f: Function, t: float, y: State, h: float) -> tuple[State, list[State]]:
    """The next state, and the slopes of the stages."""
    slopes: list[State] = [f(t, y)]
    for row, c in zip(tableau.a, tableau.c, strict=True):
        slopes.append(f(t + c * h, _advanced(y, h, row, slopes)))
    return _advanced(y, h, tableau.b, slopes), slopes


class _Path:
    """Accepted steps, stored compactly."""

    def __init__(self, start: State) -> None:
        self.t, self.y = array("d", [0.0]), array("d", start)

    def add(self, t: float, y: State) -> None:
        self.t.append(t)
        self.y.extend(y)

    def mesh(self) -> Mesh:
        return Mesh(np.array(self.t), np.array(self.y).reshape(len(self.t), -1))


def fixed_steps(
    tableau: Tableau, f: Function, start: State, t_end: float, steps: int
) -> tuple[Mesh, Statistics]:
    path, y, h = _Path(start), start, t_end / steps
    patience = Patience(t_end, seconds=30)
    for index in range(steps):
        t = t_end * index / steps
        if index % 128 == 0:
            patience.check(t)
        try:
            y, _ = step(tableau, f, t, y, h)
        except (ArithmeticError, ValueError) as error:
            raise Breakdown.of(error, t) from None
        if not sum(map(abs, y)) < _HUGE:
            raise Breakdown("blow_up", t + h)
        path.add(t_end * ((index + 1) / steps), y)
    return path.mesh(), Statistics(steps, 0, steps * len(tableau.b))


def adaptive_steps(
    tableau: Tableau, f: Function, start: State, stops: Sequence[float], tol: float
) -> tuple[Mesh, Statistics]:
    """Advance with the lower order, landing on each of `stops`, the last of which is the end.

    A step stands when the two orders differ by at most `tol` of each compartment's size. The size
    has a floor, because a compartment at zero could meet no relative tolerance.
    """
    floor = 1e-9 * (max(map(abs, start)) or 1.0)
    path, t, y, h = _Path(start), 0.0, start, stops[-1] / 100
    patience = Patience(stops[-1])
    attempts = 0
    for stop in stops:
        while t < stop:
            attempts += 1
            if attempts > MAX_ADAPTIVE_STEPS + len(stops):
                raise Breakdown("out_of_steps", t)
            if attempts % 128 == 0:
                patience.check(t)
            size = min(h, stop - t)
            trial, error = _attempt(tableau, f, t, y, size, lambda x: tol * max(x, floor))
            if error <= 1:
                t, y = stop if size == stop - t else t + size, trial
                path.add(t, y)
            if size == h or error > 1:
                h = size * min(4.0, max(0.1, 0.9 * max(error, 1e-10) ** -0.2))
            if t + h == t or h < 1e-200 or not sum(map(abs, y)) < _HUGE:
                raise Breakdown("blow_up", t)
    accepted = len(path.t) - 1
    return path.mesh(), Statistics(accepted, attempts - accepted, attempts * len(tableau.b))


def _attempt(
    tableau: Tableau, f: Function, t: float, y: State, h: float, allowed: Callable[[float], float]
) -> tuple[State, float]:
    """A trial step, and its error as a multiple of what is allowed."""
    try:
        trial, slopes = step(tableau, f, t, y, h)
    except (ArithmeticError, ValueError):
        return y, math.inf
    check = _advanced(y, h, tableau.b_check, slopes)
    if not math.isfinite(sum(trial) + sum(check)):
        return y, math.inf
    return trial, max(
        abs(low - high) / allowed(max(abs(old), abs(low)))
        for old, low, high in zip(y, trial, check, strict=True)
    )
