"""A table that keeps to the page: it wraps its text, runs over pages and splits its columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

_WIDTH = 40.0  # ems
_GAP = 1.1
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
    return "\n\n".join(map(_longtable, groups))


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


def _longtable(columns: Sequence[Column]) -> str:
    def row(entries: Sequence[Entry]) -> str:
        return " & ".join(entry.tex or "{}" for entry in entries) + " \\\\"

    specification = "".join(map(_specification, columns, _widths(columns)))
    titles = [column.title for column in columns]
    header = [row(titles), "\\midrule"] if any(title.tex for title in titles) else []
    rows = [row(entries) for entries in zip(*(column.entries for column in columns), strict=True)]
    # A starred end keeps the first and last rows from standing alone on a page.
    for index in {0, 1, len(rows) - 3, len(rows) - 2} & set(range(len(rows) - 1)):
        rows[index] += "*"
    return "\n".join(
        [
            f"\\begin{{longtable}}{{@{{}}{specification}@{{}}}}",
            *("\\toprule", *header, "\\endhead", "\\bottomrule", "\\endfoot"),
            *rows,
            "\\end{longtable}",
        ]
    )
