"""The last stretch of two branches that meet at a fold.

Near a fold the parameter hardly moves, so it is solved for, along with the state, at given
places on the way from one equilibrium to the other. The fold is where it turns back.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from epitui.analysis.analyze import Analysis
from epitui.model import expression as ex
from epitui.model.calculus import jacobian
from epitui.model.codegen import scalar_function
from epitui.solver.run import Array

_POINTS = 5  # on each half


@dataclass(frozen=True)
class Fold:
    """Each half (m, n + 1) leads from an equilibrium to the tip. The parameter is last."""

    halves: tuple[Array, Array]

    @property
    def value(self) -> float:
        return float(self.halves[0][-1, -1])

    @property
    def state(self) -> Array:
        return self.halves[0][-1, :-1]


class _Arc:
    def __init__(self, analysis: Analysis, name: str, first: Array, second: Array) -> None:
        scenario, model = analysis.scenario, analysis.scenario.model
        unknowns = [*model.states, name]
        totals = [ex.add(law.total, ex.number(-law.value)) for law in analysis.conserved]
        equations = [*model.rates, *totals]
        slopes = jacobian(equations, unknowns)
        entries = [e for row, last in zip(slopes, equations, strict=True) for e in (*row, last)]
        self._system = scalar_function(entries, unknowns, scenario.values)
        self.first, self.second = (np.append(x, scenario.values[name]) for x in (first, second))
        # Steps are in shares of these, so that an empty compartment stays empty.
        self._sizes = np.maximum(np.abs(self.first), np.abs(self.second))
        self._chord = (self.second - self.first) / (self._sizes + 1e-300)

    def at(self, share: float) -> Array:
        """Newton's method at right angles to the chord. Raises ArithmeticError if it fails."""
        z = self.first + share * (self.second - self.first)
        for _ in range(30):
            rows = np.reshape(self._system(0.0, z.tolist()), (-1, len(z) + 1))
            rows[:, :-1] *= self._sizes
            rows = np.vstack([rows, [*self._chord, 0]])
            rows /= np.abs(rows).max(axis=1, keepdims=True) + 1e-300
            step = np.linalg.lstsq(rows[:, :-1], -rows[:, -1])[0]
            z = z + step * self._sizes
            if np.abs(step).max() < 1e-9 and np.abs(rows[:, -1]).max() < 1e-8:
                return np.asarray(z)
        raise ArithmeticError


def fold_between(analysis: Analysis, name: str, first: Array, second: Array) -> Fold | None:
    """None if no arc joins these two equilibria of `analysis` as `name` varies."""
    if name in analysis.scenario.model.compartments:
        return None
    try:
        with np.errstate(all="ignore"):
            arc = _Arc(analysis, name, first, second)
            onward = np.sign(arc.at(0.5)[-1] - arc.first[-1])
            tip = minimize_scalar(
                lambda share: -onward * arc.at(share)[-1], bounds=(0, 1), method="bounded"
            ).x
            one, other = (
                np.array([arc.at(share) for share in np.linspace(end, tip, _POINTS)])
                for end in (0, 1)
            )
    except (ArithmeticError, ValueError):
        return None
    return Fold((one, other))
