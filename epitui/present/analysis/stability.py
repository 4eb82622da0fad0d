"""One equilibrium's Jacobian, eigenvalues, characteristic polynomial and Routh-Hurwitz table."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.analysis.summary import STABILITY_STYLES
from epitui.present.document import Cell, Document, Formula, Matrix, Paragraph, Table
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.analysis.equilibria import Equilibrium

# Past this many compartments nobody reads a matrix or a polynomial entry by entry.
LARGEST_PRINTED = 16
_LAMBDA = ex.name("lambda")


def point_blocks(point: "Equilibrium", model: Model, wording: Wording) -> Document:
    blocks: Document = [
        Paragraph(verdict_text(point, wording), STABILITY_STYLES[point.stability]),
        Paragraph(wording.say("analysis.eigenvalues", values=_listed(point.eigenvalues, wording))),
    ]
    if len(point.state) <= LARGEST_PRINTED:
        blocks += [
            *number_matrix("J", point.jacobian.tolist(), model.states, model, wording),
            *routh_blocks(point, wording),
        ]
    return blocks


def number_matrix(
    name: str, rows: list[list[float]], names: Sequence[str], model: Model, wording: Wording
) -> Document:
    """A large one as a table, whose rows and columns have names and which can be split."""
    if len(rows) <= 4:
        return [Matrix(name, rows)]
    header = [name, *(wording.symbol(column, model) for column in names)]
    cells: list[list[Cell]] = [[ex.name(n), *row] for n, row in zip(names, rows, strict=True)]
    return [Table(header, cells, model)]


def verdict_text(point: "Equilibrium", wording: Wording) -> str:
    turning = [value for value in point.deciding if value.imag > 0]
    period = math.tau / turning[-1].imag if turning else None
    name = f"{point.stability}_{point.shape}".replace("-", "_")
    return wording.say(f"analysis.shape_{name}", period=period)


def _listed(eigenvalues: Sequence[complex], wording: Wording) -> str:
    """A conjugate pair once, with ±."""
    texts = [
        wording.number(value.real, 6)
        + (wording.plain(f"\u00a0±\u00a0{wording.number(value.imag, 6)}i") if value.imag else "")
        for value in eigenvalues
        if value.imag >= 0
    ]
    return ("; " if wording.lang == "id" else ", ").join(texts)


def polynomial_expr(coefficients: Sequence[float]) -> Expr:
    """In λ, from the highest power down, to the digits that the table shows."""
    degree = len(coefficients) - 1
    return ex.add(
        *(
            ex.mul(ex.number(float(f"{value:.4g}")), _power(degree - index))
            for index, value in enumerate(coefficients)
        )
    )


def _power(exponent: int) -> Expr:
    return ex.power(_LAMBDA, ex.number(exponent))


def routh_blocks(point: "Equilibrium", wording: Wording) -> Document:
    say = wording.say
    if not point.deciding or not all(map(math.isfinite, point.polynomial)):
        return []
    reduced = len(point.deciding) < len(point.eigenvalues)
    blocks: Document = [
        Paragraph(say("analysis.polynomial_reduced" if reduced else "analysis.polynomial")),
        Formula("", polynomial_expr(point.polynomial)),
    ]
    table = point.routh
    if table is None:
        return [*blocks, Paragraph(say("analysis.routh_unreliable"), "muted")]
    powers = [_power(exponent) for exponent in reversed(range(len(table.rows)))]
    rows: list[list[Cell]] = [
        [power, *row, *[""] * (len(table.rows[0]) - len(row))]
        for power, row in zip(powers, table.rows, strict=True)
    ]
    for index in table.zero_pivots:
        rows[index][1] = ex.name("epsilon")
    remarks = [say("analysis.routh_zero_pivot", row=powers[i]) for i in table.zero_pivots]
    remarks += [say("analysis.routh_zero_row", row=powers[i]) for i in table.zero_rows]
    if table.sign_changes:
        remarks.append(say("analysis.routh_changes", count=table.sign_changes))
    else:
        remarks.append(say("analysis.routh_stable" if table.stable else "analysis.routh_marginal"))
    return [
        *blocks,
        Paragraph(say("analysis.routh")),
        Table((), rows),
        Paragraph(" ".join(remarks)),
    ]
