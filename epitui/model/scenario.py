"""A model with the values, start, horizon and method of one run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from epitui.errors import InputError, Message, suggestion
from epitui.model.expression import evaluate_all
from epitui.model.model import METHODS, Assumption, Method, Model, Quantity

MAX_POINTS = 1_000_000
RUN_SETTINGS: Mapping[str, Quantity] = {
    "t_end": Quantity("t_end", 100, 1e-9, 1e12),
    "steps": Quantity("steps", 1000, 1, MAX_POINTS, whole=True),
    "tol": Quantity("tol", 1e-6, 1e-14, 1),
}


@dataclass(frozen=True)
class Scenario:
    """Never changed: every `with_…` checks its input and returns a new one."""

    model: Model = field(repr=False)
    values: Mapping[str, float]  # every parameter, start and control
    t_end: float
    method: Method = "auto"
    steps: int = int(RUN_SETTINGS["steps"].value)
    tol: float = RUN_SETTINGS["tol"].value
    preset: str | None = None
    held: frozenset[str] = frozenset()  # controls given a value, which optimisation leaves alone

    @classmethod
    def of(cls, model: Model, preset: str | None = None) -> "Scenario":
        defaults = {name: quantity.value for name, quantity in model.quantities.items()}
        scenario = cls(model, defaults, model.t_end, preset=preset)
        if preset is None:
            return scenario
        if preset not in model.presets:
            hint = suggestion(preset, model.presets)
            raise InputError("model.unknown_preset", name=preset, hint=hint)
        chosen = model.presets[preset]
        for name, value in chosen.run.items():
            scenario = scenario.with_setting(name, value)
        return scenario.with_values(chosen.values).with_method(chosen.method or "auto")

    @property
    def start(self) -> list[float]:
        return [self.values[name] for name in self.model.states]

    def quantity(self, spelling: str) -> Quantity:
        """The parameter, compartment or control that a user means by `spelling`."""
        name = self.model.vocabulary.find(spelling)
        if name in self.model.definitions:
            raise InputError("model.not_settable", name=name)
        if name is None:
            hint = suggestion(spelling, self.model.quantities)
            raise InputError("model.unknown_value", name=spelling, hint=hint)
        return self.model.quantities[name]

    def with_values(self, changes: Mapping[str, float]) -> "Scenario":
        checked = {}
        for spelling, value in changes.items():
            quantity = self.quantity(spelling)
            checked[quantity.name] = quantity.checked(value)
        held = self.held | (checked.keys() & self.model.controls.keys())
        return replace(self, values={**self.values, **checked}, held=frozenset(held))

    def released(self, control: str) -> "Scenario":
        """With a control back at its minimum and free to be optimised."""
        values = {**self.values, control: self.model.controls[control].low}
        return replace(self, values=values, held=self.held - {control})

    def with_setting(self, name: str, value: float) -> "Scenario":
        """With another t_end, steps or tol."""
        value = RUN_SETTINGS[name].checked(value)
        if name == "steps":
            return replace(self, steps=int(value))
        return replace(self, tol=value) if name == "tol" else replace(self, t_end=value)

    def with_method(self, method: str) -> "Scenario":
        for known in METHODS:
            if known == method:
                return replace(self, method=known)
        raise InputError("model.unknown_method", name=method, hint=suggestion(method, METHODS))

    def changes(self) -> dict[str, float]:
        """The values that differ from the preset's."""
        base = Scenario.of(self.model, self.preset).values
        return {name: value for name, value in self.values.items() if value != base[name]}

    def broken_assumptions(self) -> list[Message]:
        return [note for note in self.assumption_notes() if note]

    def assumption_notes(self) -> list[Message | None]:
        """One for each of the model's assumptions: None where it holds."""
        assumptions = self.model.assumptions
        sides = [side for assumption in assumptions for side in (assumption.left, assumption.right)]
        values = evaluate_all(self.model.inline_all(sides), self.values)
        return list(map(_broken, assumptions, values[::2], values[1::2]))


def _broken(assumption: Assumption, left: float, right: float) -> Message | None:
    holds = {"=": False, "<=": left < right, ">=": left > right}[assumption.relation]
    if holds or math.isclose(left, right, rel_tol=1e-9, abs_tol=1e-15):
        return None
    return Message(
        "model.assumption_broken",
        left=assumption.left,
        value=left,
        relation=assumption.sign,
        right=assumption.right,
        note=assumption.note,
    )
