"""The values of one parameter at which R0 = 1."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby, pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from epitui.analysis.explore.varying import LARGEST, r0_at, sensible_limits
from epitui.model.scenario import Scenario
from epitui.work import checkpoint, stage

Excess = Callable[[float], float]  # R0 − 1, or NaN

ROUNDING = 1e-13  # R0 is 1 when it is this near
_DECADES = 12  # searched on either side of the current value
_EVEN_POINTS = 41


def thresholds(
    scenario: Scenario, name: str, low: float | None = None, high: float | None = None
) -> list[float]:
    """In increasing order, to full precision. A limit left out is the parameter's own.

    A jump of R0 across 1 is no threshold, and nor is a whole stretch on which R0 = 1.
    """
    quantity = scenario.quantity(name)
    size = min(abs(scenario.values[quantity.name]), LARGEST) or 1.0
    least, most = sensible_limits(scenario, quantity.name)
    reach = size * 10.0**_DECADES
    low = max(least, -reach) if low is None else quantity.checked(low)
    high = min(most, reach) if high is None else quantity.checked(high)
    low, high = sorted((low, high))

    @cache
    def excess(value: float) -> float:
        checkpoint()
        return r0_at(scenario, {quantity.name: float(value)}) - 1

    grid = _search_grid(low, high, size)
    for index, value in enumerate(grid):
        with stage(index / len(grid), index / len(grid)):
            excess(value)
    grid = sorted({*grid, *_edges(excess, grid)})
    grid = sorted({*grid, *_turning_points(excess, grid)})
    return sorted(set(_roots(excess, grid, min(size, high - low))))


def crossing(excess: Excess, first: float, second: float) -> float | None:
    """The root between two values of opposite sign, or None if there is only a jump or a gap."""
    try:
        root = float(brentq(excess, first, second, xtol=1e-300, maxiter=80, disp=False))
    except ValueError:  # it met a NaN
        return None
    # Where R0 is very steep, even the nearest float leaves it visibly off 1.
    return root if abs(excess(root)) < 1e-4 * min(1, abs(excess(first) - excess(second))) else None


def _search_grid(low: float, high: float, size: float) -> list[float]:
    """Even steps, and equal ratios too, since a threshold may lie decades from either end."""
    decades = np.arange(1, _DECADES + 1)
    powers = np.concatenate([-decades, np.arange(-2, 2, 0.2), decades])
    ratios = size * 10.0 ** np.unique(powers.round(6))
    values = np.concatenate([np.linspace(low, high, _EVEN_POINTS), ratios, -ratios, [0]])
    inner = {float(f"{value:.12g}") for value in values}
    return sorted({low, high, *(value for value in inner if low < value < high)})


def _edges(excess: Excess, grid: list[float]) -> Iterator[float]:
    """Points that close in on each place where R0 ceases to be defined."""
    for pair in pairwise(grid):
        defined, undefined = sorted(pair, key=lambda value: math.isnan(excess(value)))
        if math.isnan(excess(defined)) or not math.isnan(excess(undefined)):
            continue
        for _ in range(20):
            middle = (defined + undefined) / 2
            if math.isnan(excess(middle)):
                undefined = middle
            else:
                defined = middle
                yield middle


def _turning_points(excess: Excess, grid: list[float]) -> Iterator[float]:
    """Where R0 turns back from 1: two thresholds may hide there within one step."""
    for before, here, after in zip(grid, grid[1:], grid[2:], strict=False):
        sign = math.copysign(1, excess(here))
        rises = [sign * (excess(side) - excess(here)) for side in (before, after)]
        if all(rise >= 0 for rise in rises) and max(rises) > 1e-6 * abs(excess(here)) + ROUNDING:
            lowest = minimize_scalar(
                lambda value, sign=sign: sign * excess(value),
                bounds=(before, after),
                method="bounded",
                options={"xatol": 1e-10 * (after - before), "maxiter": 60},
            )
            yield float(lowest.x)


def _roots(excess: Excess, grid: list[float], size: float) -> Iterator[float]:
    for at_one, group in groupby(grid, key=lambda value: abs(excess(value)) <= ROUNDING):
        run = list(group)
        if not at_one:
            for first, second in pairwise(run):
                if excess(first) * excess(second) < 0:
                    root = crossing(excess, first, second)
                    yield from [] if root is None else [root]
        elif run[-1] - run[0] <= 1e-6 * size:
            yield min(run, key=lambda value: (abs(excess(value)), len(repr(value))))
