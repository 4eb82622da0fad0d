"""A class's records as a table, CSV and JSON."""

import re
from collections.abc import Mapping
from dataclasses import asdict

from epitui.learning.gradebook import Gradebook, Learner, Syllabi, Tally, tally
from epitui.learning.records import LessonRecord
from epitui.present.csv_text import csv_text
from epitui.present.document import Document, Paragraph, Table
from epitui.present.progress import lesson_title, local_time, one_line, out_of
from epitui.present.wording import Wording

_TOTALS = ("solved", "questions", "solution_shown", "skipped", "wrong", "hints")


def _lessons(book: Gradebook, syllabi: Syllabi) -> list[str]:
    others = {lesson for learner in book.learners for lesson in learner.record.lessons}
    return [*syllabi, *sorted(others - syllabi.keys())]


def _tallies(learner: Learner, lessons: list[str], syllabi: Syllabi) -> dict[str, Tally]:
    worked = learner.record.lessons
    return {name: tally(worked.get(name) or LessonRecord(), syllabi.get(name)) for name in lessons}


def _totals(tallies: Mapping[str, Tally]) -> dict[str, int]:
    """Over the built-in lessons, the only ones whose number of questions is known."""
    known = [one for one in tallies.values() if one.questions is not None]
    return {name: sum(getattr(one, name) for one in known) for name in _TOTALS}


def gradebook_document(book: Gradebook, syllabi: Syllabi, wording: Wording) -> Document:
    lessons = _lessons(book, syllabi)
    names = [learner.record.learner.casefold() for learner in book.learners]
    rows = []
    for learner in book.learners:
        name = learner.record.learner
        name += f" ({learner.files[0]})" if names.count(name.casefold()) > 1 else ""
        tallies = _tallies(learner, lessons, syllabi)
        totals = _totals(tallies)
        rows.append(
            [
                one_line(name, wording),
                *(one.solved if one.seen else None for one in tallies.values()),
                out_of(totals["solved"], totals["questions"]),
                local_time(learner.record.time)[:10],
            ]
        )
    numbers = [str(number) for number in range(1, len(lessons) + 1)]
    key = [
        (number, lesson_title(name, syllabi, wording), tally(LessonRecord(), syllabi.get(name)))
        for number, name in zip(numbers, lessons, strict=True)
    ]
    say = wording.say
    return [
        Table(
            [say("progress.learner"), *numbers, say("progress.total"), say("progress.day")], rows
        ),
        Table(
            ["", say("progress.column_lesson"), say("progress.column_questions")],
            [(number, title, empty.questions) for number, title, empty in key],
        ),
        Paragraph(say("progress.self_reported"), "muted"),
    ]


def gradebook_json(book: Gradebook, syllabi: Syllabi, wording: Wording) -> dict[str, object]:
    lessons, learners = _lessons(book, syllabi), []
    for learner in book.learners:
        tallies = _tallies(learner, lessons, syllabi)
        learners.append(
            {
                "learner": learner.record.learner,
                **_totals(tallies),
                "time": learner.record.time or None,
                "files": [str(path) for path in learner.files],
                "lessons": {name: asdict(one) for name, one in tallies.items()},
            }
        )
    return {
        "learners": learners,
        "problems": [wording.message(problem) for problem in book.problems],
        "notes": [wording.message(note) for note in book.notes],
    }


def _as_text(text: str) -> str:
    """Beyond formulas: a student number would lose its zeros, and 1-2 would become a date."""
    # Where the list separator is a semicolon, as in Indonesia, each one may start a cell.
    text = re.sub(r';(?=[\s"]*[=+\-@])', ";'", " ".join(text.split()))
    return "'" + text if re.fullmatch(r"[\d\s.,:/%eE-]*\d[\d\s.,:/%eE-]*", text) else text


def gradebook_csv(book: Gradebook, syllabi: Syllabi) -> str:
    """A lesson's column holds its solved questions as a plain count: 3/8 would become a date."""
    lessons = _lessons(book, syllabi)
    rows: list[list[str | float]] = []
    for learner in book.learners:
        tallies = _tallies(learner, lessons, syllabi)
        rows.append(
            [
                _as_text(learner.record.learner),
                *_totals(tallies).values(),
                *(one.solved for one in tallies.values()),
                local_time(learner.record.time),
                _as_text(" | ".join(map(str, learner.files))),
            ]
        )
    columns = [_as_text(f"solved:{lesson}") for lesson in lessons]
    return csv_text(["learner", *_TOTALS, *columns, "time", "files"], rows)
