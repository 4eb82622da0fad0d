"""The two halves of a sweep: the states forward in time, then the costates backward.

The controls are straight lines between the times of the grid. The backward pass is the adjoint of
the forward one, which for RK4 is RK4 again, so the costates give the exact gradient of the computed
J (Hager, Runge-Kutta methods in optimal control and the transformed adjoint system, 2000).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from struct import Struct

import numpy as np

from epitui.control.problem import Problem, finite
from epitui.model import expression as ex
from epitui.model.codegen import scalar_function
from epitui.model.expression import Expr
from epitui.solver.run import Array
from epitui.solver.runge_kutta import RK4
from epitui.work import checkpoint


@dataclass(frozen=True, eq=False)
class Path:
    """A forward pass of N steps with s stages each."""

    t: Array  # (N + 1,)
    u: Array  # (N + 1, m)
    x: Array  # (N + 1, n)
    stages: Array  # (s, N, n)
    spent: Array  # (N,), the running cost of each step
    terminal: Array  # the terminal cost, then its gradient
    objective: float

    @property
    def size(self) -> float:
        """What errors in J are relative to: J itself, unless its parts nearly cancel."""
        parts = float(np.abs(self.spent).sum() + abs(self.terminal[0]))
        return max(abs(self.objective), 1e-2 * parts, 1e-280)


@dataclass(frozen=True, eq=False)
class Adjoint:
    """A backward pass. Each costate vector ends in a 1, the multiplier of the running cost."""

    costates: Array  # (N + 1, n + 1)
    transitions: Array  # (N, n + 1, n + 1), the derivative of each step by its start
    linearised: Array  # what the scheme needs to find the costates at the stages


class Scheme(ABC):
    """A Runge-Kutta method with weights `b` at the shares `c` of a step."""

    name: str
    b: Array
    c: Array

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def _march(self, t: Array, u: Array) -> tuple[Array, Array, Array]:
        """The states after each step, the stages, and the running cost of each step."""

    @abstractmethod
    def _linearise(self, h: Array, jacobians: Array) -> tuple[Array, Array]:
        """The `transitions` and `linearised` of an Adjoint."""

    @abstractmethod
    def _stage_costates(self, h: Array, adjoint: Adjoint) -> Array:
        """(s, N, n + 1)"""

    def forward(self, t: Array, u: Array) -> Path | None:
        """None if the states or the cost do not stay finite."""
        try:
            ends, stages, spent = self._march(t, u)
        except (ArithmeticError, ValueError):
            return None
        x = np.concatenate([[self.problem.scenario.start], ends])
        terminal = self.problem.terminal(x[-1])
        objective = float(spent.sum() + terminal[0])
        if not (math.isfinite(objective) and np.abs(x).max() < 1e150):
            return None
        return Path(t, u, x, stages, spent, terminal, objective)

    def at_stages(self, values: Array) -> Array:
        """Times or controls (N + 1, …) at every stage, as (s·N, …)."""
        staged = values[:-1] + np.multiply.outer(self.c, values[1:] - values[:-1])
        return np.asarray(staged).reshape(-1, *values.shape[1:])

    def stage_points(self, path: Path) -> tuple[Array, Array, Array]:
        states = path.stages.reshape(-1, self.problem.n)
        return self.at_stages(path.t), states, self.at_stages(path.u)

    def stage_weights(self, t: Array) -> Array:
        """(s·N,): an integral is the sum of these times the values at the stages."""
        return (self.b[:, None] * (t[1:] - t[:-1])).ravel()

    def backward(self, path: Path) -> Adjoint:
        size = self.problem.n + 1
        jacobians = self.problem.jacobians(*self.stage_points(path))
        h = (path.t[1:] - path.t[:-1])[:, None, None]
        transitions, linearised = self._linearise(h, jacobians.reshape(len(self.b), -1, size, size))
        costates = np.ones((len(path.t), size))
        costates[-1, :-1] = finite(path.terminal[1:])
        later = costates[-1]
        for transition, costate in zip(transitions[::-1], costates[-2::-1], strict=True):
            later = later.dot(transition, out=costate)
        return Adjoint(costates, transitions, linearised)

    def gradient(self, path: Path, adjoint: Adjoint) -> Array:
        """∂J/∂u at each time of the grid, (N + 1, m): ∂H/∂u integrated around that time."""
        problem = self.problem
        costates = self._stage_costates(np.diff(path.t)[:, None], adjoint)[:, :, :-1]
        slope, _ = problem.slopes(*self.stage_points(path), costates.reshape(-1, problem.n))
        slope = (slope * self.stage_weights(path.t)[:, None]).reshape(len(self.b), -1)
        gradient = np.zeros_like(path.u)
        gradient[:-1] = ((1 - self.c) @ slope).reshape(-1, problem.m)
        gradient[1:] += (self.c @ slope).reshape(-1, problem.m)
        return gradient


@lru_cache(maxsize=16)
def _written_out(
    rates: tuple[Expr, ...], states: tuple[str, ...], controls: tuple[str, ...]
) -> tuple[list[Expr], list[str]]:
    """A whole RK4 step as expressions, which runs several times faster than a loop over stages.

    It gives the next state, the running cost, and the states of the last three stages.
    """
    h, start = ex.name("step size"), [ex.name(state) for state in states]
    shares = (0.0, *RK4.c)
    given = {(name, c): f"{name} at {c}" for c in shares for name in controls}
    slopes: list[list[Expr]] = []
    stages: list[Expr] = []

    def advanced(origin: Sequence[Expr], weights: Sequence[float]) -> list[Expr]:
        alike = {w: [k for k, v in zip(slopes, weights, strict=True) if v == w] for w in weights}
        sums = [(ex.mul(ex.number(w), h), ks) for w, ks in alike.items()]
        return [
            ex.add(x, *(ex.mul(size, ex.add(*(k[i] for k in ks))) for size, ks in sums))
            for i, x in enumerate(origin)
        ]

    for row, c in zip(((), *RK4.a), shares, strict=True):
        stage = advanced(start, row)
        stages += stage if row else []
        moved = dict(zip(start, stage, strict=True))
        moved |= {ex.name(name): ex.name(given[name, c]) for name in controls}
        moved[ex.TIME] = ex.add(ex.TIME, ex.mul(ex.number(c), h))
        slopes.append(_replaced(rates, moved))
    return [*advanced([*start, ex.ZERO], RK4.b), *stages], [*states, h.name, *given.values()]


def _replaced(exprs: Sequence[Expr], moved: dict[Expr, Expr]) -> list[Expr]:
    return ex.fold(exprs, lambda node, args: moved.get(node) or ex.rebuild(node, args))


class Explicit(Scheme):
    """The classical Runge-Kutta method."""

    name = "rk4"
    b = np.array(RK4.b)
    c = np.array((0.0, *RK4.c))

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        model = problem.scenario.model
        step = _written_out(problem.formulas.rates, model.states, tuple(model.controls))
        self._step = scalar_function(*step, problem.scenario.values)

    def _march(self, t: Array, u: Array) -> tuple[Array, Array, Array]:
        n, step, start = self.problem.n, self._step, self.problem.scenario.start
        h = (t[1:] - t[:-1])[:, None]
        inputs = np.concatenate([h, u[:-1], (u[:-1] + u[1:]) / 2, u[1:]], axis=1)
        state: Sequence[float] = start
        rows, pack = [], Struct(f"{4 * n + 1}d").pack  # the quickest way from floats to an array
        for time, given in zip(t.tolist(), inputs.tolist(), strict=False):
            result = step(time, (*state, *given))
            state = result[:n]
            rows.append(pack(*result))
        table = np.frombuffer(b"".join(rows)).reshape(len(inputs), -1)
        stages = np.empty((4, len(inputs), n))
        stages[0, 0], stages[0, 1:] = start, table[:-1, :n]
        stages[1:] = table[:, n + 1 :].reshape(-1, 3, n).swapaxes(0, 1)
        return table[:, :n], stages, table[:, n]

    def _linearise(self, h: Array, jacobians: Array) -> tuple[Array, Array]:
        scaled = h * jacobians
        slope = scaled[0]
        transitions = np.eye(self.problem.n + 1) + self.b[0] * slope
        for matrix, b, c in zip(scaled[1:], self.b[1:], self.c[1:], strict=True):
            slope = matrix + c * (matrix @ slope)
            transitions += b * slope
        return transitions, scaled

    def _stage_costates(self, h: Array, adjoint: Adjoint) -> Array:
        stages = [after := adjoint.costates[1:]]
        for later in (3, 2, 1):
            share = self.c[later] * self.b[later] / self.b[later - 1]
            stages.append(after + share * (stages[-1][:, None] @ adjoint.linearised[later])[:, 0])
        return np.array(stages[::-1])


class Implicit(Scheme):
    """Lobatto IIIC, for stiff models: of order 4 like RK4, and stable at any step size.

    Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.5.
    """

    name = "lobatto"
    a = np.array([[1 / 6, -1 / 3, 1 / 6], [1 / 6, 5 / 12, -1 / 12], [1 / 6, 2 / 3, 1 / 6]])
    b = a[-1]
    c = np.array([0.0, 0.5, 1.0])

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        forms, n, values = problem.formulas, problem.n, problem.scenario.values
        self._rates = scalar_function(forms.rates[:n], problem.arguments, values)
        self._jacobian = scalar_function([*chain(*forms.jacobian[:n])], problem.arguments, values)
        self._identity = np.eye(3 * n)

    def _march(self, t: Array, u: Array) -> tuple[Array, Array, Array]:
        times, controls = self.at_stages(t), self.at_stages(u)
        steps = len(t) - 1
        stages = np.empty((3, steps, self.problem.n))
        state = np.array(self.problem.scenario.start)
        floor = 1e-30 * (np.abs(state).max() or 1.0)
        for k in range(steps):
            if k % 64 == 63:
                checkpoint()
            stages[:, k] = self._step(times[k::steps], state, controls[k::steps], floor)
            state = stages[-1, k]
        running = self.problem.rates(times, stages.reshape(3 * steps, -1), controls)[:, -1]
        return stages[-1], stages, (running * self.stage_weights(t)).reshape(3, -1).sum(axis=0)

    def _step(self, times: Array, start: Array, controls: Array, floor: float) -> Array:
        """The three stages, by Newton's method."""
        n, weights = len(start), (times[-1] - times[0]) * self.a
        given = list(zip(times.tolist(), controls.tolist(), strict=True))
        stages = np.array([start] * 3)
        for _ in range(16):
            points = [(t, x + u) for x, (t, u) in zip(stages.tolist(), given, strict=True)]
            residual = start + weights @ [self._rates(*point) for point in points] - stages
            blocks = np.array([self._jacobian(*point) for point in points]).reshape(3, n, n)
            coupling = (weights[:, None, :, None] * blocks.swapaxes(0, 1)).reshape(3 * n, -1)
            change = np.linalg.solve(self._identity - coupling, residual.ravel()).reshape(3, n)
            stages += change
            # Convergence is quadratic, so what remains is far smaller than the last change.
            if (np.abs(change) <= 1e-5 * np.abs(stages).max(axis=0) + floor).all():
                return stages
        raise ArithmeticError

    def _linearise(self, h: Array, jacobians: Array) -> tuple[Array, Array]:
        size = self.problem.n + 1
        coupling = np.einsum("ij,jkab->kjbia", self.a, h * jacobians)
        transposed = np.eye(3 * size) - coupling.reshape(-1, 3 * size, 3 * size)
        last_stage = np.linalg.solve(transposed, np.eye(3 * size)[None, :, -size:])
        by_stage = last_stage.reshape(-1, 3, size, size).transpose(1, 0, 3, 2)
        return by_stage.sum(axis=0), by_stage

    def _stage_costates(self, h: Array, adjoint: Adjoint) -> Array:
        pulled = (adjoint.costates[1:, None] @ adjoint.linearised)[:, :, 0]
        return np.tensordot((self.a / self.b).T, pulled, 1)
