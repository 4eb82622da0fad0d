"""A table that keeps to the page: it wraps its text, runs over pages and splits its columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

_WIDTH = 40.0  # ems
_GAP = 1.1
_LINES_KEPT_TOGETHER = 24
_NARROWEST_WRAPPED = 8.0


class Entry(NamedTuple):
    """`least` is the width of its widest part that cannot break."""

    tex: str
    width: float
    least: float


@dataclass(frozen=True)
class Column:
    title: Entry
    entries: Sequence[Entry]
    numeric: bool

    @property
    def width(self) -> float:
        return max(entry.width for entry in (self.title, *self.entries))

    @property
    def least(self) -> float:
        parts = [entry.width if self.numeric else entry.least for entry in self.entries]
        floor = 0 if self.numeric else _NARROWEST_WRAPPED
        return min(self.width, _WIDTH / 2 - _GAP, max(floor, self.title.least, *parts))


def tex_table(columns: Sequence[Column]) -> str:
    """The first column names the rows, so it leads every part of a table that is split."""
    groups = [[columns[0]]]
    for column in columns[1:]:
        if len(groups[-1]) > 1 and sum(c.least + _GAP for c in [*groups[-1], column]) > _WIDTH:
            groups.append([columns[0]])
        groups[-1].append(column)
    return "\n\n".join(map(_one_table, groups))


def _widths(columns: Sequence[Column]) -> list[float]:
    """Narrow the widest column that can give way, until all fit."""
    least = [column.least for column in columns]
    widths = [min(column.width, _WIDTH) for column in columns]
    while sum(widths) + _GAP * len(widths) > _WIDTH:
        loose = [i for i, width in enumerate(widths) if width > least[i]]
        if not loose:
            break
        widest = max(loose, key=widths.__getitem__)
        widths[widest] = max(least[widest], widths[widest] - 0.5)
    return widths


def _specification(column: Column, width: float) -> str:
    if width >= column.width:
        return "r" if column.numeric else "l"
    ragged = "\\raggedleft" if column.numeric else "\\raggedright"
    return f">{{{ragged}\\arraybackslash}}p{{{width / (_WIDTH + 1):.3f}\\linewidth}}"


def _one_table(columns: Sequence[Column]) -> str:
    def row(entries: Sequence[Entry]) -> str:
        return " & ".join(entry.tex or "{}" for entry in entries) + " \\\\"

    widths = _widths(columns)
    specification = "@{}" + "".join(map(_specification, columns, widths)) + "@{}"
    titles = [column.title for column in columns]
    head = ["\\toprule", *([row(titles), "\\midrule"] if any(t.tex for t in titles) else [])]
    rows = list(zip(*(column.entries for column in columns), strict=True))
    height = sum(
        max(
            math.ceil(entry.width / max(width, 1)) for entry, width in zip(one, widths, strict=True)
        )
        for one in rows
    )
    if max(height, len(rows)) <= _LINES_KEPT_TOGETHER:
        opening = ["\\begin{center}", f"\\begin{{tabular}}{{{specification}}}", *head]
        return "\n".join(
            [*opening, *map(row, rows), "\\bottomrule", "\\end{tabular}", "\\end{center}"]
        )
    opening = [f"\\begin{{longtable}}{{{specification}}}", *head, "\\endhead", "\\bottomrule"]
    return "\n".join([*opening, "\\endfoot", *map(row, rows), "\\end{longtable}"])
