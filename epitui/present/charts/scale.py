"""An axis worked out: its limits, its round ticks, and where a value falls on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epitui.model.text import Lang
from epitui.present.charts.chart import Axis
from epitui.present.numbers import compact

Array = NDArray[np.float64]
_LOG_DECADES = 12  # further down, a log axis would show only the solver's tolerance
_LARGEST = 1e300


@dataclass(frozen=True)
class Scale:
    """`low`, `high` and `ticks` are logarithms when `log` is set."""

    low: float
    high: float
    ticks: tuple[float, ...]
    log: bool

    def position(self, values: ArrayLike) -> Array:
        """0 at the low end and 1 at the high end; NaN for what the axis cannot show."""
        with np.errstate(all="ignore"):
            array = np.asarray(values, dtype=float)
            share = ((np.log10(array) if self.log else array) - self.low) / (self.high - self.low)
        return np.where(np.isfinite(share), share, np.nan)

    def value(self, position: float) -> float:
        along = self.low + position * (self.high - self.low)
        return 10**along if self.log else along

    def labelled_ticks(self, lang: Lang) -> list[tuple[float, str]]:
        positions = [(tick - self.low) / (self.high - self.low) for tick in self.ticks]
        values = [10**tick if self.log else tick for tick in self.ticks]
        digits = 6 if len({compact(value, lang) for value in values}) == len(values) else 12
        largest = max(map(abs, values), default=0)
        labels = [compact(value, lang, digits, among=largest) for value in values]
        return list(zip(positions, labels, strict=True))


def _round_step(rough: float) -> float:
    unit = 10.0 ** math.floor(math.log10(rough))
    return next(unit * m for m in (1, 2, 2.5, 5, 10) if unit * m >= rough * (1 - 1e-9))


def make_scale(axis: Axis, data: Sequence[ArrayLike], intervals: int) -> Scale:
    """With at most about `intervals` gaps between ticks."""
    values = _drawable(axis, data)
    if axis.log:
        return _log_scale(axis, values, intervals)
    smallest, largest = float(values.min(initial=0)), float(values.max(initial=0))
    # Rounding error below zero is no reason to draw a negative half.
    low = axis.low if axis.low is not None else 0.0 if smallest > -1e-6 * largest else smallest
    high = axis.high if axis.high is not None else largest
    if axis.may_zoom and values.size and 1e-5 * largest < largest - values.min() < 0.2 * largest:
        low = float(values.min())
    if not high - low > max(1e-12 * abs(high), 1 / _LARGEST):
        high = low + (abs(low) if abs(low) > 1e-200 else 1.0)
    step = _round_step((high - low) / max(1, intervals))
    # An open end goes out to the next tick, unless that would waste much of the chart.
    if axis.low is None:
        low = max(math.floor(low / step + 1e-9) * step, low - 0.12 * (high - low))
    if axis.high is None:
        outer = math.ceil(high / step - 1e-6) * step
        high = outer if outer - high <= 0.2 * (high - low) else high + 0.02 * (high - low)
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return Scale(low, high, tuple(count * step for count in counts), log=False)


def fitted_to_rows(axis: Axis, data: Sequence[ArrayLike], rows: int) -> Scale:
    """A vertical scale whose ticks fall exactly on rows, and so are evenly spaced."""
    scale = make_scale(axis, data, max(2, min(10, round(rows / 2.4))))
    if axis.log or axis.high is not None or scale.low != 0:
        return scale
    top = float(_drawable(axis, data).max(initial=0))
    if top < 1 / _LARGEST:
        top = scale.high
    choices = []
    for gap in range(max(2, rows // 12), max(3, (rows - 1) // 2 + 1)):
        step = _round_step(top * gap / (rows - 1) * (1 - 1e-6))
        choices.append((step * (rows - 1) / gap, gap, step))
    # The tightest fit, with a slight preference for a tick on about every third row.
    high, gap, step = min(choices, key=lambda c: c[0] * (1 + 0.02 * abs(c[1] - max(3, rows / 8))))
    return Scale(0, high, tuple(step * count for count in range((rows - 1) // gap + 1)), log=False)


def _drawable(axis: Axis, data: Sequence[ArrayLike]) -> Array:
    values = np.concatenate([np.empty(0), *(np.asarray(one, dtype=float).ravel() for one in data)])
    shown: Array = values[np.abs(values) < _LARGEST]
    return shown[shown > 1 / _LARGEST] if axis.log else shown


def _log_scale(axis: Axis, values: Array, intervals: int) -> Scale:
    logs = np.log10(values) if values.size else np.zeros(1)
    high = math.log10(axis.high) if axis.high and axis.high > 0 else math.ceil(logs.max() - 1e-9)
    if axis.low and axis.low > 0:
        low = math.log10(axis.low)
    else:
        low = max(math.floor(logs.min() + 1e-9), math.ceil(high) - _LOG_DECADES)
    low = low if low < high else high - 1
    step = max(1, math.ceil((high - low) / max(1, intervals)))
    decades = range(math.floor(high + 1e-9), math.ceil(low - 1e-9) - 1, -step)
    return Scale(low, high, tuple(map(float, reversed(decades))), log=True)
