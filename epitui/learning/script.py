"""A lesson's words in one language: a Markdown file, cut up at its headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from epitui.errors import InputError, Place, suggestion
from epitui.learning.prose import Part, Words, parse_inline, parse_parts
from epitui.storage.files import read_text

_HEADING = re.compile(r"(#{1,3})\s+(.*)")
_FENCE = re.compile(r"\s*(```|~~~)")
_STEP = re.compile(r"(.*?)\s*\{#([\w-]+)\}")
_SECTION = re.compile(r"(\w+)(?:\s+([\w-]+))?\s*(?::\s*(.*))?")
_SECTIONS = ("question", "option", "mistake", "hint", "solution")


@dataclass
class Passage:
    """Parsed only when it is first shown. `label` is the text of an option."""

    place: Place
    lines: list[str] = field(default_factory=list)
    label: str = ""

    def __bool__(self) -> bool:
        return any(line.strip() for line in self.lines)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return parse_parts("\n".join(self.lines), self.place)

    @cached_property
    def caption(self) -> Words:
        return Words(parse_inline(self.label), self.place)


class StepScript:
    def __init__(self, title: str, place: Place) -> None:
        self.title, self.place = title, place
        self.body, self.question, self.solution = Passage(place), Passage(place), Passage(place)
        self.hints: list[Passage] = []
        self.options: dict[str, Passage] = {}
        self.mistakes: dict[str, Passage] = {}

    @property
    def parts(self) -> list[Part]:
        """Everything that the step can show."""
        passages = [self.body, self.question, *self.hints, self.solution]
        passages += [*self.options.values(), *self.mistakes.values()]
        captions = [option.caption for option in self.options.values()]
        return [*(part for passage in passages for part in passage.parts), *captions]

    def begin(self, heading: str, place: Place) -> Passage:
        """The passage that a third-level heading opens."""
        found = _SECTION.fullmatch(heading)
        kind, name, label = found.groups("") if found else (heading, "", "")
        kind = kind.lower()
        if kind not in _SECTIONS:
            raise InputError(
                "lesson.bad_section", text=heading, hint=suggestion(kind, _SECTIONS)
            ).at(place)
        if bool(name) != (kind in ("option", "mistake")) or bool(label) != (kind == "option"):
            raise InputError("lesson.section_form").at(place)
        passage = Passage(place, label=label)
        named = self.options if kind == "option" else self.mistakes
        if name in named or (kind in ("question", "solution") and getattr(self, kind)):
            raise InputError("lesson.repeated", name=name or kind).at(place)
        if name:
            named[name] = passage
        elif kind == "hint":
            self.hints.append(passage)
        else:
            setattr(self, kind, passage)
        return passage


@dataclass(frozen=True)
class Script:
    path: Path
    title: str
    summary: str
    steps: dict[str, StepScript]


def _lines(path: Path) -> Iterator[tuple[str, re.Match[str] | None]]:
    """Each line, and its match if it is a heading outside any fenced block."""
    fence, opened = "", Place(str(path))
    for number, line in enumerate(read_text(path).split("\n"), 1):
        marker = _FENCE.match(line)
        if marker and not fence:
            fence, opened = marker[1], Place(str(path), number, line.strip()[:200])
        elif marker and marker[1] == fence:
            if line.strip().lstrip(fence):  # the next block's opening, as in ```formula
                break
            fence = ""
        yield line, None if fence else _HEADING.fullmatch(line.rstrip())
    if fence:
        raise InputError("lesson.open_fence", fence=fence).at(opened)


def read_script(path: Path) -> Script:
    title = ""
    steps: dict[str, StepScript] = {}
    step: StepScript | None = None
    summary = passage = Passage(Place(str(path), 1))
    for number, (line, heading) in enumerate(_lines(path), 1):
        if heading is None:
            passage.lines.append(line)
            continue
        place = Place(str(path), number, line.strip()[:200])
        if heading[1] == "#" and not title and step is None:
            title = heading[2]
        elif heading[1] == "###" and step is not None:
            passage = step.begin(heading[2][:1000], place)
        elif heading[1] == "##" and (named := _STEP.fullmatch(heading[2][:1000])):
            if named[2] in steps:
                raise InputError("lesson.repeated", name=named[2]).at(place)
            step = steps[named[2]] = StepScript(named[1], place)
            passage = step.body
        else:
            raise InputError("lesson.bad_heading").at(place)
    if not title:
        raise InputError("lesson.no_title").at(summary.place)
    return Script(path, title, " ".join(" ".join(summary.lines).split()), steps)
