"""A scenario's equations as numeric functions, and the totals that they conserve."""

import math
import time
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.codegen import scalar_function
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.work import checkpoint

Array = NDArray[np.float64]

# An equilibrium's net rates must be this small beside the flows that cancel in them.
RESIDUAL = 1e-10
SEARCH_SECONDS = 3.0


class Evaluator:
    """Expressions as a function of the state, giving NaN where they are undefined."""

    def __init__(self, outputs: Sequence[Expr], scenario: Scenario) -> None:
        self._function = scalar_function(outputs, scenario.model.states, scenario.values)
        self._size = len(outputs)

    def __call__(self, x: Array) -> Array:
        try:
            return np.array(self._function(0.0, x.tolist()))
        except (ArithmeticError, ValueError):
            return np.full(self._size, math.nan)


def gross(exprs: Sequence[Expr]) -> tuple[Expr, ...]:
    """With every minus made a plus: the size against which a sum counts as zero."""

    def unsigned(node: Expr, args: list[Expr]) -> Expr:
        if node.op == "neg":
            return args[0]
        if node.op in ("add", "mul"):
            return ex.rebuild(node, args)
        if node.op == "div":
            return ex.div(args[0], ex.call("abs", node.args[1]))
        return node if node.op == "number" else ex.call("abs", node)

    return tuple(ex.fold(exprs, unsigned))


@lru_cache(maxsize=64)
def generic_points(size: int) -> Array:
    """Rows of numbers between 0.1 and 1 with nothing special about them."""
    primes = [p for p in range(2, 400) if all(p % d for d in range(2, math.isqrt(p) + 1))]
    multiples = np.outer(np.arange(1, size + 5) ** 2, np.sqrt(primes[:size]))
    return 0.1 + 0.9 * (multiples % 1)


@lru_cache(maxsize=64)
def _with_gross(rates: tuple[Expr, ...]) -> tuple[Expr, ...]:
    return rates + gross(rates)


def conservation_laws(rates: tuple[Expr, ...], scenario: Scenario) -> Array:
    """Independent rows w with w·rates(x) = 0 whatever x is."""
    size, evaluate = len(rates), Evaluator(_with_gross(rates), scenario)
    points = generic_points(size)
    # A leak that is lost in rounding at one size of population shows at another.
    scale = sum(map(abs, scenario.start)) or 1.0
    others = points[:4] * np.array([[1e-12], [1e-6], [1e6], [1]])
    samples = np.array([evaluate(x) for x in (*(points * scale), *others)])
    samples = samples[np.isfinite(samples).all(axis=1)]
    if len(samples) <= size:
        return np.zeros((0, size))
    samples /= np.maximum(samples[:, size:].max(axis=1, keepdims=True), 1e-300)
    units = samples[:, size:].max(axis=0)
    units[units == 0] = 1
    _, singular, directions = np.linalg.svd(samples[:, :size] / units, full_matrices=False)
    found = directions[singular < 1e-12]
    return np.asarray(np.where(np.abs(found) < 1e-11, 0, found) / units)


def echelon(rows: Array, order: Sequence[int]) -> tuple[Array, list[int]]:
    """Reduced row echelon form, with pivots sought in `order`; rows without one are dropped."""
    if not len(rows):
        return rows, []
    rows = rows / np.abs(rows).max(axis=1, keepdims=True)
    pivots: list[int] = []
    for column in order:
        done = len(pivots)
        if done == len(rows):
            break
        best = done + int(np.abs(rows[done:, column]).argmax())
        if abs(rows[best, column]) > 1e-8:
            rows[[done, best]] = rows[[best, done]]
            lead = rows[done] / rows[done, column]
            rows -= np.outer(rows[:, column], lead)
            rows[done] = lead
            pivots.append(column)
    whole = np.round(rows)
    return np.where(np.abs(rows - whole) < 1e-8, whole, rows)[: len(pivots)], pivots


@lru_cache(maxsize=32)
def _expressions(model: Model) -> tuple[tuple[Expr, ...], ...]:
    """Rates followed by the Jacobian's entries; gross rates; the Jacobian's gross diagonal."""
    entries = tuple(entry for row in model.jacobian for entry in row)
    return model.rates + entries, gross(model.rates), gross(entries[:: len(model.states) + 1])


class System:
    """Raises ComputationError for a model too intricate to differentiate."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.model = scenario, scenario.model
        self.size = len(self.model.states)
        self.start = np.array(scenario.start)
        self.scale = float(np.abs(self.start).sum()) or 1.0
        self.rates = Evaluator(self.model.rates, scenario)
        self.linearised_exprs, flows, diagonal = _expressions(self.model)
        self._linearised = Evaluator(self.linearised_exprs, scenario)
        self.flows = Evaluator(flows, scenario)
        self.turnover = Evaluator(diagonal, scenario)
        self._closures: dict[frozenset[int], frozenset[int]] = {}
        self._deadline = time.thread_time() + SEARCH_SECONDS

    def checkpoint(self) -> None:
        """Also ends a search that has used up its processor time."""
        checkpoint()
        if time.thread_time() > self._deadline:
            raise ComputationError("analysis.cut_short")

    def linearised(self, x: Array) -> tuple[Array, Array]:
        """The rates and the Jacobian."""
        values = self._linearised(x)
        return values[: self.size], values[self.size :].reshape(self.size, self.size)

    @cached_property
    def laws(self) -> Array:
        """Rows of weights whose sums never change, such as S + I + R in a closed population."""
        return echelon(conservation_laws(self.model.rates, self.scenario), range(self.size))[0]

    def residual(self, x: Array) -> float:
        """The largest net rate as a share of the flows in it; NaN where undefined."""
        return float((np.abs(self.rates(x)) / np.maximum(self.flows(x), 1e-300)).max())

    def is_equilibrium(self, x: Array) -> bool:
        return bool(x.min() >= 0 and self.residual(x) <= RESIDUAL)

    def keeps_totals(self, x: Array) -> bool:
        drift = np.abs(self.laws @ (x - self.start))
        return bool((drift <= 1e-8 * (np.abs(self.laws) @ (x + np.abs(self.start)))).all())

    def generic(self, support: frozenset[int], which: int = 0) -> Array:
        x = np.zeros(self.size)
        members = list(support)
        x[members] = generic_points(self.size)[which, members] * self.scale
        return x

    def closure(self, support: frozenset[int]) -> frozenset[int]:
        """These compartments, with all that they go on to fill."""
        if support not in self._closures:
            reached = support
            while True:
                self.checkpoint()
                x = self.generic(reached)
                moving = np.abs(self.rates(x)) > 1e-14 * self.flows(x)
                wider = reached.union(np.flatnonzero(moving).tolist())
                if wider == reached:
                    break
                reached = wider
            self._closures[support] = reached
        return self._closures[support]

    def only_drains(self, index: int, support: frozenset[int]) -> bool:
        """Whether it just loses a fixed share of itself there, so that it cannot persist."""
        points = (self.generic(support, 0), 3 * self.generic(support, 1))
        first, second = (self.rates(x)[index] / x[index] for x in points)
        return bool(first != 0 and abs(first - second) <= 1e-12 * abs(first))


def support_of(x: Array) -> frozenset[int]:
    return frozenset(np.flatnonzero(x).tolist())


def weighted_sum(weights: Array, names: Sequence[str]) -> Expr:
    pairs = zip(weights.tolist(), names, strict=True)
    return ex.add(*(ex.mul(ex.number(float(f"{w:.9g}")), ex.name(name)) for w, name in pairs))
