"""Everything that is wrong or doubtful in a model file or a lesson folder."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from epitui.errors import EpituiError, InputError, Message
from epitui.model.draft import builtin_ids, find_model
from epitui.model.model import Model
from epitui.model.reader import parse_model
from epitui.model.warnings import model_warnings
from epitui.storage.files import list_files, read_text
from epitui.storage.workspace import workspace

LESSON_FILE = "lesson.toml"


@dataclass(frozen=True)
class Findings:
    path: str
    kind: Literal["model", "lesson"]
    errors: Sequence[Message] = ()
    warnings: Sequence[Message] = ()
    model: Model | None = None


def inspect_path(typed: str) -> Iterator[Findings]:
    """A built-in id, a model file, a lesson folder, or a folder that holds either kind."""
    try:
        path = workspace().locate(typed)
        if typed and typed not in builtin_ids() and os.path.isdir(path):  # noqa: PTH112 - never raises
            yield from _inspect_folder(path)
        elif path.name == LESSON_FILE:
            yield _inspect_lesson(path.parent)
        else:
            yield _inspect_file(find_model(typed), typed)
    except InputError as error:
        yield Findings(typed, "model", [error.message])


def inspect_model(text: str, path: Path, shown: str | None = None) -> Findings:
    """`text` as if it were the model file at `path`."""
    try:
        model = parse_model(text, path)
        if model.claims is not None:
            from epitui.evidence.claims import read_claims

            read_claims(model)
    except EpituiError as error:
        return Findings(shown or str(path), "model", [error.message])
    return Findings(shown or str(path), "model", warnings=model_warnings(model), model=model)


def _inspect_file(path: Path, shown: str) -> Findings:
    try:
        return inspect_model(read_text(path), path, shown)
    except InputError as error:
        return Findings(shown, "model", [error.message])


def _is_lesson(folder: Path) -> bool:
    return os.path.lexists(folder / LESSON_FILE)


def _inspect_folder(folder: Path) -> Iterator[Findings]:
    if _is_lesson(folder):
        yield _inspect_lesson(folder)
        return
    inside = list_files(folder)
    # A folder with a lesson's text but no lesson file is a broken lesson, not something to skip.
    lessons = [p for p in inside if _is_lesson(p) or os.path.lexists(p / "en.md")]
    models = list_files(folder, ".toml")
    yield from map(_inspect_lesson, lessons)
    yield from (_inspect_file(path, str(path)) for path in models)
    if not lessons and not models:
        problem = Message("check.empty_folder", path=str(folder), file=LESSON_FILE)
        yield Findings(str(folder), "lesson", [problem])


def _inspect_lesson(folder: Path) -> Findings:
    from epitui.learning.check import check_lesson

    try:
        return Findings(str(folder), "lesson", check_lesson(folder))
    except EpituiError as error:
        return Findings(str(folder), "lesson", [error.message])
