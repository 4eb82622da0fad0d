"""Markdown as plain data, with its formulas and placeholders still to be filled in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal

from epitui.errors import Place

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.token import Token

_SPECIAL = re.compile(r"\$(?P<math>[^$]+)\$|\{\{(?P<value>[^{}]+)\}\}")
_STYLES = {"strong": "strong", "em": "emphasis"}


@dataclass(frozen=True)
class Piece:
    kind: Literal["words", "math", "value"]
    text: str
    style: str = ""


Inline = tuple[Piece, ...]


@dataclass(frozen=True)
class Words:
    """A paragraph; `role` is "quote" or "heading" for those."""

    content: Inline
    place: Place
    bullet: str = ""
    role: str = ""


@dataclass(frozen=True)
class Diagram:
    lines: tuple[str, ...]


@dataclass(frozen=True)
class Shown:
    """A formula of lesson.toml, with a reason for each of its lines, or none."""

    name: str
    reasons: tuple[Inline, ...]
    place: Place


@dataclass(frozen=True)
class Grid:
    rows: tuple[tuple[Inline, ...], ...]
    place: Place


Part = Words | Diagram | Shown | Grid


def _special(state: "StateInline", silent: bool) -> bool:
    """Taken before emphasis, which would otherwise eat the stars of $beta*S*I$."""
    found = _SPECIAL.match(state.src, state.pos, state.posMax)
    if found is None or found.lastgroup is None:
        return False
    if not silent:
        state.push(found.lastgroup, "", 0).content = " ".join(found[found.lastgroup].split())
    state.pos = found.end()
    return True


@cache
def _markdown() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("lheading")
    parser.inline.ruler.before("escape", "special", _special)
    return parser


def parse_inline(text: str) -> Inline:
    return _pieces(_markdown().parseInline(text)[0])


def _pieces(inline: "Token") -> Inline:
    pieces: list[Piece] = []
    styles: list[str] = []
    for token in inline.children or ():
        style = " ".join(styles)
        if token.tag in _STYLES:
            styles = [*styles, _STYLES[token.tag]] if token.nesting > 0 else styles[:-1]
        elif token.type in ("math", "value"):
            pieces.append(Piece("math" if token.type == "math" else "value", token.content, style))
        elif token.type in ("softbreak", "hardbreak"):
            pieces.append(Piece("words", " " if token.type == "softbreak" else "\n"))
        elif token.content:
            pieces.append(Piece("words", token.content, "key" if token.tag == "code" else style))
    return tuple(pieces)


def parse_parts(text: str, start: Place) -> tuple[Part, ...]:
    """`start` is the line before the text."""
    parts: list[Part] = []
    tokens = iter(_markdown().parse(text))
    bullet, roles = "", [""]
    for token in tokens:
        place = Place(start.file, (start.line or 0) + 1 + (token.map or [0])[0])
        if token.type == "list_item_open":
            bullet = f"{token.info}." if token.info else "•"
        elif token.type in ("blockquote_open", "heading_open"):
            roles.append("quote" if token.tag == "blockquote" else "heading")
        elif token.type in ("blockquote_close", "heading_close"):
            roles.pop()
        elif token.type == "inline":
            parts.append(Words(_pieces(token), place, bullet, roles[-1]))
            bullet = ""
        elif token.type in ("fence", "code_block"):
            parts.append(_fenced(token, place))
        elif token.type == "table_open":
            parts.append(Grid(_rows(tokens), place))
    return tuple(parts)


def _fenced(token: "Token", place: Place) -> Part:
    kind, _, name = token.info.strip().partition(" ")
    lines = token.content.expandtabs(4).splitlines()
    if kind != "formula":
        return Diagram(tuple(lines))
    reasons = (() if line.strip() == "-" else parse_inline(line.strip()) for line in lines)
    return Shown(name.strip(), tuple(reasons), place)


def _rows(tokens: Iterator["Token"]) -> tuple[tuple[Inline, ...], ...]:
    rows: list[list[Inline]] = []
    for token in tokens:
        if token.type == "table_close":
            break
        if token.type == "tr_open":
            rows.append([])
        elif token.type == "inline":
            rows[-1].append(_pieces(token))
    return tuple(map(tuple, rows))


def pieces_in(parts: Sequence[Part]) -> Iterator[tuple[Piece, Place]]:
    for part in parts:
        match part:
            case Words(content, place):
                yield from ((piece, place) for piece in content)
            case Shown(_, reasons, place):
                yield from ((piece, place) for reason in reasons for piece in reason)
            case Grid(rows, place):
                yield from ((piece, place) for row in rows for cell in row for piece in cell)
