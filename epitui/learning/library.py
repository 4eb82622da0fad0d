"""Finding lessons. Listing them reads as little as it can, because Home waits for it."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from epitui.errors import InputError, suggestion
from epitui.model.text import LANGUAGES, Text
from epitui.storage.files import exists
from epitui.storage.workspace import BUILTIN_LESSONS, workspace

if TYPE_CHECKING:
    from epitui.learning.lesson import Lesson

FORMAT = 1
LESSON_FILE = "lesson.toml"

# Our own files are regular enough to skim; a test holds this to what the full reader finds.
_ORDER = re.compile(r"^order = (\d+)", re.MULTILINE)
_STEP_ID = re.compile(r'^id = "(.+?)"', re.MULTILINE)
_QUESTION = re.compile(r"^\[steps\.question\]|^question\b", re.MULTILINE)


@dataclass(frozen=True)
class LessonSummary:
    id: str
    title: Text
    summary: Text
    step_ids: tuple[str, ...]
    question_ids: tuple[str, ...]

    @property
    def questions(self) -> int:
        return len(self.question_ids)


@cache
def builtin_lessons() -> tuple[LessonSummary, ...]:
    """In teaching order."""
    found = [_skimmed(path.parent) for path in sorted(BUILTIN_LESSONS.glob(f"*/{LESSON_FILE}"))]
    return tuple(summary for _, summary in sorted(found, key=lambda pair: pair[0]))


def _skimmed(folder: Path) -> tuple[int, LessonSummary]:
    head, *steps = (folder / LESSON_FILE).read_text(encoding="utf-8").split("\n[[steps]]")
    named = {found[1]: step for step in steps if (found := _STEP_ID.search(step))}
    titles, summaries = {}, {}
    for lang in LANGUAGES:
        path = folder / f"{lang}.md"
        opening = path.read_text(encoding="utf-8").partition("\n## ")[0] if path.exists() else ""
        title, _, summary = opening.partition("\n")
        titles[lang], summaries[lang] = title.lstrip("# "), " ".join(summary.split())
    questions = tuple(name for name, step in named.items() if _QUESTION.search(step))
    order = _ORDER.search(head)
    listed = LessonSummary(folder.name, Text(**titles), Text(**summaries), tuple(named), questions)
    return int(order[1]) if order else 0, listed


def find_lesson(reference: str | Path) -> "Lesson":
    """A built-in lesson by its id, or any lesson by its folder or a file in that folder."""
    from epitui.learning.reader import read_lesson

    known = [lesson.id for lesson in builtin_lessons()]
    if reference in known:
        return read_lesson(BUILTIN_LESSONS / reference)
    path = reference if isinstance(reference, Path) else workspace().locate(reference)
    if path.name in (LESSON_FILE, *(f"{lang}.md" for lang in LANGUAGES)):
        path = path.parent
    if not (reference and exists(path / LESSON_FILE)):
        name = str(reference)
        raise InputError("lesson.not_found", name=name, hint=suggestion(name, known))
    return read_lesson(path)
