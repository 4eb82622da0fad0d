"""Styled lines of text. There is no markup, so a user's text can only ever be text."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.cells import cell_len, chop_cells, set_cell_size

__all__ = ["Line", "Span", "beside", "cell_len", "clip", "fit", "text_of", "width_of", "wrap"]


class Span(NamedTuple):
    """`style` is any of the roles in `palette`, separated by spaces."""

    text: str
    style: str = ""


Line = Sequence[Span]

# A word with the space after it. A long product may also break after a sign.
_WORD = re.compile(r"\n|[^ \n]+ *| +")
_FACTOR = re.compile(r"[^·*/]*[·*/]|[^·*/]+")


def text_of(line: Line) -> str:
    return "".join(span.text for span in line)


def width_of(line: Line) -> int:
    return sum(cell_len(span.text) for span in line)


def clip(line: Line, width: int, mark: str = "…") -> Line:
    """At most `width` cells, ending in `mark` if anything was cut."""
    if width_of(line) <= width:
        return line
    kept: list[Span] = []
    room = max(0, width - len(mark))
    for text, style in line:
        if cell_len(text) > room:
            return [*kept, Span(set_cell_size(text, room) + mark[: max(0, width)], style)]
        kept.append(Span(text, style))
        room -= cell_len(text)
    return kept


def fit(line: Line, width: int, *, right: bool = False, style: str = "") -> Line:
    """Exactly `width` cells, padded with spaces in `style`."""
    line = clip(line, width)
    padding = Span(" " * (width - width_of(line)), style)
    return [padding, *line] if right else [*line, padding]


def beside(columns: Sequence[tuple[Sequence[Line], int]], gap: int = 1) -> list[Line]:
    """Blocks of lines, each with its width, side by side."""
    height = max(len(lines) for lines, _ in columns)
    return [
        [
            span
            for index, (lines, width) in enumerate(columns)
            for span in [
                Span(" " * gap * (index > 0)),
                *fit(lines[row] if row < len(lines) else [], width),
            ]
        ]
        for row in range(height)
    ]


def _words(line: Line, width: int) -> Iterable[list[Span]]:
    """Unbreakable runs, which may cross a change of style, cut up only if they cannot fit."""
    word: list[Span] = []
    for text, style in line:
        for piece in _WORD.findall(text):
            if cell_len(piece.rstrip()) > width:
                parts = [p for f in _FACTOR.findall(piece) for p in chop_cells(f, width)]
            else:
                parts = [piece]
            for part in parts:
                joined = width_of(word) + cell_len(part.rstrip())
                if word and (part == "\n" or len(parts) > 1 or joined > width):
                    yield word
                    word = []
                word.append(Span(part, style))
                if part[-1] in " \n":
                    yield word
                    word = []
    if word:
        yield word


def wrap(content: str | Line, width: int, style: str = "", hang: int = 0) -> list[Line]:
    """Break at spaces and newlines. Lines after the first are indented by `hang`."""
    line = [Span(content, style)] if isinstance(content, str) else content
    width = max(2, width)
    hang = min(hang, width - 2)
    lines: list[list[Span]] = [[]]
    used = 0
    for word in _words(line, width - hang):
        text = text_of(word)
        if text == "\n" or (used + cell_len(text.rstrip()) > width and text.strip()):
            lines.append([Span(" " * hang)] if hang else [])
            used = hang
        if text != "\n":
            lines[-1] += word
            used += cell_len(text)
    return [_tidied(row) for row in lines]


def _tidied(row: list[Span]) -> Line:
    merged: list[Span] = []
    for span in row:
        if merged and merged[-1].style == span.style:
            merged[-1] = Span(merged[-1].text + span.text, span.style)
        else:
            merged.append(span)
    while merged and not merged[-1].text.strip(" "):
        merged.pop()
    return [*merged[:-1], Span(merged[-1].text.rstrip(" "), merged[-1].style)] if merged else []
