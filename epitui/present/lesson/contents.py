"""Where a learner is in a lesson, and how its questions have gone."""

from epitui.errors import Message
from epitui.learning.lesson import Lesson, Step
from epitui.learning.records import LessonRecord, Status, StepRecord
from epitui.model.text import LANGUAGES, Text
from epitui.present.lines import Line, Span, cell_len, clip, fit, text_of, width_of
from epitui.present.wording import Wording

# A question's mark and its style, by how it has gone.
_MARKS = {"solved": ("✓", "good"), "solution_shown": ("○", "warn")}
_UNANSWERED = ("?", "muted")


def _status(step: Step, record: LessonRecord) -> Status:
    return record.steps.get(step.id, StepRecord()).status


def _mark(step: Step, record: LessonRecord) -> tuple[str, str]:
    return _MARKS.get(_status(step, record), _UNANSWERED) if step.question else ("", "")


def header(lesson: Lesson, index: int, width: int, wording: Wording, offer: Line = ()) -> Line:
    """`offer` takes the place of the lesson's title at the right."""
    title = wording.plain(lesson.words(lesson.steps[index], wording.lang).title)
    place = f" {index + 1}/{len(lesson.steps)}  "
    if offer:
        title = text_of(clip([Span(title)], width - len(place) - width_of(offer) - 3))
    room = width - cell_len(place + title) - 1
    name = offer or [Span(wording.text(lesson.title), "muted")]
    name = clip(name, room - 2) if offer or room > 14 else []
    return [Span(place, "muted"), Span(title, "heading"), *fit(name, max(0, room), right=True)]


def progress_rule(
    lesson: Lesson, index: int, record: LessonRecord, width: int, wording: Wording
) -> Line:
    """A piece for each step, heavy as far as the current one, with a mark at each question."""
    line, count = [Span(" ")], len(lesson.steps)
    for number, step in enumerate(lesson.steps):
        size = (number + 1) * (width - 2) // count - number * (width - 2) // count
        rule, style = ("━", "accent") if number <= index else ("─", "muted")
        rule = "=" if rule == "━" and wording.charset == "ascii" else wording.plain(rule)
        mark, mark_style = _mark(step, record) if size > 1 else ("", "")
        line += [Span(rule * (size - len(mark)), style), Span(wording.plain(mark), mark_style)]
    return line


def contents(lesson: Lesson, record: LessonRecord) -> list[Message]:
    return [
        Message(
            "lesson.entry",
            number=f"{number:2}",
            mark=_mark(step, record)[0] or " ",
            title=Text(**{lang: lesson.words(step, lang).title for lang in LANGUAGES}),
        )
        for number, step in enumerate(lesson.steps, 1)
    ]


def score(lesson: Lesson, record: LessonRecord) -> Message:
    statuses = [_status(step, record) for step in lesson.steps if step.question]
    solved, shown = statuses.count("solved"), statuses.count("solution_shown")
    left = len(statuses) - solved - shown
    return Message("lesson.score", solved=solved, count=len(statuses), shown=shown, left=left)
