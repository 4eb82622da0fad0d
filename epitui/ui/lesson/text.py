"""The scrolling text of a step, with its answer area."""

from dataclasses import dataclass, field

from epitui.errors import EpituiError, Message
from epitui.learning.lesson import ChoiceQuestion, TaskQuestion
from epitui.present.lesson.step import StepPage
from epitui.present.lines import Line, Span, width_of, wrap
from epitui.present.wording import Wording
from epitui.ui.lesson.sitting import Sitting
from epitui.ui.lesson.values import Values
from epitui.ui.widgets.scroller import Scroller
from epitui.ui.widgets.status import progress_line


@dataclass
class _Laid:
    """`marks` holds the first and last row of "hints", "answer" and "reply"."""

    lines: list[Line] = field(default_factory=list)
    marks: dict[str, tuple[int, int]] = field(default_factory=dict)

    def add(self, name: str, lines: list[Line], *, gap: bool = True) -> None:
        if lines:
            self.lines += [[]] * gap
            self.marks[name] = (len(self.lines), len(self.lines) + len(lines) - 1)
            self.lines += lines


class StepText:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting = sitting
        self.scroller = Scroller()
        self.values = Values(sitting.app.jobs)
        self.wanted: tuple[str, ...] = ()  # the parts to scroll into view; the last one wins
        self.has_more = False
        self._option_rows: dict[int, int] = {}
        self._body: tuple[object, list[Line]] = (None, [])

    def page(self, width: int, wording: Wording) -> StepPage:
        return StepPage(self.sitting.lesson, self.sitting.step, wording, width, self.values.lookup)

    def scroll(self, rows: int) -> None:
        self.wanted = ()
        self.scroller.move(rows)

    def option_at(self, y: int) -> int | None:
        return self._option_rows.get(y + self.scroller.top)

    def lines(self, width: int, height: int, wording: Wording) -> list[Line]:
        page = self.page(width - 3, wording)
        inputs = (page, len(self.values))
        if inputs != self._body[0]:
            self._body = (inputs, page.text())
        laid = _Laid(list(self._body[1]))
        self._option_rows = {}
        if page.step.question:
            try:
                self._add_answer(laid, page)
            except EpituiError as error:  # a slip in the lesson's own question
                laid.add("reply", wrap(wording.message(error.message), page.width, "bad"))
        self.values.fetch()
        for name in self.wanted:
            if name in laid.marks:
                self.scroller.reveal(*laid.marks[name], height)
        window = self.scroller.window(
            [[Span(" "), *row] for row in laid.lines], width, height, wording
        )
        self.has_more = self.scroller.top + height < len(laid.lines)
        return window

    def _add_answer(self, laid: _Laid, page: StepPage) -> None:
        sitting, attempt = self.sitting, self.sitting.attempt
        if isinstance(page.step.question, ChoiceQuestion):
            for index, option in enumerate(page.options(attempt.chosen, attempt.ruled_out)):
                is_chosen = page.step.question.options[index] == attempt.chosen
                laid.add("answer" if is_chosen else "option", option, gap=False)
                self._option_rows |= dict.fromkeys(
                    range(len(laid.lines) - len(option), len(laid.lines)), index
                )
        if not attempt.finished:
            laid.add("hints", page.hints(attempt.hints))
        if isinstance(page.step.question, TaskQuestion):
            tried = sitting.session(to_change=True).scenario
            if tried != page.step.scenario or not attempt.finished:
                laid.add("answer", page.task(tried))
        elif not isinstance(page.step.question, ChoiceQuestion):
            laid.add("answer", self._box(page))
        laid.add("reply", self._reply(page))

    def _box(self, page: StepPage) -> list[Line]:
        attempt, prompt = self.sitting.attempt, page.prompt()
        if attempt.solved:
            return wrap([*prompt, *page.as_read(attempt.box.text)], page.width, hang=2)
        room = max(12, min(page.width - width_of(prompt), 60))
        box = attempt.box.line(room, page.wording)
        if not attempt.typing:
            box = [Span(span.text, "muted underline") for span in box]
        return [[*prompt, *box], *page.reading(attempt.box.text, quiet=attempt.slip is not None)]

    def _reply(self, page: StepPage) -> list[Line]:
        sitting, attempt, words = self.sitting, self.sitting.attempt, page.wording
        if sitting.waiting and sitting.marking.slow:
            return [progress_line(sitting.marking, words)]
        lines: list[Line] = []
        if attempt.slip:
            slip = words.message(Message("lesson.slip", why=attempt.slip))
            lines = wrap(f"! {slip}", page.width, "warn", hang=2)
        elif attempt.verdict:
            lines = page.verdict(attempt.verdict)
        # Any other right answer has the solution as its feedback.
        is_choice = isinstance(page.step.question, ChoiceQuestion)
        if attempt.finished and (is_choice or not attempt.solved):
            lines += [[]] * bool(lines) + page.solution()
        return lines
