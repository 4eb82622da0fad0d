"""The body of the lesson screen: a step's text, its view, or both side by side."""

from typing import TYPE_CHECKING

from epitui.learning.lesson import TaskQuestion
from epitui.learning.prose import Diagram
from epitui.present.lines import Line, Span, beside, cell_len, clip, wrap
from epitui.ui.keys import key_bar
from epitui.ui.lesson.sitting import Sitting
from epitui.ui.lesson.text import StepText

if TYPE_CHECKING:
    from epitui.ui.views.base import View

SIDE_BY_SIDE = 120
_WIDEST_TEXT = 90
_REMINDER_HEIGHT = 5


class Panes:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting = sitting
        self.text = StepText(sitting)
        self.viewing = False  # whether the step's view has the whole screen
        self._text_width = 0

    @property
    def view(self) -> "View":
        from epitui.ui.views.base import view_of

        return view_of(self.sitting.app, self.sitting.session(to_change=False))

    def wheel(self, direction: int) -> None:
        if self.viewing:
            self.view.wheel(direction)
        else:
            self.text.scroll(3 * direction)

    def click(self, x: int, y: int) -> None:
        sitting = self.sitting
        if x >= self._text_width:
            if sitting.step.exhibit and not sitting.is_locked:
                self.view.click(x - self._text_width, y)
        elif (option := self.text.option_at(y)) is not None and not sitting.attempt.solved:
            sitting.choose(option)

    def lines(self, width: int, height: int) -> list[Line]:
        words = self.sitting.app.wording
        if self.viewing:
            self._text_width = 0
            view: list[Line] = [*self.view.lines(width, height - 1), *[[]] * height]
            return [*view[: height - 1], key_bar(self.view.keys(), width, words)]
        if self.sitting.step.exhibit is None or width < SIDE_BY_SIDE:
            self._text_width = width
            return self.text.lines(min(width, _WIDEST_TEXT), height, words)
        left = self._text_width = min(max(width * 11 // 20, self._diagram_width + 3), _WIDEST_TEXT)
        right = width - left - 1
        if self.sitting.is_locked:
            shown = [[], *wrap("  " + words.say("lesson.locked"), right, "muted", hang=2)]
        else:
            shown = self.view.lines(right, height)
        return beside([(self.text.lines(left, height, words), left), (shown, right)])

    @property
    def _diagram_width(self) -> int:
        sitting = self.sitting
        parts = sitting.lesson.words(sitting.step, sitting.app.wording.lang).parts
        rows = [row for part in parts if isinstance(part, Diagram) for row in part.lines]
        return max(map(cell_len, rows), default=0)

    def reminder(self, width: int) -> list[Line]:
        """An open task's words, to stand above the simulator's chart."""
        sitting = self.sitting
        if not (sitting.is_open and isinstance(sitting.step.question, TaskQuestion)):
            return []
        lines = self.text.page(width - 2, sitting.app.wording).question()
        self.text.values.fetch()
        if len(lines) > _REMINDER_HEIGHT:
            rest = [span for line in lines[_REMINDER_HEIGHT - 1 :] for span in (*line, Span(" "))]
            lines = [*lines[: _REMINDER_HEIGHT - 1], clip(rest, width - 2)]
        return [[Span(" "), *line] for line in lines]
