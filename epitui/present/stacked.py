"""Formulas on several lines, with stacked fractions wherever they fit."""

from dataclasses import dataclass

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.formula import PRODUCT, QUOTIENT, binding
from epitui.present.lines import cell_len, text_of, wrap
from epitui.present.wording import Wording

_MAX_SIZE = 400


@dataclass(frozen=True)
class _Box:
    """Three rows of equal width: above, on and below the line of writing."""

    above: str
    on: str
    below: str

    @classmethod
    def flat(cls, text: str) -> "_Box":
        blank = " " * cell_len(text)
        return cls(blank, text, blank)

    def __add__(self, other: "_Box") -> "_Box":
        return _Box(self.above + other.above, self.on + other.on, self.below + other.below)

    @property
    def width(self) -> int:
        return cell_len(self.on)

    @property
    def rows(self) -> list[str]:
        return [row.rstrip() for row in (self.above, self.on, self.below) if row.strip()]


def signed_terms(expr: Expr) -> list[tuple[bool, Expr]]:
    """The terms of a sum, each without its sign, and whether that sign is a minus."""
    terms, stack = [], [expr]
    while stack:
        term = stack.pop()
        if term.op == "add":
            stack += reversed(term.args)
        else:
            terms.append((True, term.args[0]) if term.op == "neg" else (False, term))
    return terms


def as_fraction(term: Expr) -> tuple[Expr, Expr]:
    """A product of quotients as one numerator and one denominator."""
    top: list[Expr] = []
    bottom: list[Expr] = []
    stack = [(term, top)]
    while stack:
        factor, side = stack.pop()
        if factor.op == "mul":
            stack += [(arg, side) for arg in reversed(factor.args)]
        elif factor.op == "div" and side is top:
            stack += [(factor.args[1], bottom), (factor.args[0], top)]
        else:
            side.append(factor)
    return ex.mul(*top), ex.mul(*bottom)


def stacked(
    left: str, expr: Expr, width: int, wording: Wording, model: Model | None = None, tail: str = ""
) -> list[str]:
    """`left = expr = tail` within `width`, broken between terms. Either end may be empty."""
    lead = f"{left} = " if left else ""
    indent = min(cell_len(lead), width // 3)
    ending = [f" = {tail}"] if tail else []
    boxes = [] if expr.size > _MAX_SIZE else _term_boxes(expr, width - indent, wording, model)
    is_sum = len(boxes) > 1
    boxes += map(_Box.flat, ending if boxes else [])
    if not boxes or max(box.width for box in boxes) > width - indent:
        if is_sum:
            return _term_by_term(lead, boxes, width)
        return _wrapped(lead + wording.formula(expr, model) + "".join(ending), width, indent)
    rows = [_Box.flat(lead)]
    for index, box in enumerate(boxes):
        if rows[-1].width + box.width > width:
            rows.append(_Box.flat(" " * max(0, indent - 3 * (index > 0))))
        rows[-1] += box
    return [line for row in rows for line in row.rows]


def _wrapped(text: str, width: int, hang: int) -> list[str]:
    return [text_of(line) for line in wrap(text, width, hang=hang)]


def _term_by_term(lead: str, boxes: list[_Box], width: int) -> list[str]:
    """For a sum with a term too long to sit beside `lead`: only such a term is broken."""
    margin = " " if lead else ""
    rows = []
    for index, box in enumerate(boxes):
        start = margin if index else lead
        is_fraction = len(box.rows) > 1
        if is_fraction and cell_len(start) + box.width > width:
            rows += _wrapped(start, width, 0) * bool(start.strip())
            start = ""
        row = _Box.flat(start) + box
        rows += row.rows if is_fraction else _wrapped(row.on, width, len(margin) + 3)
    return rows


def _term_boxes(expr: Expr, room: int, wording: Wording, model: Model | None) -> list[_Box]:
    boxes = []
    for index, (negative, term) in enumerate(signed_terms(expr)):
        sign = ("−" if negative else "") if index == 0 else " − " if negative else " + "
        top, bottom = as_fraction(term)
        text = wording.formula(term, model)
        box = _Box.flat(text if binding(term) >= QUOTIENT else f"({text})")
        # A half reads better on the line than on three.
        if bottom is not ex.ONE and (binding(bottom) <= PRODUCT or top.size > 1):
            above, below = wording.formula(top, model), wording.formula(bottom, model)
            size = max(cell_len(above), cell_len(below))
            if size + 3 <= room:
                box = _Box(_centred(above, size), wording.plain("─") * size, _centred(below, size))
                sign += " " if sign == "−" else ""
        boxes.append(_Box.flat(wording.plain(sign)) + box)
    return boxes


def _centred(text: str, width: int) -> str:
    spare = width - cell_len(text)
    return " " * (spare // 2) + text + " " * (spare - spare // 2)
