"""The fields of a model's form: what each holds, and how a key changes it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from epitui.model.model import METHODS, Quantity
from epitui.model.scenario import RUN_SETTINGS, Scenario
from epitui.present.wording import Wording

Section = Literal["parameters", "controls", "start", "run"]
_METHOD = Quantity("method", 0)
_FROM_ZERO = 0.01  # the step where nothing suggests a size
_EXTRA_SETTING = {"auto": (), "euler": ("steps",), "rk4": ("steps",), "rkf45": ("tol",)}


@dataclass(frozen=True)
class Field:
    section: Section
    quantity: Quantity

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def is_method(self) -> bool:
        return self.quantity is _METHOD

    def number(self, scenario: Scenario) -> float:
        if self.is_method:
            return METHODS.index(scenario.method)
        return getattr(scenario, self.name) if self.section == "run" else scenario.values[self.name]

    def text(self, scenario: Scenario, wording: Wording) -> str:
        return scenario.method if self.is_method else wording.exact(self.number(scenario))

    def title(self, scenario: Scenario, wording: Wording) -> str:
        if self.section == "run":
            return wording.say(f"form.name_{self.name}")
        return wording.symbol(self.name, scenario.model)

    def label(self, wording: Wording) -> str:
        if self.section == "run":
            return wording.say(f"run.{self.name}")
        return wording.text(self.quantity.label)

    def set(self, scenario: Scenario, value: float) -> Scenario:
        if self.is_method:
            return replace(scenario, method=METHODS[int(value) % len(METHODS)])
        if self.section == "run":
            return scenario.with_setting(self.name, value)
        if self.section == "controls" and value == self.quantity.low:
            return scenario.released(self.name)
        return scenario.with_values({self.name: value})

    def nudged(self, scenario: Scenario, origin: Scenario, direction: int, fine: bool) -> Scenario:
        value, home = self.number(scenario), self.number(origin)
        if self.is_method:
            return self.set(scenario, value + direction)
        if self.section == "run" and self.name != "t_end" and not fine:
            # Doubling the steps, or a tenfold tolerance, is what shows a method's order.
            moved = value * (2.0 if self.name == "steps" else 10.0) ** direction
        else:
            moved = _stepped(self.quantity, value, home, direction, fine)
        moved = round(moved) if self.quantity.whole else float(f"{moved:.12g}")
        if min(value, moved) < home < max(value, moved):
            moved = home
        return self.set(scenario, min(max(moved, self.quantity.low), self.quantity.high, 1e300))


def _stepped(quantity: Quantity, value: float, home: float, direction: int, fine: bool) -> float:
    """The next round number: a fiftieth of a bounded range, or about a twentieth of the value."""
    span = quantity.high - quantity.low
    if 0 < span <= 10 and (value == 0 or abs(value) >= span / 50) and not 0 < abs(home) < span / 50:
        rough = span / 50
    else:
        rough = abs(value + direction * 1e-9 * abs(value)) / 10 or abs(home) / 10 or _FROM_ZERO
    if home == 0 and abs(value) >= _FROM_ZERO and span > 10:
        rough = max(rough, _FROM_ZERO)  # so that there is a way back to 0
    rough = max(rough, 1e-305)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = max(m * decade for m in (0.5, 1, 2, 5) if m * decade <= rough * (1 + 1e-12))
    step = max(step / (10 if fine else 1), 1 if quantity.whole else 0)
    return direction * (math.floor(direction * value / step + 1e-6) + 1) * step


def fields_of(scenario: Scenario) -> list[Field]:
    model = scenario.model
    settings = [RUN_SETTINGS[name] for name in _EXTRA_SETTING[scenario.method]]
    return [
        *(Field("parameters", quantity) for quantity in model.parameters.values()),
        *(Field("controls", quantity) for quantity in model.controls.values()),
        *(Field("start", quantity) for quantity in model.compartments.values()),
        *(Field("run", quantity) for quantity in [RUN_SETTINGS["t_end"], _METHOD, *settings]),
    ]
