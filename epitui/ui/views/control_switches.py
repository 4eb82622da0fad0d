"""Which controls the Control tab optimises, and the menu that switches them."""

from collections.abc import Collection
from functools import partial

from epitui.errors import Message
from epitui.present.lines import Line, Span
from epitui.present.palette import series_role
from epitui.present.wording import Wording
from epitui.ui.dialogs import Menu
from epitui.ui.keys import Key
from epitui.ui.session import Session


class Switches:
    """A control is on, off (at its minimum), or held at the value that the form gives it."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._off: set[str] = set()

    @property
    def use(self) -> tuple[str, ...]:
        idle = self._off | self.session.scenario.held
        return tuple(name for name in self.session.model.controls if name not in idle)

    def choose(self, use: Collection[str]) -> None:
        self._off = set(self.session.model.controls) - set(use) - self.session.scenario.held

    def toggle(self, name: str) -> None:
        scenario = self.session.scenario
        if name in scenario.held:
            self.session.change(scenario.released(name))
            self._off.discard(name)
        else:
            self._off ^= {name}

    def state(self, name: str) -> str:
        return "on" if name in self.use else "held" if name in self.session.scenario.held else "off"

    def mark(self, name: str, wording: Wording) -> Span:
        model, state = self.session.model, self.state(name)
        sign = wording.plain({"on": "✓", "off": "✗", "held": "="}[state])
        style = "muted" if state == "off" else series_role(list(model.controls).index(name))
        return Span(sign + wording.symbol(name, model), style)


class SwitchMenu(Menu):
    """Stays open, so that several controls can be switched in one visit."""

    WIDTH = 60

    def __init__(self, switches: Switches) -> None:
        super().__init__(Message("control.switch_title"), ())
        self._switches = switches
        self._relabel()

    def _relabel(self) -> None:
        switches, words = self._switches, self.wording
        scenario = switches.session.scenario
        self.options = [
            (
                Message(
                    f"control.switch_{switches.state(name)}",
                    name=f"{switches.mark(name, words).text} {words.text(control.label)}".strip(),
                    value=scenario.values[name],
                ),
                partial(switches.toggle, name),
            )
            for name, control in scenario.model.controls.items()
        ]

    def keys(self) -> list[Key]:
        select, _, close = super().keys()
        switch = {"enter": self.choose, " ": self.choose}
        return [
            select,
            Key(switch, "control.key_switch", "control.on_off", "⏎"),
            Key({"escape": self.go_back, "k": self.go_back}, close.help, close.hint, "Esc"),
        ]

    def choose(self) -> None:
        self.options[self.chosen][1]()

    def body(self, width: int, height: int) -> list[Line]:
        self._relabel()
        return super().body(width, height)
