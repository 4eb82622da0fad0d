"""Many learners' records, gathered from files and folders, and what each adds up to."""

import os
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path

from epitui.errors import InputError, Message
from epitui.learning.library import LessonSummary, builtin_lessons
from epitui.learning.records import FILE_NAME, LessonRecord, Record, merged, read_record
from epitui.storage.files import reason
from epitui.storage.workspace import workspace
from epitui.work import checkpoint

MAX_FILES = 5000

Syllabi = Mapping[str, LessonSummary]  # by the lesson's id


@dataclass(frozen=True)
class Tally:
    """The totals are None for a lesson that is not built in."""

    steps: int | None
    seen: int
    questions: int | None
    solved: int
    solution_shown: int
    skipped: int
    wrong: int
    hints: int


@dataclass(frozen=True)
class Learner:
    record: Record
    files: tuple[Path, ...]


@dataclass
class Gradebook:
    """`problems` are records that could not be read; `notes` are only worth knowing."""

    learners: list[Learner] = field(default_factory=list)
    problems: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def builtin_syllabi() -> Syllabi:
    return {lesson.id: lesson for lesson in builtin_lessons()}


def tally(lesson: LessonRecord, syllabus: LessonSummary | None) -> Tally:
    """Steps that the lesson no longer has stay in the record, but do not count."""
    steps = lesson.steps
    seen = [name for name in (syllabus.step_ids if syllabus else steps) if name in steps]
    asked = [
        steps[name] for name in (syllabus.question_ids if syllabus else steps) if name in steps
    ]
    statuses = [step.status for step in asked]
    return Tally(
        steps=len(syllabus.step_ids) if syllabus else None,
        seen=len(seen),
        questions=len(syllabus.question_ids) if syllabus else None,
        solved=statuses.count("solved"),
        solution_shown=statuses.count("solution_shown"),
        skipped=statuses.count("skipped"),
        wrong=sum(step.wrong for step in asked),
        hints=sum(step.hints for step in asked),
    )


def gather(paths: Sequence[Path]) -> Gradebook:
    """Reads only: nothing that was handed in is changed or moved."""
    book, found = Gradebook(), []
    for real, (path, expected) in _candidates(paths, book).items():
        checkpoint()
        try:
            record = read_record(path)
        except InputError as error:
            if expected or error.message.key == "progress.later_format":
                book.problems.append(error.message)
            else:
                book.notes.append(Message("progress.passed_over", path=str(path)))
        else:
            found.append(Learner(replace(record, learner=record.learner or real.stem), (path,)))
    book.learners = sorted(_by_person(found, book), key=lambda one: _folded(one.record.learner))
    return book


def _candidates(paths: Sequence[Path], book: Gradebook) -> dict[Path, tuple[Path, bool]]:
    """Each file once, and whether it was meant as a record or only lies in the same folder."""
    files: dict[Path, tuple[Path, bool]] = {}
    for given in paths:
        workspace().admit(given)
        if not os.path.isdir(given):  # noqa: PTH112 - Path.is_dir raises where it may not look
            files[Path(os.path.realpath(given))] = (given, True)
            continue
        empty = True
        for path in _files_under(given, book):
            files.setdefault(Path(os.path.realpath(path)), (path, path.suffix.lower() == ".json"))
            empty = False
            if len(files) > MAX_FILES:
                raise InputError("progress.too_many_files", path=str(given), limit=MAX_FILES)
        if empty:
            book.problems.append(Message("progress.empty_folder", path=str(given)))
    return files


def _files_under(top: Path, book: Gradebook) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        book.problems.append(Message("files.unreadable", path=error.filename, reason=reason(error)))

    for folder, folders, names in os.walk(top, onerror=unreadable):
        checkpoint()
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        # A learner's own folder also holds their settings, models and exports.
        if "progress.lock" in names or Path(folder).absolute().parent.name == "learners":
            folders.clear()
            names = [name for name in names if name.startswith(FILE_NAME)]
        yield from (Path(folder, name) for name in sorted(names) if not name.startswith("."))


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _by_person(found: Sequence[Learner], book: Gradebook) -> list[Learner]:
    """One person is one chosen name. A login name, such as "user", also needs the same id."""
    people: dict[tuple[str, str], list[Learner]] = {}
    names_of_id: dict[str, dict[str, str]] = {}
    for one in found:
        record = one.record
        if record.named and record.id:
            names_of_id.setdefault(record.id, {})[_folded(record.learner)] = record.learner
    for one in found:
        record = one.record
        aliases = list(names_of_id.get(record.id, ()))
        if record.named or len(aliases) == 1:
            key = (_folded(record.learner) if record.named else aliases[0], "")
        else:
            key = (_folded(record.learner), record.id or str(one.files[0]))
        people.setdefault(key, []).append(one)
    book.notes += [
        Message("progress.same_record", names=list(names.values()))
        for names in names_of_id.values()
        if len(names) > 1
    ]
    logins = [name for name, _ in people]
    for name in sorted({name for name in logins if logins.count(name) > 1}):
        book.notes.append(Message("progress.same_login", name=name))
    return [_combined(copies, book) for copies in people.values()]


def _combined(copies: list[Learner], book: Gradebook) -> Learner:
    copies.sort(key=lambda one: (one.record.named, one.record.time))
    record = reduce(merged, (one.record for one in copies))
    files = tuple(one.files[0] for one in copies)
    if len(files) > 1:
        book.notes.append(Message("progress.merged", name=record.learner, paths=[*map(str, files)]))
    return Learner(record, files)
