"""A step's run in the real views and on the real model screen."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from epitui.learning.lesson import Exhibit, Step
from epitui.model.text import Text
from epitui.present.framing import Framing
from epitui.present.lines import Line
from epitui.ui.keys import Key
from epitui.ui.screens.model import ModelScreen
from epitui.ui.session import Session
from epitui.ui.views.chart import ChartView

if TYPE_CHECKING:
    from epitui.present.chart import Chart
    from epitui.solver.run import Run
    from epitui.ui.app import Epitui


def session_of(app: "Epitui", step: Step) -> Session:
    """One whose reset returns to the step's values."""
    exhibit = step.exhibit or Exhibit("chart")
    framing = Framing(exhibit.curves, exhibit.log_time, exhibit.log_value)
    pinned = tuple(scenario for _, scenario in exhibit.compare)
    session = Session(step.scenario, step.scenario, framing, pinned, tab=exhibit.view)
    session.views["chart"] = _LabelledChart(app, session, exhibit)
    return session


class _LabelledChart(ChartView):
    """Overlaid runs go by the names that the lesson gives them."""

    def __init__(self, app: "Epitui", session: Session, exhibit: Exhibit) -> None:
        super().__init__(app, session)
        self._compared = exhibit.compare

    def _chart(self, run: "Run") -> "Chart":
        chart = super()._chart(run)
        labels: dict[str, Text] = {
            f"#{number}": label
            for number, pinned in enumerate(self.session.pinned, 1)
            for label, scenario in self._compared
            if label and scenario is pinned
        }
        series = [
            replace(one, label=self.wording.text(labels[one.tag])) if one.tag in labels else one
            for one in chart.series
        ]
        return replace(chart, series=series)


class Simulator(ModelScreen):
    """The model screen, with the task in view. `returned` is called on the way back."""

    def __init__(
        self, session: Session, task: Callable[[int], Sequence[Line]], returned: Callable[[], None]
    ) -> None:
        super().__init__(session)
        self._task_lines, self._returned = task, returned
        sessions = self.epitui.sessions
        if sessions.get(session.model.path) is session:  # Home's model is not the lesson's
            del sessions[session.model.path]

    def _pane(self, width: int, height: int) -> list[Line]:
        task = self._task_lines(width)
        return [*task, *super()._pane(width, height - len(task))]

    def footer_line(self, keys: list[Key], width: int) -> Line:
        back = [replace(key, hint="lesson.to_lesson") for key in keys if key.hint == "screen.back"]
        others = [key for key in keys if key.hint != "screen.back"]
        return super().footer_line([*back, *others], width)

    def go_back(self) -> None:
        super().go_back()
        self._returned()
