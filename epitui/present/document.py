"""What a presenter returns: blocks that the app, the command line and reports each lay out.

Strings in blocks are already worded. Numbers and expressions stay as they are until layout.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.lines import Line, Span

if TYPE_CHECKING:
    from epitui.present.charts.chart import Chart

Cell = str | Span | float | complex | Expr | None


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """`bullet`, such as "•" or "1.", makes it an item of a list."""

    content: str | Line
    style: str = ""
    bullet: str = ""


@dataclass(frozen=True)
class Formula:
    """`left = right = value`. `left` may be empty, or "dS/dt" or the like; `note` names it."""

    left: str
    right: Expr
    model: Model | None = None  # for the symbols that its file chooses
    value: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Matrix:
    name: str
    rows: Sequence[Sequence[float | Expr]]
    model: Model | None = None


@dataclass(frozen=True)
class Table:
    """An empty `header` leaves it out. Columns of numbers are set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    model: Model | None = None
    digits: int = 4

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float | complex) for row in self.rows)


@dataclass(frozen=True)
class Figure:
    chart: "Chart"
    height: int = 18
    caption: str = ""


@dataclass(frozen=True)
class Drawing:
    """Lines that must not be wrapped, such as a compartment diagram."""

    lines: Sequence[Line]


Block = Heading | Paragraph | Formula | Matrix | Table | Figure | Drawing
Document = list[Block]
