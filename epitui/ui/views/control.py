"""The Control tab: the optimum beside the uncontrolled run, the strategies, and the reasons."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from epitui.control.pontryagin import watched_compartment
from epitui.errors import Message
from epitui.present.lines import Line, Span, fit, width_of
from epitui.ui.keys import Key
from epitui.ui.session import Session
from epitui.ui.views import control_work as work
from epitui.ui.views.base import ChartMaker, DocumentView, Export
from epitui.ui.views.control_switches import Switches, SwitchMenu
from epitui.ui.views.framing_keys import framing_keys
from epitui.ui.widgets.status import with_status

if TYPE_CHECKING:
    from epitui.control.strategies import Strategy
    from epitui.present.framing import Framing
    from epitui.ui.app import Epitui

PAGES = ("runs", "strategies", "conditions", "costates")


class ControlView(DocumentView):
    def __init__(self, app: "Epitui", session: Session) -> None:
        super().__init__(app, session)
        self.page = PAGES[0]
        self.overlay = False
        self.switches = Switches(session)
        self.job = app.jobs.new(work.optimum)
        self.strategies_job = app.jobs.new(work.strategies)
        self._conditions_job = app.jobs.new(work.conditions)
        # Its own choice of curves, which starts on what J counts unless the learner has chosen.
        showing = session.framing.showing
        if showing in ("", Session.of(session.scenario).framing.showing):
            showing = watched_compartment(session.model)
        self._framed = replace(session, framing=replace(session.framing, showing=showing))
        self._targets: list[tuple[range, Callable[[], object]]] = []  # along the top line
        self._listed: list[Strategy] = []  # the table's rows on screen

    @property
    def framing(self) -> "Framing":
        return self._framed.framing

    def keys(self) -> list[Key]:
        turn = {"n": partial(self._turn, 1), "N": partial(self._turn, -1)}
        keys = [Key(turn, "control.key_page", "control.page", "n")]
        if self.page == "conditions":
            return [*keys, *super().keys()]
        if self.page == "strategies":
            step = {",": partial(self._step, -1), ".": partial(self._step, 1)}
            keys.append(Key(step, "control.key_strategy", "control.choose", ", ."))
        switch = "" if self.page == "strategies" else "control.switch"
        keys.append(Key({"k": self._ask_switches}, "control.key_switch", switch))
        if self.page != "costates":
            hint = "control.beside" if self.overlay else "control.overlay"
            keys.append(Key({"w": self._toggle_overlay}, "control.key_overlay", hint))
        curves, *axes = framing_keys(self._framed)
        return [*keys, curves, *(replace(key, hint="") for key in axes)]

    def _turn(self, step: int) -> None:
        self.page = PAGES[(PAGES.index(self.page) + step) % len(PAGES)]

    def _toggle_overlay(self) -> None:
        self.overlay = not self.overlay

    def _ask_switches(self) -> None:
        self.app.push_screen(SwitchMenu(self.switches))

    def _step(self, step: int) -> None:
        if rows := self.strategies_job.result:
            self.switches.choose(rows[(self._chosen(rows) + step) % len(rows)].use)

    def _chosen(self, rows: "list[Strategy]") -> int:
        use = self.switches.use
        return next((index for index, row in enumerate(rows) if row.use == use), 0)

    def wheel(self, direction: int) -> None:
        if self.page == "strategies":
            self._step(direction)
        else:
            super().wheel(direction)

    def click(self, x: int, y: int) -> None:
        if y == 0:
            for columns, action in self._targets:
                if x in columns:
                    action()
        elif self.page == "strategies" and 0 <= y - 2 < len(self._listed):
            self.switches.choose(self._listed[y - 2].use)

    def lines(self, width: int, height: int) -> list[Line]:
        size = (width, height - 1)
        if self.page == "conditions":
            job = self._conditions_job
            document = job.get((self.session.model, self.wording)) or []
            body = self.scrolled((self.page, document), lambda: document, size, job)
        elif self.page == "strategies":
            body = self._strategies(*size)
        else:
            body = self._solution(*size)
        return [self._top_line(width), *body]

    def _top_line(self, width: int) -> Line:
        """The pages at the left and the switches at the right, all of them clickable."""
        words = self.wording
        names = {page: words.say(f"control.page_{page}") for page in PAGES}
        line: list[Span] = []
        self._targets = []

        def place(span: Span, action: Callable[[], object]) -> None:
            start = width_of(line) + 1
            line.extend([Span(" "), span])
            self._targets.append((range(start, width_of(line)), action))

        for page, name in names.items():
            style = "heading underline" if page == self.page else "muted"
            place(Span(name, style), partial(setattr, self, "page", page))
            line.append(Span(words.plain("" if page == PAGES[-1] else " ·"), "muted"))
        marks = {name: self.switches.mark(name, words) for name in self.session.model.controls}
        spare = width - width_of(line) - width_of(list(marks.values())) - len(marks) - 1
        line.append(Span(" " * max(0, spare)))
        for name, mark in marks.items():
            place(mark, partial(self.switches.toggle, name))
        return fit(line, width)

    def _solution(self, width: int, height: int) -> list[Line]:
        optimum = self.job.get((self.session.scenario, self.switches.use))

        def draw() -> list[Line]:
            from epitui.present.control.optimum import control_lines, costates_lines

            assert optimum is not None
            drawing = optimum, width, height, self.wording, self.framing
            if self.page == "costates":
                return costates_lines(*drawing)
            return control_lines(*drawing, overlay=self.overlay)

        inputs = (self.page, optimum, self.framing, self.overlay, width, height)
        lines = self.remember(inputs, draw) if optimum else []
        return with_status(lines, self.job, width, self.wording)

    def _strategies(self, width: int, height: int) -> list[Line]:
        rows = self.strategies_job.get(self.session.scenario)
        if not rows:
            return with_status([], self.strategies_job, width, self.wording)
        from epitui.present.control.strategies import listed_rows, strategies_lines

        chosen = self._chosen(rows)
        self._listed = listed_rows(rows, chosen, height)
        drawing = rows, chosen, (width, height), self.wording, self.framing, self.overlay
        lines = self.remember((self.page, *drawing), partial(strategies_lines, *drawing))
        return with_status(lines, self.strategies_job, width, self.wording)

    def chart(self) -> ChartMaker | None:
        return self._pictured(self.page)

    def controls_chart(self) -> ChartMaker | None:
        return self._pictured("controls")

    def _pictured(self, what: str) -> ChartMaker | None:
        if self.page == "conditions":
            return None
        request = self.session.scenario, self.switches.use
        return partial(work.chart, *request, what, self.wording, self.framing)

    def exports(self) -> list[Export]:
        scenario, use = self.session.scenario, self.switches.use
        exports = [
            Export(Message("control.csv"), "-control.csv", partial(work.csv, scenario, use)),
            Export(Message("control.table"), "-strategies.csv", partial(work.table, scenario)),
        ]
        return exports[::-1] if self.page == "strategies" else exports
