"""A report as data, and the steps that both of its formats take through a document."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from epitui.errors import Message
from epitui.model.model import Model
from epitui.present.document import Block, Document, Figure, Formula, Matrix, Paragraph
from epitui.present.glyphs import printable
from epitui.present.lines import Line, text_of
from epitui.present.report.displays import Display, Formulas, fitted
from epitui.present.report.symbols import math_text, with_symbols
from epitui.present.wording import Wording

LITERAL = "literal"  # the style of a paragraph in which a lone letter is an initial, not a symbol


@dataclass(frozen=True)
class Report:
    """`pictures` maps a Figure's index in `document` to its file; other Figures are left out."""

    title: str
    subtitle: str
    document: Document
    model: Model | None = None
    pictures: Mapping[int, str] = field(default_factory=dict)
    failures: Sequence[Message] = ()  # of parts that could not be computed


@dataclass(frozen=True)
class Picture:
    file: str
    caption: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Paragraph]


Part = Block | Display | Picture | Formulas | Bullets


def parts(report: Report, wording: Wording) -> Iterator[Part]:
    """The blocks, with each run of formulas or of list items gathered into one."""
    for kind, run in groupby(_singly(report, wording), key=_gathered_as):
        if kind is Formulas:
            yield Formulas([part for part in run if isinstance(part, Formula)])
        elif kind is Bullets:
            yield Bullets([part for part in run if isinstance(part, Paragraph)])
        else:
            yield from run


def _singly(report: Report, wording: Wording) -> Iterator[Part]:
    blocks = enumerate(report.document)
    for name, run in groupby(blocks, lambda pair: isinstance(pair[1], Matrix) and pair[1].name):
        if name is not False:
            yield from fitted([block for _, block in run if isinstance(block, Matrix)], wording)
            continue
        for index, block in run:
            if isinstance(block, Paragraph) and block.style == "math":
                yield Display(math_text(plain_text(block.content).strip()))
            elif not isinstance(block, Figure):
                yield block
            elif index in report.pictures:
                yield Picture(report.pictures[index], block.caption or block.chart.y.label)


def plain_text(content: str | Line) -> str:
    return content if isinstance(content, str) else text_of(content)


def _gathered_as(part: Part) -> type | None:
    if isinstance(part, Paragraph) and part.bullet:
        return Bullets
    return Formulas if isinstance(part, Formula) else None


class Prose:
    """Splits worded text into words and mathematics."""

    def __init__(self, model: Model | None, wording: Wording) -> None:
        names = model.vocabulary.names if model else ()
        self._symbols = {wording.symbol(name, model) for name in names}
        self._letters = self._symbols | set("FVKJHLTt") if model else set()

    def split(
        self, text: str, limit: int = 4000, *, literal: bool = False
    ) -> list[tuple[str, str]]:
        """Pairs of words and the TeX after them, all on one line. TeX has no room for a book.

        In a `literal` text, such as a title or a citation, a lone letter is no symbol.
        """
        text = printable(re.sub(r"[^\S\u00a0]+", " ", text).strip())
        if text in self._symbols and len(text) <= 24:
            return [("", math_text(text))]
        text = text if len(text) <= limit else text[:limit] + "…"
        return list(with_symbols(text, () if literal else self._letters))
