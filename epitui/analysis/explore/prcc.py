"""Global sensitivity: partial rank correlation coefficients over a Latin hypercube.

The method is that of Marino, Hogue, Ray and Kirschner (2008). scipy.stats is slow and large, so
it is imported only when a sample is drawn.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from epitui.analysis.explore.sizes import SAMPLES, SEED, SPREAD
from epitui.analysis.explore.varying import Interval, compartment, in_equations, r0_at
from epitui.errors import ComputationError, InputError
from epitui.model.scenario import Scenario
from epitui.solver.peaks import highest
from epitui.solver.run import Array
from epitui.solver.simulate import simulate
from epitui.work import checkpoint, stage

_SPARE_SAMPLES = 5  # beyond one for each parameter


@dataclass(frozen=True)
class Correlations:
    """Empty if too few samples succeeded, or if the outcome is `constant`."""

    coefficients: Mapping[str, float]
    p_values: Mapping[str, float]
    failed: int
    constant: bool = False


@dataclass(frozen=True)
class Prcc:
    ranges: tuple[Interval, ...]
    fixed: tuple[str, ...]  # parameters at 0, or with no room in their range
    samples: int
    seed: int
    spread: float
    peak_of: str
    r0: Correlations
    peak: Correlations


def prcc(
    scenario: Scenario,
    *,
    samples: int = int(SAMPLES.value),
    seed: int = int(SEED.value),
    spread: float = SPREAD.value,
    peak_of: str | None = None,
) -> Prcc:
    """Each parameter is uniform within `spread` of its value, and within its own range."""
    model = scenario.model
    peak_of = compartment(model, peak_of)
    wanted = [_range(scenario, name, SPREAD.checked(spread)) for name in in_equations(model)]
    ranges = tuple(one for one in wanted if one.low < one.high)
    fixed = tuple(one.name for one in wanted if one not in ranges and one.name in model.parameters)
    if not ranges:
        raise InputError("explore.nothing_to_vary")
    if SAMPLES.checked(samples) < len(ranges) + _SPARE_SAMPLES:
        least = len(ranges) + _SPARE_SAMPLES
        raise InputError("explore.too_few_samples", parameters=len(ranges), least=least)
    scenario = scenario.with_method("auto")
    with stage(0, 0):
        simulate(scenario)  # a model that cannot run says why, rather than failing every sample
    names = [one.name for one in ranges]
    table = hypercube(ranges, samples, int(SEED.checked(seed)))
    outcomes = np.empty((samples, 2))
    for index, row in enumerate(table.tolist()):
        with stage(index / samples, index / samples):
            sample = scenario.with_values(dict(zip(names, row, strict=True)))
            outcomes[index] = r0_at(sample, {}), _peak(sample, peak_of)
    checkpoint(1.0)
    r0, peak = (correlations(names, table, outcome) for outcome in outcomes.T)
    return Prcc(ranges, fixed, samples, seed, spread, peak_of, r0, peak)


def _range(scenario: Scenario, name: str, spread: float) -> Interval:
    value, quantity = scenario.values[name], scenario.quantity(name)
    low, high = (float(f"{value + side * spread * abs(value):.15g}") for side in (-1, 1))
    return Interval(name, max(low, quantity.low), min(high, quantity.high))


def hypercube(ranges: Sequence[Interval], samples: int, seed: int) -> Array:
    """(samples, len(ranges)), with one value in each of a range's `samples` equal parts."""
    from scipy.stats import qmc

    low, high = np.array([(one.low, one.high) for one in ranges]).T
    unit = qmc.LatinHypercube(len(ranges), rng=seed).random(samples)
    return np.asarray(np.clip(low + unit * (high - low), low, high))


def _peak(sample: Scenario, name: str) -> float:
    try:
        return highest(simulate(sample, in_phase=False), name).value
    except ComputationError:
        return math.nan


def correlations(names: Sequence[str], table: Array, outcome: Array) -> Correlations:
    """Rows whose outcome is NaN are left out, and counted.

    One regression of ranks on ranks gives them all: a slope with the statistic t has the partial
    correlation t/√(t² + degrees of freedom).
    """
    from scipy import stats

    good = np.isfinite(outcome)
    failed = int((~good).sum())
    if good.sum() < len(names) + _SPARE_SAMPLES:
        return Correlations({}, {}, failed)
    if np.ptp(outcome[good]) <= 1e-7 * np.abs(outcome[good]).max():
        return Correlations({}, {}, failed, constant=True)
    # Rounding error must not put equal outcomes in an order.
    rounded = [float(f"{value:.11g}") for value in outcome[good]]
    ranks = stats.rankdata(np.column_stack([table[good], rounded]), axis=0)
    ranks -= ranks.mean(axis=0)
    x, y = ranks[:, :-1], ranks[:, -1]
    inverse = np.linalg.pinv(x.T @ x)
    slopes = inverse @ (x.T @ y)
    freedom = len(y) - len(names) - 1
    unexplained = max(float(np.sum((y - x @ slopes) ** 2)), 1e-14 * float(y @ y))
    t = slopes / np.sqrt(unexplained / freedom * np.diag(inverse))
    return Correlations(
        dict(zip(names, (t / np.sqrt(t**2 + freedom)).tolist(), strict=True)),
        dict(zip(names, (2 * stats.t.sf(np.abs(t), freedom)).tolist(), strict=True)),
        failed,
    )
