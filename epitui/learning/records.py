"""A learner's record: what it holds, how it is read and written, and how two are merged.

The saved file and what `epitui progress --json` hands in have this one format. Keys that a
later release adds are carried along in `extra`.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

from epitui.errors import InputError
from epitui.storage.files import read_text

FORMAT = 1
FILE_NAME = "progress.json"
_SIZE_LIMIT = 8 * 1024 * 1024

Status = Literal["new", "seen", "wrong", "skipped", "solution_shown", "solved"]


@dataclass(frozen=True)
class StepRecord:
    """`time` is that of the last answer, hint or skip, or else of the first visit; ISO, UTC."""

    seen: bool = False
    wrong: int = 0
    hints: int = 0
    solved: bool = False
    solution_shown: bool = False  # before it was solved
    skipped: bool = False
    answer: str = ""
    time: str = ""
    extra: Mapping[str, object] = field(default_factory=dict)

    @property
    def status(self) -> Status:
        """The one word for a table. An answer copied from the solution is not "solved"."""
        if self.solution_shown:
            return "solution_shown"
        if self.solved:
            return "solved"
        if self.skipped:
            return "skipped"
        return "wrong" if self.wrong else "seen" if self.seen else "new"


@dataclass(frozen=True)
class LessonRecord:
    """`place` is a step's id. `path` is the lesson's folder, or empty for a built-in one."""

    place: str = ""
    path: str = ""
    time: str = ""
    steps: Mapping[str, StepRecord] = field(default_factory=dict)
    extra: Mapping[str, object] = field(default_factory=dict)

    def count(self, status: Status) -> int:
        return sum(step.status == status for step in self.steps.values())


@dataclass(frozen=True)
class Record:
    """`id` is random, and tells apart two people whose computers have the same login name."""

    id: str = ""
    learner: str = ""
    named: bool = False  # whether `learner` was chosen, rather than being the login name
    last_lesson: str = ""
    lessons: Mapping[str, LessonRecord] = field(default_factory=dict)
    extra: Mapping[str, object] = field(default_factory=dict)

    @property
    def time(self) -> str:
        """When the learner last worked, or "" if never."""
        return max((lesson.time for lesson in self.lessons.values()), default="")


_Part = TypeVar("_Part", StepRecord, LessonRecord, Record)
_CHILDREN: dict[str, Any] = {"lessons": LessonRecord, "steps": StepRecord}


def read_record(path: Path) -> Record:
    text = read_text(path, _SIZE_LIMIT)
    try:
        stored = json.loads(text)
        if not isinstance(stored, dict) or type(version := stored.pop("format", 0)) is not int:
            raise ValueError
        if version > FORMAT:
            raise InputError("progress.later_format", path=str(path), found=version)
        if version < 1 or "lessons" not in stored:
            raise ValueError
        return _part(Record, stored)
    except (ValueError, RecursionError):
        raise InputError("progress.not_record", path=str(path)) from None


def _part(kind: type[_Part], stored: object) -> _Part:
    """Each known key must have the type of its default."""
    if not isinstance(stored, dict):
        raise ValueError
    defaults = {name: value for name, value in vars(kind()).items() if name != "extra"}
    known = {name: value for name, value in stored.items() if name in defaults}
    for name, value in known.items():
        if type(value) is not type(defaults[name]) or (
            type(value) is int and not 0 <= value < 10**9
        ):
            raise ValueError
        if name in _CHILDREN:
            known[name] = {key: _part(_CHILDREN[name], item) for key, item in value.items()}
    return kind(**known, extra={key: stored[key] for key in stored if key not in defaults})


def as_json(record: Record) -> dict[str, object]:
    return {"format": FORMAT, **_plain(record)}


def _plain(part: Record | LessonRecord | StepRecord) -> dict[str, object]:
    plain = {item.name: getattr(part, item.name) for item in fields(part) if item.name != "extra"}
    for name in _CHILDREN.keys() & plain.keys():
        plain[name] = {key: _plain(child) for key, child in plain[name].items()}
    return {**plain, **part.extra}


def merged(first: Record, second: Record) -> Record:
    """All the work in either. Merging a record with an older copy of itself changes nothing."""
    return replace(
        second,
        id=second.id or first.id,
        last_lesson=second.last_lesson or first.last_lesson,
        lessons=_union(first.lessons, second.lessons, _merged_lesson),
        extra={**first.extra, **second.extra},
    )


def _union(
    first: Mapping[str, _Part], second: Mapping[str, _Part], merge: Callable[[_Part, _Part], _Part]
) -> dict[str, _Part]:
    both = {key: merge(first[key], item) for key, item in second.items() if key in first}
    return {**first, **second, **both}


def _merged_lesson(first: LessonRecord, second: LessonRecord) -> LessonRecord:
    return replace(
        max(second, first, key=lambda lesson: lesson.time),
        steps=_union(first.steps, second.steps, _merged_step),
        extra={**first.extra, **second.extra},
    )


def _merged_step(first: StepRecord, second: StepRecord) -> StepRecord:
    if first == second:
        return second
    best = max(second, first, key=lambda step: (step.status == "solved", step.solved, step.time))
    return replace(
        best,
        seen=first.seen or second.seen,
        wrong=max(first.wrong, second.wrong),
        hints=max(first.hints, second.hints),
        solution_shown=best.status != "solved" and (first.solution_shown or second.solution_shown),
        skipped=first.skipped or second.skipped,
        answer=best.answer or first.answer or second.answer,
        extra={**first.extra, **second.extra},
    )
