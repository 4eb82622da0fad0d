"""What a tool of Explore does: compute from a request, name its settings, show its result.

The mathematics is imported inside `compute`, on the worker's thread, so that keys answer meanwhile.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from epitui.errors import Message
from epitui.model.model import Quantity
from epitui.present.document import Document
from epitui.present.wording import Wording
from epitui.ui.dialogs import Prompt
from epitui.ui.session import Session
from epitui.ui.views.explore_choices import (
    Choices,
    Limits,
    Request,
    Setting,
    limits_prompt,
    name_menu,
)

if TYPE_CHECKING:
    from epitui.analysis.explore.varying import Interval
    from epitui.present.charts.chart import Chart
    from epitui.ui.app import Epitui

Result = TypeVar("Result")


class Tool(Generic[Result]):
    name: ClassVar[str]
    presenter: ClassVar[str]  # its module in `present.explore`
    is_picture: ClassVar[bool] = True  # a chart above its document, rather than that alone

    def __init__(self, app: "Epitui", session: Session) -> None:
        self.app, self.session = app, session
        self.choices = Choices()
        self.job = app.jobs.new(self._work)

    @property
    def wording(self) -> Wording:
        return self.app.wording

    @property
    def request(self) -> Request:
        return Request(self.session.scenario, self.session.origin, self.choices)

    def _work(self, request: Request) -> Result:
        import_module("epitui.present.charts.plot")
        import_module(f"epitui.present.explore.{self.presenter}")
        return self.compute(request)

    def compute(self, request: Request) -> Result:
        raise NotImplementedError

    def settings(self, result: Result | None) -> list[Setting]:
        """`result` tells what the defaults came to."""
        return []

    def chart(self, result: Result) -> "Chart | None":
        raise NotImplementedError

    def document(self, result: Result, width: int) -> Document:
        raise NotImplementedError

    def csv(self, result: Result) -> str:
        raise NotImplementedError

    def name_setting(
        self,
        axis: str,
        role: str,
        names: Sequence[str],
        used: tuple[str, str] | None,
        then: Callable[[str], object] | None = None,
    ) -> Setting:
        """The choice of `x` or `y`. Choosing the other axis's name swaps the two."""
        model, index = self.session.model, "xy".index(axis)
        pair = [self.choices.x or (used and used[0]), self.choices.y or (used and used[1])]
        current = pair[index]

        def choose(name: str) -> None:
            x, y = (name if i == index else current if n == name else n for i, n in enumerate(pair))
            self.choices = replace(self.choices, x=x or None, y=y or None)
            if then:
                then(name)

        return Setting(
            "vy"[index],
            self.wording.say(f"explore.set_{role}"),
            self.wording.symbol(current, model) if current else "",
            f"explore.key_{role}",
            partial(name_menu, f"explore.key_{role}", names, current, choose, model, self.wording),
        )

    def limits_setting(self, key: str, axis: str, role: str, used: "Interval | None") -> Setting:
        """The range of the parameter on an axis. Until that is known, it is asked for first."""
        words, name = self.wording, getattr(self.choices, axis) or (used and used.name)
        if not name:

            def ask_range(_: str) -> None:
                self.app.push_screen(self.limits_setting(key, axis, role, None).ask())

            menu = self.name_setting(axis, role, self.parameters, None, ask_range).ask
            return Setting(key, "", words.plain("…"), "explore.key_range", menu)
        current = self.choices.limits.get(name)
        if current is None and used and used.name == name:
            current = used.low, used.high, used.log

        def choose(limits: Limits | None) -> None:
            from epitui.analysis.explore.varying import Interval

            kept = {other: one for other, one in self.choices.limits.items() if other != name}
            if limits is not None:
                Interval(name, *limits).checked(self.session.scenario)
                kept[name] = limits
            self.choices = replace(self.choices, limits=kept)

        shown = f"{words.number(current[0])} … {words.number(current[1])}" if current else "…"
        ask = partial(limits_prompt, self.session.model.quantities[name], current, choose, words)
        return Setting(key, "", words.plain(shown), "explore.key_range", ask)

    def number_setting(self, key: str, quantity: Quantity, *, percent: bool = False) -> Setting:
        words, name = self.wording, quantity.name
        value = self.choices.numbers.get(name, quantity.value)
        shown = words.number(100 * value) + "%" if percent else words.exact(value)

        def choose(typed: str) -> None:
            numbers = {**self.choices.numbers, name: quantity.read(typed)}
            self.choices = replace(self.choices, numbers=numbers)

        heading, hint = Message(f"explore.key_{name}"), quantity.range
        ask = partial(Prompt, heading, choose, initial=shown, text=hint)
        return Setting(key, words.say(f"explore.set_{name}"), shown, heading.key, ask)

    @property
    def parameters(self) -> list[str]:
        return [*self.session.model.parameters, *self.session.model.controls]


def interval_of(request: Request, name: str) -> "Interval":
    from epitui.analysis.explore.sweep_defaults import telling_interval
    from epitui.analysis.explore.varying import Interval

    limits = request.choices.limits.get(name)
    return Interval(name, *limits) if limits else telling_interval(request.scenario, name)
