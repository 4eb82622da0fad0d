"""The current learner's progress, saved after every change. Nothing here raises.

    progress = Progress.load()
    progress.visit("covid", "r0")
    progress.answer("covid", "r0", "3,45", correct=True)
    progress.step("covid", "r0").solved
    for problem in progress.take_problems(): ...   # Messages, each given once

A change is replayed on the file as it stands, under a lock, so that two terminals keep both
their work. One that cannot be saved stays in memory and is tried again with the next.
"""

import getpass
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from epitui.errors import InputError, Message
from epitui.learning.records import (
    FILE_NAME,
    LessonRecord,
    Record,
    StepRecord,
    as_json,
    merged,
    read_record,
)
from epitui.storage.files import exists, set_aside, write_file
from epitui.storage.lock import locked
from epitui.storage.workspace import workspace

_LONGEST_ANSWER = 500
_DAMAGE = ("progress.not_record", "files.not_text", "files.too_large")

_LessonChange = Callable[[LessonRecord], LessonRecord]


@dataclass(frozen=True)
class Bookmark:
    """Where to continue. `path` is None for a built-in lesson."""

    lesson: str
    step: str
    path: Path | None


class Progress:
    def __init__(self) -> None:
        self.record = Record()
        self.failure: InputError | None = None  # why the file is out of use, while it is
        self._path = workspace().folder / FILE_NAME
        self._saved = Record()
        self._unsaved: list[tuple[str, _LessonChange]] = []
        self._problems: list[Message] = []

    @classmethod
    def load(cls) -> "Progress":
        progress = cls()
        progress.refresh()
        return progress

    def refresh(self) -> None:
        """Pick up what another terminal has saved. This writes nothing to a sound file."""
        try:
            try:
                self._read()
            except InputError as error:
                if error.message.key not in _DAMAGE:
                    raise
                with locked(self._path):
                    self._read_or_set_aside()
        except InputError as error:
            self._warn(error)
        self._replay()

    def lesson(self, lesson: str) -> LessonRecord:
        return self.record.lessons.get(lesson) or LessonRecord()

    def step(self, lesson: str, step: str) -> StepRecord:
        return self.lesson(lesson).steps.get(step) or StepRecord()

    def place(self, lesson: str) -> str | None:
        """The id of the step last visited, which an edited lesson may no longer have."""
        return self.lesson(lesson).place or None

    def bookmark(self) -> Bookmark | None:
        """The lesson last worked on, if any."""
        if not (name := self.record.last_lesson):
            return None
        lesson = self.lesson(name)
        return Bookmark(name, lesson.place, Path(lesson.path) if lesson.path else None)

    def take_problems(self) -> list[Message]:
        """What the learner has not yet been told. Ask after loading and after each change."""
        problems, self._problems = self._problems, []
        return problems

    def visit(self, lesson: str, step: str, path: Path | None = None) -> None:
        """The learner is now at this step. Give `path` for a lesson that is not built in."""
        now, folder = _now(), str(path.absolute()) if path else ""

        def arrive(old: LessonRecord) -> LessonRecord:
            seen = replace(old.steps.get(step) or StepRecord(time=now), seen=True)
            return replace(old, place=step, path=folder, time=now, steps={**old.steps, step: seen})

        self._change(lesson, arrive)

    def answer(self, lesson: str, step: str, text: str, *, correct: bool) -> None:
        """A marked answer. A slip of syntax is no attempt, so do not report it."""
        text = text[:_LONGEST_ANSWER]
        self._change_unsolved(
            lesson,
            step,
            lambda old: replace(old, answer=text, solved=correct, wrong=old.wrong + (not correct)),
        )

    def hint(self, lesson: str, step: str, taken: int) -> None:
        """The learner has now seen the first `taken` hints."""
        self._change_unsolved(lesson, step, lambda old: replace(old, hints=max(old.hints, taken)))

    def show_solution(self, lesson: str, step: str) -> None:
        self._change_unsolved(lesson, step, lambda old: replace(old, solution_shown=True))

    def skip(self, lesson: str, step: str) -> None:
        self._change_unsolved(lesson, step, lambda old: replace(old, skipped=True))

    def _change_unsolved(
        self, lesson: str, step: str, change: Callable[[StepRecord], StepRecord]
    ) -> None:
        """A solved step's record is final: playing with it afterwards costs nothing."""
        now = _now()

        def apply(old: LessonRecord) -> LessonRecord:
            entry = old.steps.get(step) or StepRecord()
            if not entry.solved:
                entry = replace(change(entry), seen=True, time=now)
            return replace(old, place=step, time=now, steps={**old.steps, step: entry})

        self._change(lesson, apply)

    def _change(self, lesson: str, change: _LessonChange) -> None:
        self._unsaved.append((lesson, change))
        try:
            with locked(self._path):
                self._read_or_set_aside()
                self._replay()
                self.record = replace(self.record, id=self.record.id or os.urandom(8).hex())
                write_file(self._path, json.dumps(as_json(self.record)) + "\n", overwrite=True)
        except InputError as error:
            self._warn(error)
            self._replay()
        else:
            self._saved, self._unsaved, self.failure = self.record, [], None

    def _read(self) -> None:
        if exists(self._path):
            self._saved = merged(self._saved, read_record(self._path))

    def _read_or_set_aside(self) -> None:
        """Only under the lock: another terminal may already have replaced a damaged file."""
        try:
            self._read()
        except InputError as error:
            if error.message.key not in _DAMAGE:
                raise
            self._problems.append(Message("progress.damaged", path=str(set_aside(self._path))))

    def _replay(self) -> None:
        lessons, last = dict(self._saved.lessons), self._saved.last_lesson
        for last, change in self._unsaved:
            lessons[last] = change(lessons.get(last) or LessonRecord())
        chosen = workspace().learner
        self.record = replace(
            self._saved,
            learner=" ".join(chosen.split()) if chosen else _login_name(),
            named=bool(chosen),
            last_lesson=last,
            lessons=lessons,
        )

    def _warn(self, error: InputError) -> None:
        if self.failure is None:
            self._problems.append(Message("progress.not_saved", problem=error.message))
        self.failure = error


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account without a name, as in some containers
        return "default"
