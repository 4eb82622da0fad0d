"""J taken apart: the illness, the cost of each control, and the cases."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from epitui.analysis.infections import new_infections
from epitui.control.pontryagin import objective_of
from epitui.errors import EpituiError
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model, Quantity


@dataclass(frozen=True)
class Totals:
    """objective = illness + cost + terminal"""

    illness: float  # the integral of the running cost, had the controls been at their minimum
    cost: float  # the rest of that integral
    costs: Mapping[str, float]  # the part of `cost` that each control causes alone
    terminal: float
    cases: float | None  # None if the model does not say what a case is

    @property
    def objective(self) -> float:
        return self.illness + self.cost + self.terminal

    @property
    def joint_cost(self) -> float:
        """The part of `cost` that comes from products of controls."""
        rest = self.cost - sum(self.costs.values())
        return rest if abs(rest) > 1e-6 * (abs(self.cost) + abs(self.illness)) else 0.0

    @classmethod
    def of(cls, model: Model, integrals: Sequence[float], terminal: float) -> "Totals":
        """From the integrals of `integrands(model)`."""
        illness, running, *rest = map(float, integrals)
        alone = zip(model.controls, rest, strict=False)
        cases = rest[-1] if len(rest) > len(model.controls) else None
        costs = {name: _excess(total, illness) for name, total in alone}
        return cls(illness, _excess(running, illness), costs, terminal, cases)


def same_count(cases: float, other: float) -> bool:
    """Whether two runs' counts of cases differ by no more than the error of integration."""
    return math.isclose(cases, other, rel_tol=1e-5)


def _excess(total: float, base: float) -> float:
    return 0.0 if math.isclose(total, base, rel_tol=1e-12) else total - base


def case_rate(model: Model) -> Expr | None:
    """What `averted` counts: the objective's `cases`, or else all new infections."""
    if (declared := objective_of(model).cases) is not None:
        return declared
    try:
        terms = list(new_infections(model).values()) if model.infected else []
    except EpituiError:
        return None
    return None if (rate := ex.add(*terms)) is ex.ZERO else rate


@lru_cache(maxsize=16)
def integrands(model: Model) -> tuple[Expr, ...]:
    """The running cost with no control, with all, and with each alone; then the cases, if known."""
    running = model.inline(objective_of(model).running)
    least = {name: ex.number(control.low) for name, control in model.controls.items()}
    alone = [ex.substitute(running, least | {name: ex.name(name)}) for name in least]
    cases = [] if (rate := case_rate(model)) is None else [model.inline(rate)]
    return (ex.substitute(running, least), running, *alone, *cases)


@lru_cache(maxsize=16)
def with_integrals(model: Model) -> Model:
    """With each integrand as one more compartment, for the shared solver to integrate."""
    rates = {f"integral {index}": rate for index, rate in enumerate(integrands(model))}
    return replace(
        model,
        compartments={**model.compartments, **{name: Quantity(name, 0.0) for name in rates}},
        equations={**model.equations, **rates},
    )
