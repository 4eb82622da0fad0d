"""Which curves of a model a chart shows, and on what axes."""

from dataclasses import dataclass

from epitui.model.model import Model
from epitui.present.charts.chart import Axis
from epitui.present.wording import Wording


@dataclass(frozen=True)
class Framing:
    """`showing` is "" for all compartments, or a group, a compartment or a definition."""

    showing: str = ""
    log_time: bool = False
    log_value: bool = False

    def names(self, model: Model) -> tuple[str, ...]:
        if self.showing in model.groups:
            return model.groups[self.showing].members
        single = self.showing in model.compartments or self.showing in model.definitions
        return (self.showing,) if single else model.states


def showings(model: Model) -> list[str]:
    """Every choice for `Framing.showing`, in the order that a key steps through them."""
    grouped = [name for group in model.groups.values() for name in group.members]
    return list(dict.fromkeys(["", *model.groups, *model.states, *grouped]))


def showing_label(showing: str, model: Model, wording: Wording) -> str:
    if showing in model.groups:
        return wording.text(model.groups[showing].label)
    if showing not in model.vocabulary.names:
        return wording.say("run.all")
    return f"{wording.symbol(showing, model)} {wording.text(model.label(showing))}".strip()


def colour_slot(name: str, model: Model) -> int:
    """A curve keeps its colour whatever is shown with it."""
    return list(
        dict.fromkeys([*model.states, *showings(model)[1 + len(model.groups) :], name])
    ).index(name)


def time_label(model: Model, wording: Wording) -> str:
    return f"t ({wording.text(model.time_unit) or wording.say('common.time')})"


def value_axis(model: Model, framing: Framing, wording: Wording) -> Axis:
    units = {
        (name in model.compartments and model.compartments[name].unit) or model.unit
        for name in framing.names(model)
    }
    unit = wording.text(units.pop() if len(units) == 1 else model.unit)
    details = ", ".join(filter(None, [unit, wording.say("run.log") if framing.log_value else ""]))
    label = showing_label(framing.showing, model, wording)
    return Axis(f"{label} ({details})" if details else label, log=framing.log_value)
