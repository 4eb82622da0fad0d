"""What the tools that vary a value share: its interval, and R0 somewhere within it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epitui.analysis.reproduction import r0_of
from epitui.errors import InputError, suggestion
from epitui.model import expression as ex
from epitui.model.model import Model
from epitui.model.scenario import Scenario

LARGEST = 1e100  # so that no difference or product of two limits overflows


@dataclass(frozen=True)
class Interval:
    """The values that a parameter runs through; with `log`, in equal ratios."""

    name: str
    low: float
    high: float
    log: bool = False

    def checked(self, scenario: Scenario) -> "Interval":
        """With the name as the model declares it. Raises InputError if it cannot be used."""
        quantity = scenario.quantity(self.name)
        low, high = quantity.checked(self.low), quantity.checked(self.high)
        if not low < high:
            raise InputError("explore.empty_interval", name=quantity.name, low=low, high=high)
        if max(-low, high) > LARGEST:
            raise InputError("explore.huge_interval", name=quantity.name, limit=LARGEST)
        if self.log and low <= 0:
            raise InputError("explore.log_interval", name=quantity.name)
        return Interval(quantity.name, low, high, self.log)

    def grid(self, points: int) -> list[float]:
        spaced = (np.geomspace if self.log else np.linspace)(self.low, self.high, points)
        # Rounded, so that 0.3 is not 0.30000000000000004.
        inner = [min(max(float(f"{value:.15g}"), self.low), self.high) for value in spaced[1:-1]]
        return [self.low, *inner, self.high]

    def position(self, value: float) -> float:
        """0 at the low end and 1 at the high end."""
        if self.log:
            return (math.log(value) - math.log(self.low)) / (
                math.log(self.high) - math.log(self.low)
            )
        return (value - self.low) / (self.high - self.low)

    def between(self, first: float, second: float) -> float:
        return math.sqrt(first) * math.sqrt(second) if self.log else (first + second) / 2


def r0_at(scenario: Scenario, changes: Mapping[str, float]) -> float:
    """NaN where R0 is not defined."""
    r0 = r0_of(scenario.with_values(changes))
    return math.nan if r0 is None else r0


def sensible_limits(scenario: Scenario, name: str) -> tuple[float, float]:
    """The declared range, except that a value without a declared minimum stays non-negative."""
    quantity = scenario.quantity(name)
    unsigned = quantity.low == -math.inf and scenario.values[quantity.name] >= 0
    return 0.0 if unsigned else quantity.low, quantity.high


def in_equations(model: Model) -> list[str]:
    """The parameters and controls that move the state, unlike the weights of an objective."""
    declared = [model.inline(expr) for expr in model.disease_free.values()]
    used = {node.name for node in ex.walk([*model.rates, *declared]) if node.op == "name"}
    return [name for name in (*model.parameters, *model.controls) if name in used]


def compartment(model: Model, spelling: str | None = None) -> str:
    """The compartment that a user means; by default the one that best stands for the disease."""
    if spelling is None:
        candidates = model.infected or model.states
        return next((name for name in candidates if name.startswith("I")), candidates[-1])
    name = model.vocabulary.find(spelling)
    if name is None or name not in model.compartments:
        hint = suggestion(spelling, model.states)
        raise InputError("explore.not_a_compartment", name=spelling, hint=hint)
    return name
