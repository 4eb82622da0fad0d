"""The Explore tab: a row of tools, the chosen one's settings, and its picture."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from epitui.errors import Message
from epitui.present.layout import lay_out
from epitui.present.lines import Line, Span, width_of, wrap
from epitui.ui.keys import Action, Key
from epitui.ui.session import Session
from epitui.ui.views.base import ChartMaker, DocumentView, Export
from epitui.ui.views.explore_choices import Request, Setting
from epitui.ui.views.explore_tool import Tool
from epitui.ui.views.explore_tools import ElasticityTool, MapTool, PhaseTool, PrccTool, SweepTool
from epitui.ui.widgets.status import with_status

if TYPE_CHECKING:
    from epitui.present.charts.chart import Chart
    from epitui.ui.app import Epitui

# PRCC is last, so that nobody pays for loading scipy.stats on the way to another tool.
_TOOLS: tuple[Callable[["Epitui", Session], Tool[Any]], ...] = (
    ElasticityTool,
    SweepTool,
    MapTool,
    PhaseTool,
    PrccTool,
)
_LEAST_CHART = 12  # rows; remarks that would leave fewer are scrolled to instead


def _for_print(chart: "Chart") -> "Chart":
    """Without the cursor, and in one colour where dashes suffice.

    A picture would put markers on curves of several colours, to be mistaken for special points.
    """
    series = list(chart.series)
    if len({one.slot for one in series if one.stroke == "dashed"}) == 1:
        series = [one if one.stroke == "points" else replace(one, slot=0) for one in series]
    remark = chart.remark if chart.cursor is None else ""
    return replace(chart, series=series, cursor=None, remark=remark)


class ExploreView(DocumentView):
    def __init__(self, app: "Epitui", session: Session) -> None:
        super().__init__(app, session)
        self.tools = [make(app, session) for make in _TOOLS]
        self.tool = self.tools[0]
        self._stopped: Request | None = None
        self._buttons: list[tuple[int, range, Action]] = []  # row, columns, what a click does

    def select(self, name: str) -> None:
        self.tool = next(tool for tool in self.tools if tool.name == name)
        self._stopped, self.scroller.top = None, 0

    def _turn(self, step: int) -> None:
        self.select(self.tools[(self.tools.index(self.tool) + step) % len(self.tools)].name)

    @property
    def _is_stopped(self) -> bool:
        return self._stopped == self.tool.request

    def _toggle_stop(self) -> None:
        self._stopped = self.tool.request if self.tool.job.busy and not self._is_stopped else None

    def _ask(self, setting: Setting) -> None:
        self.app.push_screen(setting.ask())

    def keys(self) -> list[Key]:
        turn = {"t": partial(self._turn, 1), "T": partial(self._turn, -1)}
        stop = "explore.resume" if self._is_stopped else "explore.stop" * self.tool.job.slow
        return [
            Key(turn, "explore.key_tool", "explore.next_tool", "t"),
            *(
                Key({setting.key: partial(self._ask, setting)}, setting.help)
                for setting in self.tool.settings(self.tool.job.result)
            ),
            Key({"z": self._toggle_stop}, "explore.key_stop", stop),
            *super().keys(),
        ]

    def click(self, x: int, y: int) -> None:
        for row, columns, action in self._buttons:
            if y == row and x in columns:
                action()

    def lines(self, width: int, height: int) -> list[Line]:
        tool, words = self.tool, self.wording
        if self._is_stopped:
            return [
                *self._head(width),
                [],
                *wrap(" " + words.say("explore.stopped"), width, "warn"),
            ]
        result = tool.job.get(tool.request)
        head = self._head(width)
        room = height - len(head)
        body: list[Line] = []
        if result is not None:
            inputs = (tool, result, width, room)
            body = self.remember(inputs, lambda: self._drawn(result, width, room))
        window = self.scroller.window(body, width, room, words)
        return head + with_status(window, tool.job, width, words)[:room]

    def _head(self, width: int) -> list[Line]:
        """The tools, then the settings, each behind its key."""
        lines: list[list[Span]] = [[Span(" t ", "key")]]
        self._buttons = []

        def add(spans: list[Span], action: Action) -> None:
            if lines[-1] and width_of(lines[-1]) + width_of(spans) > width + 1:
                lines.append([])
            left = width_of(lines[-1])
            self._buttons.append((len(lines) - 1, range(left, left + width_of(spans)), action))
            lines[-1] += spans

        for tool in self.tools:
            title = self.wording.say(f"explore.tool_{tool.name}")
            style = "accent selected" if tool is self.tool else "muted"
            add([Span(f" {title} ", style)], partial(self.select, tool.name))
        lines.append([])
        for setting in self.tool.settings(self.tool.job.result):
            name = Span(setting.name + " " * bool(setting.name), "muted")
            spans = [Span(f" {setting.key} ", "key"), name, Span(setting.value + " ")]
            add(spans, partial(self._ask, setting))
        return list(lines)

    def _drawn(self, result: object, width: int, height: int) -> list[Line]:
        from epitui.present.charts.plot import draw

        tool, inner = self.tool, min(width - 3, 110)
        text = lay_out(tool.document(result, inner), inner, self.wording)
        below: list[Line] = [[Span(" "), *line] for line in text]
        chart = tool.chart(result) if tool.is_picture else None
        if chart is None:
            return below
        rows = max(height - len(below), min(height, _LEAST_CHART))
        return draw(chart, width - (rows + len(below) > height), rows, self.wording) + below

    def _current(self) -> object:
        """The result, unless it is of earlier values."""
        job = self.tool.job
        return None if job.busy or job.error or self._is_stopped else job.result

    def chart(self) -> ChartMaker | None:
        result = self._current()
        chart = None if result is None else self.tool.chart(result)
        return partial(_for_print, chart) if chart else None

    def exports(self) -> list[Export]:
        tool, request, result = self.tool, self.tool.request, self._current()
        label = Message("explore.save_csv", tool=Message(f"explore.tool_{tool.name}"))
        return [
            Export(label, f"-{tool.name}.csv", lambda: tool.csv(result or tool.compute(request)))
        ]
