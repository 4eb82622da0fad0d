"""A step's run in the real views and on the real model screen."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from epitui.learning.lesson import Exhibit, Step, TaskQuestion
from epitui.present.framing import Framing
from epitui.present.lines import Line
from epitui.ui.fields import fields_of
from epitui.ui.keys import Key
from epitui.ui.screens.model import ModelScreen
from epitui.ui.session import Session
from epitui.ui.views.chart import ChartView

if TYPE_CHECKING:
    from epitui.ui.app import Epitui


def session_of(app: "Epitui", step: Step) -> Session:
    """One whose reset returns to the step's values."""
    exhibit = step.exhibit or Exhibit("chart")
    framing = Framing(exhibit.curves, exhibit.log_time, exhibit.log_value)
    pinned = tuple(scenario for _, scenario in exhibit.compare)
    session = Session(step.scenario, step.scenario, framing, pinned, tab=exhibit.view)
    session.chosen_field = _field_to_change(step)
    session.views["chart"] = ChartView(app, session, exhibit.compare)
    return session


def _field_to_change(step: Step) -> int:
    """The first that a task names and the form has: `steps` is there only for some methods."""
    names = [field.name for field in fields_of(step.scenario)]
    wanted = step.question.change if isinstance(step.question, TaskQuestion) else ()
    return next((names.index(name) for name in wanted if name in names), 0)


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

    def banner(self, width: int) -> list[Line]:
        return list(self._task_lines(width))

    def back_key(self) -> Key:
        return replace(super().back_key(), hint="lesson.to_lesson")

    def footer_line(self, keys: list[Key], width: int) -> Line:
        """The way back comes first, so that it is never left out."""
        back = self.back_key()
        return super().footer_line(sorted(keys, key=lambda key: key != back), width)

    def go_back(self) -> None:
        super().go_back()
        self._returned()
