"""The value of a query at a point: a scenario, and the state that is being looked at."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from epitui.errors import ComputationError, InputError
from epitui.evidence import terms
from epitui.evidence.algebra import written_out
from epitui.evidence.precise import Estimate, estimate
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.scenario import Scenario
from epitui.work import checkpoint

_SECONDS = 8


@dataclass(frozen=True)
class Point:
    """`state` overrides the scenario's start and controls, and holds any costates."""

    scenario: Scenario
    state: Mapping[str, float] = field(default_factory=dict)
    t: float = 0.0
    precision: float = 1e-14  # relative, of the values in `state`
    strategy: tuple[str, ...] | None = None  # the controls that are optimised along the run
    # Terms that search or differentiate can be nested into any amount of work.
    deadline: float = field(default_factory=lambda: time.thread_time() + _SECONDS)

    def number(self, expr: Expr) -> float:
        value = float(self.value(expr))
        if not math.isfinite(value):
            raise terms.Absent("query.undefined", query=expr)
        return value

    def value(self, expr: Expr) -> Estimate:
        checkpoint()
        if time.thread_time() > self.deadline:
            raise ComputationError("query.too_slow")
        plain, results = self.split(expr)
        values = {ex.TIME: Estimate.of(self.t, 1e-14), **results}
        for name in ex.names_in(plain):
            if ex.name(name) not in values:
                precision = self.precision if name in self.state else 1e-14
                values[ex.name(name)] = Estimate.of(self.current(name), precision)
        result = estimate(plain, values)
        if result is None:
            raise terms.Absent("query.undefined", query=expr)
        return result

    def split(self, expr: Expr) -> tuple[Expr, dict[Expr, Estimate]]:
        """Plain algebra, with a new name for each of the solver's results, and their values."""
        from epitui.evidence.meanings import result_of  # which evaluates its arguments here

        model = self.scenario.model
        asked: dict[Expr, Expr] = {}

        def hide(node: Expr, args: list[Expr]) -> Expr:
            if terms.term_of(node, model) is None:
                return ex.rebuild(node, args)
            name = ex.name(f"#{len(asked)}")
            asked[name] = node
            return name

        plain = ex.fold([written_out(expr, model)], hide)[0]
        results = {name: result_of(asked[name], self) for name in ex.walk([plain]) if name in asked}
        if not all(math.isfinite(result) for result in results.values()):
            raise terms.Absent("query.undefined", query=expr)
        return plain, results

    def current(self, name: str) -> float:
        value = self.state.get(name, self.scenario.values.get(name))
        if value is None:
            raise InputError("query.no_value", name=name)
        return value

    def moved(self, name: str, value: float) -> "Point":
        """With another value, which may lie outside the range that a user may type."""
        values = self.scenario.values
        if name in values and name not in self.state:
            return replace(self, scenario=replace(self.scenario, values={**values, name: value}))
        names = [n for n in terms.FREE if n not in values] if name in terms.FREE else [name]
        return replace(self, state={**self.state, **dict.fromkeys(names, value)})

    def visiting(self, state: Mapping[str, float], precision: float, t: float = 0.0) -> "Point":
        return replace(self, state={**self.state, **state}, precision=precision, t=t)

    def counted(self, expr: Expr, term: str, most: int) -> int:
        """An argument that counts from 1."""
        k = self.number(expr)
        if not (k.is_integer() and 1 <= k <= most):
            raise terms.Absent("query.no_such", term=term, k=k, count=most)
        return int(k)
