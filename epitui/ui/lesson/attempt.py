"""What a learner has done on one step, beyond what their record keeps."""

from dataclasses import dataclass, field

from epitui.errors import Message
from epitui.learning.lesson import ChoiceQuestion, FormulaQuestion, NumberQuestion, Step
from epitui.learning.marking import Verdict
from epitui.learning.records import StepRecord
from epitui.model.parser import MAX_ANSWER_LENGTH
from epitui.ui.widgets.line_editor import LineEditor


class AnswerBox(LineEditor):
    def press(self, key: str) -> bool:
        """An empty box lets the arrows turn the page, and no answer has a question mark."""
        if key == "?" or (key in ("left", "right") and not self.text):
            return False
        return super().press(key)


@dataclass
class Attempt:
    box: AnswerBox
    typing: bool = False
    chosen: str = ""
    ruled_out: frozenset[str] = field(default_factory=frozenset)
    hints: int = 0
    solution_shown: bool = False
    tried: bool = False
    verdict: Verdict | None = None
    slip: Message | None = None  # why the last answer could not be marked

    @classmethod
    def resumed(cls, step: Step, record: StepRecord) -> "Attempt":
        question = step.question
        is_typed = isinstance(question, NumberQuestion | FormulaQuestion)
        # One more than is allowed, so that too long a paste is refused rather than cut.
        box = AnswerBox(record.answer if is_typed else "", limit=MAX_ANSWER_LENGTH + 1)
        is_option = isinstance(question, ChoiceQuestion) and record.answer in question.options
        chosen = record.answer if is_option and record.solved else ""
        return cls(
            box,
            typing=is_typed and not (record.solved or record.solution_shown),
            chosen=chosen,
            hints=record.hints,
            solution_shown=record.solution_shown,
            tried=record.solved or record.solution_shown or record.wrong > 0,
            verdict=Verdict(True, chosen) if record.solved else None,
        )

    @property
    def solved(self) -> bool:
        return self.verdict is not None and self.verdict.correct

    @property
    def finished(self) -> bool:
        return self.solved or self.solution_shown

    def take(self, verdict: Verdict) -> None:
        self.verdict, self.slip, self.tried = verdict, None, True
        self.typing = self.typing and not verdict.correct
        if self.chosen and verdict.correct:
            self.chosen = verdict.mistake
        elif self.chosen:
            self.ruled_out |= {verdict.mistake}
