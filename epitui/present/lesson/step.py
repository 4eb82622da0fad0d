"""One step of a lesson as lines: its text, its question, and what the learner has done so far."""

from collections.abc import Iterable
from dataclasses import dataclass

from epitui.errors import EpituiError, Message
from epitui.learning.lesson import (
    ChoiceQuestion,
    FormulaQuestion,
    Lesson,
    NumberQuestion,
    Step,
    TaskQuestion,
)
from epitui.learning.marking import Verdict, as_on_form, blank_of, changes
from epitui.learning.names_at_hand import FEW_NAMES, names_at_hand
from epitui.learning.script import Passage
from epitui.model.names import GREEK
from epitui.model.numbers import read_number
from epitui.model.scenario import Scenario
from epitui.present.document import Document, Paragraph
from epitui.present.layout import lay_out
from epitui.present.lesson.maths import Lookup
from epitui.present.lesson.prose import Prose
from epitui.present.lines import Line, Span, wrap
from epitui.present.wording import Wording


@dataclass(frozen=True)
class StepPage:
    """Each method gives one part of the page, top to bottom."""

    lesson: Lesson
    step: Step
    wording: Wording
    width: int
    lookup: Lookup

    @property
    def _prose(self) -> Prose:
        return Prose(self.lesson, self.step, self.wording, self.width, self.lookup)

    @property
    def title(self) -> str:
        return self.wording.plain(self.lesson.words(self.step, self.wording.lang).title)

    def _laid_out(self, document: Document) -> list[Line]:
        return lay_out(document, self.width, self.wording)

    def _passage(self, passage: Passage | None, lead: str = "", style: str = "") -> list[Line]:
        opening = [Span(self.wording.plain(lead), style)] if lead else []
        return self._laid_out(self._prose.blocks(passage.parts if passage else (), opening))

    def text(self) -> list[Line]:
        """The step's text and its question."""
        words = self.lesson.words(self.step, self.wording.lang)
        body = self._passage(words.body)
        if self.step.question is None:
            return body
        return [*body, [], *self.question()] if body else self.question()

    def question(self) -> list[Line]:
        words = self.lesson.words(self.step, self.wording.lang)
        key = "lesson.task" if isinstance(self.step.question, TaskQuestion) else "lesson.question"
        return self._passage(words.question, self.wording.say(key), "heading")

    def options(
        self, chosen: str = "", ruled_out: frozenset[str] = frozenset()
    ) -> list[list[Line]]:
        question, words = self.step.question, self.lesson.words(self.step, self.wording.lang)
        listed = []
        names = question.options if isinstance(question, ChoiceQuestion) else ()
        for number, name in enumerate(names, 1):
            marker = "▸" if name == chosen else "✗" if name in ruled_out else " "
            option = words.options.get(name)
            style = "strong" if name == chosen else ""
            label = self._prose.line(option.caption.content, style) if option else [Span(name)]
            lead = [
                Span(self.wording.plain(marker + " "), "accent" if name == chosen else "bad"),
                Span(f"{number}.", "key selected" if name == chosen else "key"),
            ]
            listed.append(wrap([*lead, Span(" "), *label], self.width, hang=5))
        return listed

    def prompt(self) -> Line:
        """What stands before the answer box."""
        if isinstance(self.step.question, FormulaQuestion):
            blank = blank_of(self.lesson, self.step)
            return [Span(f"  {self._prose.math.flat(blank.left, blank.line.specials)} = ", "math")]
        return [Span(f"  {self.wording.say('lesson.answer')} ", "strong")]

    def _read(self, typed: str) -> Span:
        if isinstance(self.step.question, FormulaQuestion):
            return Span(self._prose.math.flat(blank_of(self.lesson, self.step).read(typed)), "math")
        return Span(self.wording.exact(read_number(typed)), "math")

    def as_read(self, typed: str) -> Line:
        """A saved answer may no longer be readable, if the lesson has changed since."""
        try:
            return [self._read(typed)]
        except EpituiError:
            return [Span(self.wording.plain(typed))]

    def reading(self, typed: str, *, quiet: bool = False) -> list[Line]:
        """How the typed answer is read, or why it cannot be, or else what to type."""
        words = self.wording
        line = [Span(self._instruction(), "muted")]
        try:
            if typed.strip():
                is_number = isinstance(self.step.question, NumberQuestion)
                lead = Span(words.say("lesson.read_as") + " ", "muted")
                line = [lead, self._read(typed), *([Span("   "), *line] if is_number else [])]
        except EpituiError as error:
            line = line if quiet else [Span(words.message(error.message), "muted")]
        return wrap([Span("  "), *line], self.width, hang=2)

    def _instruction(self) -> str:
        question, words = self.step.question, self.wording
        if isinstance(question, NumberQuestion):
            size = words.number(question.within * (100 if question.relative else 1))
            return words.say("lesson.within", size=size + "%" * question.relative)
        blank, math = blank_of(self.lesson, self.step), self._prose.math
        names = names_at_hand(self.lesson, self.step, words.lang)
        shown = {name: math.symbol(name) for name in names}
        quantities = blank.scope.model.quantities
        if len(quantities) <= FEW_NAMES and set(quantities) <= set(names):
            spelled = [n if text == n else f"{text}\u00a0({n})" for n, text in shown.items()]
            return words.say("lesson.type_with", names=spelled)
        # A list could give the answer away: only how to spell what the keyboard lacks.
        spellings = {text: name for name, text in shown.items() if text != name}
        if not spellings:
            return words.say("lesson.type_plainly")
        example = next((text for text in spellings if text not in GREEK.values()), None)
        example = example or next(iter(spellings))
        letters = [
            f"{letter}\u00a0{name}"
            for name, letter in GREEK.items()
            if letter not in example and any(letter in text for text in spellings)
        ]
        first = words.say("lesson.type_names", symbol=example, name=spellings[example])
        return f"{'; '.join([first, ', '.join(letters)]) if letters else first}."

    def _form_names(self, names: Iterable[str]) -> list[str]:
        words, model = self.wording, self.step.scenario.model
        return [
            words.message(name) if isinstance(name, Message) else words.formula(name, model)
            for name in as_on_form(names, model)
        ]

    def _settings(self, values: dict[str, float | str]) -> list[str]:
        return [
            f"{name} = {self.wording.show(value, '10')}"
            for name, value in zip(self._form_names(values), values.values(), strict=True)
        ]

    def task(self, tried: Scenario) -> list[Line]:
        """What may be changed, and what has been."""
        words, question = self.wording, self.step.question
        assert isinstance(question, TaskQuestion)
        names = self._form_names(question.change)
        line = [Span("  " + words.say("lesson.task_how", names=names), "muted")]
        if changed := self._settings(changes(self.step.scenario, tried)):
            line = [Span(f"  {words.say('lesson.task_yours')} ", "strong")]
            line.append(Span("; ".join(changed), "math"))
        return wrap(line, self.width, hang=2)

    def hints(self, taken: int) -> list[Line]:
        hints = self.lesson.words(self.step, self.wording.lang).hints
        lines: list[Line] = []
        for number, hint in enumerate(hints[:taken], 1):
            lead = self.wording.say("lesson.hint_number", number=number, count=len(hints))
            lines += self._passage(hint, lead, "warn")
        return lines

    def verdict(self, verdict: Verdict) -> list[Line]:
        words, script = self.wording, self.lesson.words(self.step, self.wording.lang)
        lead = (
            "✓ " + words.say("lesson.right")
            if verdict.correct
            else "✗ " + words.say("lesson.wrong")
        )
        style = "strong good" if verdict.correct else "strong bad"
        if feedback := {**script.options, **script.mistakes}.get(verdict.mistake):
            return self._passage(feedback, lead, style)
        if verdict.correct:
            return self._passage(script.solution, lead, style)
        note = words.message(verdict.note or Message("lesson.try_again"))
        return self._laid_out([Paragraph([Span(words.plain(lead), style), Span(" " + note)])])

    def solution(self) -> list[Line]:
        passage = self.lesson.words(self.step, self.wording.lang).solution
        return self._passage(passage, self.wording.say("lesson.solution"), "heading")
