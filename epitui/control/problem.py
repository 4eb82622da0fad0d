"""A control problem as numbers: the bounds, and the Hamiltonian with its derivatives, compiled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from epitui.control.pontryagin import costate_names, hamiltonian, objective_of
from epitui.model import expression as ex
from epitui.model.calculus import jacobian
from epitui.model.codegen import array_function
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.solver.run import Array


@dataclass(frozen=True)
class Formulas:
    """With the definitions inlined."""

    variables: tuple[str, ...]  # compartments, controls, costates
    rates: tuple[Expr, ...]  # with the running cost last
    jacobian: tuple[Sequence[Expr], ...]  # of `rates`, by the compartments
    terminal: tuple[Expr, ...]  # the cost, then its gradient
    hamiltonian: Expr
    slopes: tuple[Expr, ...]  # ∂H/∂u, then ∂²H/∂u² by rows


@lru_cache(maxsize=16)
def formulas(model: Model) -> Formulas:
    objective, controls = objective_of(model), list(model.controls)
    running, terminal = model.inline(objective.running), model.inline(objective.terminal)
    energy = model.inline(hamiltonian(model))
    slopes = jacobian([energy], controls)[0]
    rows = [*model.jacobian, *jacobian([running], model.states)]
    return Formulas(
        variables=(*model.states, *controls, *costate_names(model).values()),
        rates=(*model.rates, running),
        jacobian=tuple(rows),
        terminal=(terminal, *jacobian([terminal], model.states)[0]),
        hamiltonian=energy,
        slopes=(*slopes, *(entry for row in jacobian(slopes, controls) for entry in row)),
    )


class Table:
    """Expressions evaluated at many points. Where they are undefined they give NaN."""

    def __init__(self, scenario: Scenario, exprs: Sequence[Expr], variables: Sequence[str]) -> None:
        self._size = len(exprs)
        self._filled = [index for index, expr in enumerate(exprs) if expr is not ex.ZERO]
        outputs = [exprs[index] for index in self._filled]
        self._function = array_function(outputs, variables, scenario.values)

    def __call__(self, t: Array, *blocks: Array) -> Array:
        """At times (k,) and blocks of variables (k, ·), as (k, len(exprs))."""
        table = np.zeros((self._size, len(t)))
        columns = [column for block in blocks for column in block.T]
        for index, values in zip(self._filled, self._function(t, columns), strict=True):
            table[index] = values
        return table.T


def finite(values: Array) -> Array:
    """With 0 for a derivative that does not exist, as that of √I at I = 0."""
    defined = np.isfinite(values)
    return values if defined.all() else np.where(defined, values, 0.0)


class Problem:
    """With n compartments and m controls. A control that is not optimised has equal bounds."""

    def __init__(self, scenario: Scenario, use: Sequence[str]) -> None:
        model = scenario.model
        self.scenario = scenario
        self.formulas = forms = formulas(model)
        self.n, self.m = len(model.states), len(model.controls)
        bounds = [
            (control.low, control.high) if name in use else (scenario.values[name],) * 2
            for name, control in model.controls.items()
        ]
        self.low, self.high = np.array(bounds, dtype=float).T
        self.free = self.high > self.low
        mixed = (entry for k, entry in enumerate(forms.slopes[self.m :]) if k % (self.m + 1))
        self._coupled = any(entry is not ex.ZERO for entry in mixed)  # ∂²H/∂u∂v
        self.arguments = forms.variables[: self.n + self.m]
        self.rates = Table(scenario, forms.rates, self.arguments)
        square = [entry for row in forms.jacobian for entry in (*row, ex.ZERO)]
        self._jacobian = Table(scenario, square, self.arguments)
        self._terminal = array_function(forms.terminal, model.states, scenario.values)
        self._slopes = Table(scenario, forms.slopes, forms.variables)
        self.hamiltonian = Table(scenario, [forms.hamiltonian], forms.variables)

    def clamp(self, u: Array) -> Array:
        return np.minimum(np.maximum(u, self.low), self.high)

    def jacobians(self, t: Array, x: Array, u: Array) -> Array:
        """(k, n + 1, n + 1), with the cost so far as a last state on which nothing depends."""
        table = np.ascontiguousarray(finite(self._jacobian(t, x, u)))
        return table.reshape(len(t), self.n + 1, self.n + 1)

    def terminal(self, x: Array) -> Array:
        """The terminal cost, then its gradient."""
        return np.array(self._terminal(np.float64(self.scenario.t_end), list(x)), dtype=float)

    def slopes(self, t: Array, x: Array, u: Array, costates: Array) -> tuple[Array, Array]:
        """∂H/∂u (k, m) and ∂²H/∂u² (k, m, m)."""
        table = self._slopes(t, x, u, costates)
        if not np.isfinite(table).all():  # a power of u may have no derivative at a bound
            inside = u + 1e-12 * (self.low + self.high - 2 * u)
            table = finite(self._slopes(t, x, inside, costates))
        return table[:, : self.m] * self.free, table[:, self.m :].reshape(-1, self.m, self.m)

    def best_response(self, u: Array, slope: Array, curvature: Array) -> tuple[Array, Array]:
        """The control law: the controls within bounds that minimise H, and how far H then falls.

        H is taken as quadratic about `u`. Where it is, this is the clamped root of ∂H/∂u, and
        where it is linear, the bound that the sign of ∂H/∂u picks. Otherwise it is a Newton step.
        """
        own = np.maximum(curvature.diagonal(axis1=1, axis2=2), 1e-200)
        best = self.clamp(u - slope / own)
        pull = slope
        if self._coupled and (cross := curvature * (1 - np.eye(self.m))).any():
            best = u.copy()
            for index in [*np.flatnonzero(self.free)] * 12:
                force = slope[:, index] + (cross[:, index] * (best - u)).sum(axis=1)
                moved = u[:, index] - force / own[:, index]
                best[:, index] = np.clip(moved, self.low[index], self.high[index])
            pull = slope + (cross @ (best - u)[:, :, None])[:, :, 0] / 2
        step = best - u
        return best, np.maximum(-(step * (pull + own * step / 2)).sum(axis=1), 0.0)
