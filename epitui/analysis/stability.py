"""Eigenvalues and what they say, the characteristic polynomial and the Routh-Hurwitz table."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from epitui.analysis.system import Array, echelon

Stability = Literal["stable", "unstable", "non-hyperbolic"]
Shape = Literal["node", "spiral", "saddle", "saddle-spiral", "centre", "degenerate"]


def eigenvalues_of(jacobian: Array, laws: Array, turnover: Array) -> list[complex]:
    """Those within the conserved totals: each row of `laws` removes an eigenvalue 0.

    `turnover` is the diagonal with no term cancelling another, which sizes its rounding errors.
    """
    if len(laws):
        laws, pivots = echelon(laws, range(len(jacobian)))
        free = [i for i in range(len(jacobian)) if i not in pivots]
        through_totals = jacobian[:, pivots] @ laws
        turnover = (turnover + np.abs(through_totals.diagonal()))[free]
        jacobian = (jacobian - through_totals)[free][:, free]
    # Block by block, so that the rounding errors of a fast block do not swamp a slow one.
    return [
        value
        for block in _blocks(jacobian)
        for value in _cleaned(jacobian[block][:, block], float(turnover[block].max()))
    ]


def _blocks(matrix: Array) -> list[list[int]]:
    """The diagonal blocks of its triangular form: the groups that all act on one another."""
    reaches = (matrix != 0) | np.eye(len(matrix), dtype=bool)
    for _ in range(len(matrix).bit_length()):
        reaches = reaches @ reaches
    mutual = dict.fromkeys(map(tuple, (reaches & reaches.T).tolist()))
    return [[index for index, member in enumerate(row) if member] for row in mutual]


def _cleaned(block: Array, turnover: float) -> list[complex]:
    values = list(map(complex, np.linalg.eigvals(block) if len(block) > 1 else block[0]))
    noise = 2e-13 * max([turnover, *map(abs, values)])
    return [
        complex(
            0.0 if abs(value.real) <= noise else value.real,
            # Rounding splits a double root by the square root of the error.
            0.0 if abs(value.imag) <= max(noise, 2e-7 * abs(value.real)) else value.imag,
        )
        for value in values
    ]


def verdict(eigenvalues: Sequence[complex]) -> tuple[Stability, Shape]:
    growing = any(value.real > 0 for value in eigenvalues)
    decaying = any(value.real < 0 for value in eigenvalues)
    turning = any(value.imag for value in eigenvalues)
    neutral = [value for value in eigenvalues if value.real == 0]
    if growing and decaying:
        return "unstable", "saddle-spiral" if turning else "saddle"
    if neutral or not eigenvalues:
        centre = neutral and all(value.imag for value in neutral) and not growing
        return "unstable" if growing else "non-hyperbolic", "centre" if centre else "degenerate"
    return "unstable" if growing else "stable", "spiral" if turning else "node"


def characteristic_polynomial(eigenvalues: Sequence[complex]) -> tuple[float, ...]:
    """The coefficients of det(λI − J), from the leading 1 down to the constant."""
    with np.errstate(all="ignore"):
        coefficients = np.atleast_1d(np.poly(eigenvalues)).real
        sizes = np.atleast_1d(np.poly([-abs(value) for value in eigenvalues]))
    cancelled = np.isfinite(sizes) & (np.abs(coefficients) <= 1e-14 * sizes)
    return tuple(np.where(cancelled, 0.0, coefficients).tolist())


@dataclass(frozen=True)
class RouthTable:
    """`rows[0]` belongs to the highest power. The special cases are given by row number."""

    rows: tuple[tuple[float, ...], ...]
    zero_pivots: tuple[int, ...]  # rows whose leading 0 was replaced by a small ε > 0
    zero_rows: tuple[int, ...]  # rows replaced by the derivative of the row above

    @property
    def sign_changes(self) -> int:
        """The number of roots with a positive real part."""
        return sum((above[0] > 0) != (below[0] > 0) for above, below in pairwise(self.rows))

    @property
    def stable(self) -> bool:
        return not (self.sign_changes or self.zero_pivots or self.zero_rows)


def routh_table(coefficients: Sequence[float]) -> RouthTable:
    """Of a polynomial given from its highest power down."""
    degree = len(coefficients) - 1
    rows = [list(coefficients[0::2])]
    zero_pivots, zero_rows = [], []
    for index in range(1, degree + 1):
        power, above = degree - index, rows[-1]
        row = list(coefficients[1::2]) if index == 1 else _next_row(rows[-2], above)
        if not any(row):
            row = [entry * (power + 1 - 2 * i) for i, entry in enumerate(above[: len(row)])]
            zero_rows.append(index)
        elif row[0] == 0:
            # Small beside the entry that it will be weighed against, whatever the unit of time.
            first = next(i for i, entry in enumerate(row) if entry)
            root_size = max(abs(c) ** (1 / i) for i, c in enumerate(coefficients) if i)
            row[0] = 1e-7 * abs(row[first]) / root_size ** (2 * first) or 1e-300
            zero_pivots.append(index)
        rows.append(row)
    return RouthTable(tuple(map(tuple, rows)), tuple(zero_pivots), tuple(zero_rows))


def _next_row(upper: list[float], lower: list[float]) -> list[float]:
    row = []
    for kept, partner in zip(upper[1:], [*lower[1:], 0.0], strict=False):
        taken = upper[0] / lower[0] * partner
        row.append(0.0 if abs(kept - taken) <= 1e-12 * abs(kept) else kept - taken)
    return row
