"""What a learner has set up on a model's screen. It outlives the screen."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from epitui.errors import InputError
from epitui.model.model import Model
from epitui.model.scenario import RUN_SETTINGS, Scenario
from epitui.present.framing import Framing

if TYPE_CHECKING:
    from epitui.ui.views.base import View

MAX_PINNED = 6
_VIEWS_WITH_CHOICES = ("chart", "control", "explore")


def stamp_of(model: Model) -> list[object]:
    """Changes when one of the model's files does."""
    stamps: list[object] = []
    for path in model.files:
        try:
            stamps.append((path.stat().st_mtime_ns, path.stat().st_size))
        except OSError:
            stamps.append(None)
    return stamps


def _names(model: Model) -> list[list[str]]:
    sections = model.compartments, model.parameters, model.controls, model.definitions, model.groups
    return [list(section) for section in sections]


@dataclass
class Session:
    """`origin` is what a reset returns to and what changes are marked against."""

    scenario: Scenario
    origin: Scenario
    framing: Framing = field(default_factory=Framing)
    pinned: tuple[Scenario, ...] = ()
    tab: str = "chart"
    chosen_field: int = 0
    form_hidden: bool = False
    history: list[tuple[Scenario, Scenario]] = field(default_factory=list)
    views: dict[str, "View"] = field(default_factory=dict)
    stamp: list[object] = field(init=False)  # of the files, when the model was read

    def __post_init__(self) -> None:
        self.stamp = stamp_of(self.model)

    @classmethod
    def of(cls, scenario: Scenario) -> "Session":
        # A model has groups because its compartments do not read well on one axis.
        framing = Framing(next(iter(scenario.model.groups), ""))
        return cls(scenario, Scenario.of(scenario.model, scenario.preset), framing)

    @property
    def model(self) -> Model:
        return self.scenario.model

    def change(self, scenario: Scenario, origin: Scenario | None = None) -> None:
        if scenario != self.scenario:
            self.history = [*self.history[-199:], (self.scenario, self.origin)]
        self.scenario, self.origin = scenario, origin or self.origin

    def undo(self) -> None:
        if self.history:
            self.scenario, self.origin = self.history.pop()

    def use_preset(self, name: str | None) -> None:
        scenario = Scenario.of(self.model, name)
        self.change(scenario, scenario)

    def take_presets(self, model: Model) -> None:
        """The model is the same but for its saved presets, so pins and history still hold."""
        old = self.model

        def moved(scenario: Scenario) -> Scenario:
            return replace(scenario, model=model) if scenario.model is old else scenario

        self.scenario, self.origin = moved(self.scenario), moved(self.origin)
        self.pinned = tuple(map(moved, self.pinned))
        self.history = [(moved(scenario), moved(origin)) for scenario, origin in self.history]

    def reload(self, model: Model) -> None:
        """Take a new reading of the file, and keep each edit that still fits it."""
        stamp = stamp_of(model)
        if stamp == self.stamp and model.presets.keys() >= self.model.presets.keys():
            if model.presets != self.model.presets:
                self.take_presets(model)
            return
        self.stamp = stamp
        old, old_origin = self.scenario, self.origin
        scenario = origin = Scenario.of(model, old.preset if old.preset in model.presets else None)
        for name, value in old.values.items():
            with suppress(InputError):
                # A value that the file itself now gives differently is the newer edit.
                if value != old_origin.values[name] == origin.values.get(name):
                    scenario = scenario.with_values({name: value})
        for name in (*RUN_SETTINGS, "method"):
            if getattr(old_origin, name) == getattr(origin, name):
                scenario = replace(scenario, **{name: getattr(old, name)})
        self.scenario, self.origin = scenario, origin
        self.history.clear()
        # What was chosen in a view holds for as long as the names do.
        kept = _VIEWS_WITH_CHOICES if _names(model) == _names(old.model) else ()
        self.views = {tab: view for tab, view in self.views.items() if tab in kept}
