"""What a simulation returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epitui.errors import Message
from epitui.model import expression as ex
from epitui.model.codegen import array_function
from epitui.model.expression import Expr
from epitui.model.scenario import Scenario

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Statistics:
    steps: int
    rejected: int
    evaluations: int


@dataclass(frozen=True)
class Mesh:
    """The solver's own steps: times (m,) and states (m, n). They crowd where the action is."""

    t: Array
    y: Array


def along(scenario: Scenario, exprs: tuple[Expr, ...], t: Array, y: Array) -> Array:
    """Inlined expressions evaluated at times (m,) and states (m, n), as (m, len(exprs))."""
    function = array_function(exprs, scenario.model.states, scenario.values)
    table = np.empty((len(t), len(exprs)))
    with np.errstate(all="ignore"):
        for column, values in enumerate(function(t, list(y.T))):
            table[:, column] = values
    return table


def between_steps(scenario: Scenario, mesh: Mesh, times: ArrayLike) -> Array:
    """States at any times: cubic Hermite between the steps, or straight lines for Euler."""
    t = np.asarray(times, dtype=float)
    left = np.clip(np.searchsorted(mesh.t, t, side="right") - 1, 0, len(mesh.t) - 2)
    h = (mesh.t[left + 1] - mesh.t[left])[:, None]
    s = (t - mesh.t[left])[:, None] / h
    y0, y1 = mesh.y[left], mesh.y[left + 1]
    chord: Array = (1 - s) * y0 + s * y1
    if scenario.method == "euler":
        return chord
    f0 = along(scenario, scenario.model.rates, mesh.t[left], y0)
    f1 = along(scenario, scenario.model.rates, mesh.t[left + 1], y1)
    with np.errstate(all="ignore"):
        bend = s * (1 - s) * ((1 - s) * (h * f0 - (y1 - y0)) - s * (h * f1 - (y1 - y0)))
    return chord + np.where(np.isfinite(bend), bend, 0.0)


@dataclass(frozen=True, eq=False)
class Run:
    """`y` holds the states (m, n) at the times `t` (m,) that were asked for."""

    scenario: Scenario = field(repr=False)
    t: Array
    y: Array
    mesh: Mesh = field(repr=False)
    statistics: Statistics
    notes: tuple[Message, ...] = ()

    @property
    def states(self) -> Mapping[str, Array]:
        return dict(zip(self.scenario.model.states, self.y.T, strict=True))

    def of(self, name: str, t: Array, y: Array) -> Array:
        """A compartment or a definition at the given times and states."""
        model = self.scenario.model
        if name in model.compartments:
            return y[:, model.states.index(name)]
        return along(self.scenario, (model.inline(ex.name(name)),), t, y)[:, 0]

    def value_at(self, name: str, time: float) -> float:
        t = np.array([time])
        return float(self.of(name, t, between_steps(self.scenario, self.mesh, t))[0])

    @cached_property
    def _dense(self) -> Mesh:
        t = np.concatenate([self.mesh.t, self.t])
        order = np.argsort(t, kind="stable")
        return Mesh(t[order], np.concatenate([self.mesh.y, self.y])[order])

    def curve(self, name: str) -> tuple[Array, Array]:
        """Times and values for a chart: every step and every output point."""
        return self._dense.t, self.of(name, self._dense.t, self._dense.y)
