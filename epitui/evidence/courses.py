"""A run, with or without optimal control, and what can be read from a curve along it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from epitui.control.optimize import Optimum
from epitui.control.pontryagin import conditions, costate_names
from epitui.evidence.cache import per_scenario
from epitui.evidence.terms import Absent
from epitui.model.codegen import array_function
from epitui.model.expression import Expr
from epitui.model.model import Definition
from epitui.model.scenario import Scenario
from epitui.solver import peaks
from epitui.solver.peaks import Peak
from epitui.solver.run import Array, Mesh, Run, between_steps
from epitui.solver.simulate import simulate

_CURVE = "#curve"  # no file can declare this name
MOST_CRESTS = 100


@per_scenario
def run_of(scenario: Scenario, at: float | None = None) -> Run:
    return simulate(scenario, at=None if at is None else [at])


class Course(ABC):
    """A `curve` is plain algebra in the model's names."""

    scenario: Scenario

    @abstractmethod
    def knots(self) -> Array:
        """The times between which every state is one smooth piece."""

    @abstractmethod
    def states(self, t: Array) -> Mapping[str, Array]: ...

    @abstractmethod
    def highest(self, curve: Expr, start: float, end: float) -> Peak: ...

    @abstractmethod
    def crests(self, curve: Expr, limit: int) -> list[Peak]: ...

    def state(self, time: float) -> dict[str, float]:
        self.require_within(time)
        return {name: float(values[0]) for name, values in self.states(np.array([time])).items()}

    def require_within(self, *times: float) -> None:
        bounded = [0, *times, self.scenario.t_end]
        if bounded != sorted(bounded) or len(set(times)) < len(times):
            raise Absent("query.outside_run", end=self.scenario.t_end)

    def values(self, curve: Expr, t: Array) -> Array:
        states = self.states(t)
        function = array_function([curve], list(states), self.scenario.values)
        with np.errstate(all="ignore"):
            return np.broadcast_to(function(t, list(states.values()))[0], t.shape)

    def integral(self, curve: Expr) -> float:
        """By three-point Gauss quadrature on each piece."""
        knots = self.knots()
        middle, half = (knots[1:] + knots[:-1]) / 2, np.diff(knots) / 2
        rule = zip(*np.polynomial.legendre.leggauss(3), strict=True)
        with np.errstate(all="ignore"):
            return float(sum(w * half @ self.values(curve, middle + x * half) for x, w in rule))

    def crossing(self, curve: Expr, level: float) -> float:
        t = self.knots()
        for _ in range(6):  # each pass looks a hundred times closer
            sides = np.nan_to_num(np.sign(self.values(curve, t) - level))
            off = np.flatnonzero(sides)
            changes = np.flatnonzero(np.diff(sides[off]))
            if not len(changes):
                raise Absent("query.no_crossing", level=level)
            t = np.linspace(t[off[changes[0]]], t[off[changes[0] + 1]], 101)
        return float(t[0])


class Simulated(Course):
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def knots(self) -> Array:
        # The solver strides over a steady state, where a curve that uses t may still vary.
        run = run_of(self.scenario)
        return np.union1d(run.mesh.t, run.t)

    def states(self, t: Array) -> Mapping[str, Array]:
        y = between_steps(self.scenario, run_of(self.scenario).mesh, t)
        return dict(zip(self.scenario.model.states, y.T, strict=True))

    def state(self, time: float) -> dict[str, float]:
        """Exact rather than interpolated, and the run goes on past t_end if need be."""
        self.require_within(min(time, 0))
        return {name: float(y[0]) for name, y in run_of(self.scenario, time).states.items()}

    def highest(self, curve: Expr, start: float, end: float) -> Peak:
        self.require_within(start, end)
        run = self._following(curve)
        inside = (run.mesh.t > start) & (run.mesh.t < end)
        first, last = between_steps(self.scenario, run.mesh, [start, end])
        mesh = Mesh(
            np.r_[start, run.mesh.t[inside], end], np.vstack([first, run.mesh.y[inside], last])
        )
        with np.errstate(all="ignore"):
            return peaks.highest(replace(run, mesh=mesh), _CURVE)

    def crests(self, curve: Expr, limit: int) -> list[Peak]:
        with np.errstate(all="ignore"):
            return peaks.crests(self._following(curve), _CURVE, limit)

    def _following(self, curve: Expr) -> Run:
        """The run, with the curve as one more of its model's definitions."""
        model = replace(self.scenario.model, definitions={_CURVE: Definition(curve)})
        equations = dict(zip(model.states, self.scenario.model.rates, strict=True))
        scenario = replace(self.scenario, model=replace(model, equations=equations))
        return replace(run_of(self.scenario), scenario=scenario)


class Controlled(Course):
    def __init__(self, optimum: Optimum) -> None:
        self.optimum, self.scenario = optimum, optimum.scenario

    def knots(self) -> Array:
        return self.optimum.t

    def states(self, t: Array) -> Mapping[str, Array]:
        optimum, names = self.optimum, costate_names(self.scenario.model)
        costates = {names[state]: values for state, values in optimum.costates.items()}
        curves = {**optimum.states, **optimum.controls, **costates}
        return {name: np.interp(t, optimum.t, values) for name, values in curves.items()}

    def highest(self, curve: Expr, start: float, end: float) -> Peak:
        self.require_within(start, end)
        t = np.unique(self.knots().clip(start, end))
        values = np.nan_to_num(self.values(curve, t), nan=-np.inf)
        return Peak(float(t[values.argmax()]), float(values.max()))

    def crests(self, curve: Expr, limit: int) -> list[Peak]:
        t = self.knots()
        values = self.values(curve, t)
        return [Peak(float(t[i]), float(values[i])) for i in peaks.crest_indices(values)[:limit]]

    def leaves_bound(self, name: str) -> float:
        t, u, bounds = self.knots(), self.optimum.controls[name], self.scenario.model.controls[name]
        noise = 1e-6 * float(np.abs(u).max())
        moved = np.flatnonzero(np.abs(u - u[0]) > noise)
        if not len(moved) or min(u[0] - bounds.low, bounds.high - u[0]) > noise:
            raise Absent("query.never_leaves", name=name)
        # The control turns only at a step of its grid, but its law crosses the bound in between.
        model = self.scenario.model
        if law := conditions(model).laws[name]:
            with suppress(Absent):
                return self.crossing(model.inline(law), float(u[0]))
        return float(t[moved[0] - 1])
