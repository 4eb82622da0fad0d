"""Formulas and matrices as rows of an alignment, which LaTeX and Markdown both use."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.present.document import Block, Formula, Matrix, Paragraph, Table
from epitui.present.report.maths import Piece, filled, joined, piece, typeset
from epitui.present.wording import Wording

LINE = 38.0  # ems: an A4 line at 11 points with wide margins, less the equation's number
_SMALL_PRINT = 1.2  # how much more fits in the smaller type that a wide matrix may take
_TALLEST_MATRIX = 20


@dataclass(frozen=True)
class Equation:
    """`lines` are those of the right side."""

    left: Piece
    lines: list[Piece]

    @property
    def rows(self) -> list[str]:
        first, *rest = (line.tex for line in self.lines)
        lead = f"{self.left.tex} &= " if self.left.tex else "&"
        return [lead + first, *(f"&\\qquad {{}}{line}" for line in rest)]


@dataclass(frozen=True)
class Display:
    """Mathematics that fits on a line of its own, if need be in small print."""

    tex: str
    small: bool = False


@dataclass(frozen=True)
class Formulas:
    items: Sequence[Formula]
    numbered: bool = True


def equations(formulas: Sequence[Formula], wording: Wording) -> list[Equation]:
    """To be aligned at their equals signs."""
    lefts = [_left_side(formula.left) for formula in formulas]
    room = max(LINE / 2, LINE - 3.5 - max(left.width for left in lefts))
    result = []
    for left, formula in zip(lefts, formulas, strict=True):
        pieces = typeset(formula.right, room, wording, formula.model)
        if formula.value is not None:
            pieces = [*pieces, piece("= " + wording.number(formula.value, 6))]
        result.append(Equation(left, filled(pieces, room)))
    return result


def _left_side(text: str) -> Piece:
    derivative = re.fullmatch(r"([d∂])([^/ ]+)/([d∂])([^/ ]+)", text)
    if derivative is None:
        return piece(text[:200])
    parts = [piece(part[:60]) for part in derivative.groups()]
    top, bottom = joined(parts[:2]), joined(parts[2:])
    return Piece(f"\\frac{{{top.tex}}}{{{bottom.tex}}}", max(top.width, bottom.width) + 0.3)


def fitted(forms: Sequence[Matrix], wording: Wording) -> Iterator[Display | Formulas | Block]:
    """Forms of one matrix, such as its formulas and then its numbers: on one line if they fit."""
    name = piece(forms[0].name + " =")
    arrays = [_array(matrix, wording) for matrix in forms]
    if name.width + sum(array.width + 1.4 for array in arrays) <= LINE:
        yield Display(name.tex + " " + " = ".join(array.tex for array in arrays))
        return
    for matrix, array in zip(forms, arrays, strict=True):
        whole = joined([name, array])
        if whole.width <= LINE * _SMALL_PRINT:
            yield Display(whole.tex, small=whole.width > LINE + 2)
        else:
            yield from _taken_apart(matrix, wording)


def _array(matrix: Matrix, wording: Wording) -> Piece:
    rows = [[_entry(cell, matrix, wording) for cell in row] for row in matrix.rows]
    widths = [max(cell.width for cell in column) + 1 for column in zip(*rows, strict=True)]
    body = " \\\\\n".join(" & ".join(cell.tex for cell in row) for row in rows)
    # Unlike bmatrix, an array has no limit of ten columns.
    tex = f"\\left[\\begin{{array}}{{{'c' * len(widths)}}}\n{body}\n\\end{{array}}\\right]"
    return Piece(tex, sum(widths) + 1 if len(rows) <= _TALLEST_MATRIX else math.inf)


def _taken_apart(matrix: Matrix, wording: Wording) -> Iterator[Formulas | Block]:
    """Numbers as a table, unless most are 0; formulas entry by entry."""
    rows, columns = len(matrix.rows), len(matrix.rows[0])
    entries = [
        Formula(f"{matrix.name}_{i}_{j}", _expression(cell), matrix.model)
        for i, row in enumerate(matrix.rows, 1)
        for j, cell in enumerate(row, 1)
        if cell is not ex.ZERO and cell != 0
    ]
    numeric = not any(isinstance(cell, Expr) for row in matrix.rows for cell in row)
    if numeric and len(entries) > 2 * rows:
        header = [matrix.name, *map(str, range(1, columns + 1))]
        yield Table(header, [(str(i), *row) for i, row in enumerate(matrix.rows, 1)])
    else:
        size = f"{rows}×{columns}"
        yield Paragraph(wording.say("common.matrix_entries", name=matrix.name, size=size))
        yield Formulas(entries, numbered=False)


def _expression(cell: float | Expr) -> Expr:
    return cell if isinstance(cell, Expr) else ex.number(float(f"{cell:.6g}"))


def _entry(cell: float | Expr, matrix: Matrix, wording: Wording) -> Piece:
    if isinstance(cell, Expr):
        return joined(typeset(cell, LINE * _SMALL_PRINT, wording, matrix.model))
    return piece(wording.number(cell))
