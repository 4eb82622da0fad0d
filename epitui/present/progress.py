"""One learner's record as a table."""

from datetime import datetime

from epitui.learning.gradebook import Syllabi, tally
from epitui.learning.records import LessonRecord, Record
from epitui.present.document import Cell, Document, Heading, Paragraph, Table
from epitui.present.wording import Wording

_COLUMNS = ("lesson", "steps", "solved", "solution", "skipped", "wrong", "hints")


def out_of(count: int, total: int | None) -> str:
    return str(count) if total is None else f"{count}/{total}"


def local_time(stamp: str) -> str:
    """To the minute, on this computer's clock; empty if `stamp` is no time."""
    try:
        return datetime.fromisoformat(stamp).astimezone().strftime("%Y-%m-%d %H:%M")
    except (ValueError, OverflowError, OSError):
        return ""


def one_line(text: str, wording: Wording) -> str:
    return wording.plain(" ".join(text.split()))


def lesson_title(lesson: str, syllabi: Syllabi, wording: Wording) -> str:
    return wording.text(syllabi[lesson].title) if lesson in syllabi else one_line(lesson, wording)


def progress_document(record: Record, syllabi: Syllabi, wording: Wording) -> Document:
    rows: list[list[Cell]] = []
    for lesson in dict.fromkeys([*syllabi, *record.lessons]):
        done = tally(record.lessons.get(lesson) or LessonRecord(), syllabi.get(lesson))
        rows.append(
            [
                lesson_title(lesson, syllabi, wording),
                out_of(done.seen, done.steps),
                out_of(done.solved, done.questions),
                *(done.solution_shown, done.skipped, done.wrong, done.hints),
            ]
        )
    document: Document = [
        Heading(wording.say("progress.title", name=record.learner)),
        Table([wording.say(f"progress.column_{name}") for name in _COLUMNS], rows),
    ]
    if not record.lessons:
        return [*document, Paragraph(wording.say("progress.nothing_yet"))]
    title = lesson_title(record.last_lesson, syllabi, wording)
    return [
        *document,
        Paragraph(wording.say("progress.last", lesson=title, time=local_time(record.time))),
        Paragraph(wording.say("progress.hand_in"), "muted"),
    ]
