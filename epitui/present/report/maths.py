"""Expressions as TeX, in pieces between which a line may break.

TeX cannot break a fraction or a pair of tall brackets, so whatever is too wide for a line is
written in a flat form that can. Widths are estimates, in ems.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.formula import ATOM, POWER, QUOTIENT, SIGNED, binding
from epitui.present.report.symbols import is_one_symbol, math_text
from epitui.present.wording import Wording

MAX_SIZE = 2000  # nodes; a longer formula would fill pages that nobody reads
_MAX_LEVELS = 4  # of fractions and powers within each other
_LONGEST_NAME = 60
_SIGN = 1.25


class Piece(NamedTuple):
    tex: str
    width: float


@dataclass(frozen=True)
class _Set:
    """An expression, set. It is `whole` when it has a single piece."""

    pieces: list[Piece]
    levels: int = 0

    @property
    def whole(self) -> bool:
        return len(self.pieces) == 1


def piece(text: str) -> Piece:
    """A symbol, a number or the left side of an equation."""
    tex = math_text(text)
    scripts = "".join(re.findall(r"[_^]\{([^{}]*)", tex))
    return Piece(tex, _width(tex) - 0.25 * _width(scripts))


def _width(tex: str) -> float:
    shown = re.sub(r"\\[A-Za-z]+", "b", tex.replace("\\mathrm", "").replace("\\times", "+"))
    sizes = {"+": _SIGN, "-": 0.8, "=": 1.35} | dict.fromkeys("{}_^ ", 0.0)
    sizes |= dict.fromkeys(".,()/ijlt", 0.38) | dict.fromkeys("0123456789", 0.5)
    return sum(
        sizes.get(char, 5 if not char.isascii() else 0.85 if char.isupper() else 0.6)
        for char in shown
    )


def joined(pieces: Sequence[Piece]) -> Piece:
    return Piece(" ".join(part.tex for part in pieces), sum(part.width for part in pieces))


def filled(pieces: Sequence[Piece], room: float) -> list[Piece]:
    """The pieces as lines, each as full as `room` allows."""
    lines = list(pieces[:1])
    for part in pieces[1:]:
        longer = joined([lines[-1], part])
        lines[-1:] = [longer] if longer.width <= room else [lines[-1], part]
    return lines


def typeset(expr: Expr, room: float, wording: Wording, model: Model | None = None) -> list[Piece]:
    """One piece if it fits in `room`, and otherwise several that each do."""
    if expr.size > MAX_SIZE:
        return [Piece(f"\\text{{{wording.say('common.formula_too_long')}}}", 18)]
    return ex.fold([expr], _Setter(room - 2 * _SIGN, wording, model).set)[0].pieces


def _led(lead: Piece, pieces: list[Piece]) -> list[Piece]:
    return [joined([lead, pieces[0]]), *pieces[1:]]


def _enclosed(part: _Set, left: str = "(", right: str = ")") -> _Set:
    sizes = ("\\left", "\\right") if part.levels else ("", "")
    opening, closing = sizes if part.whole else ("\\bigl", "\\bigr")
    size = 0.8 if part.levels else 0.45
    *rest, last = _led(Piece(opening + left, size), part.pieces)
    return _Set([*rest, joined([last, Piece(closing + right, size)])], part.levels)


@dataclass(frozen=True)
class _Setter:
    room: float
    wording: Wording
    model: Model | None

    def set(self, node: Expr, args: list[_Set]) -> _Set:
        def operand(index: int, needs: int) -> _Set:
            bare = binding(node.args[index]) >= needs
            return args[index] if bare else _enclosed(args[index])

        match node.op:
            case "number" | "name" | "time" | "pi":
                return self._atom(node)
            case "add":
                return self._sum(args)
            case "neg":
                inner = operand(0, QUOTIENT)
                return _Set(_led(Piece("-", _SIGN), inner.pieces), inner.levels)
            case "mul":
                return self._product([operand(i, QUOTIENT) for i in range(len(args))])
            case "div":
                return self._quotient(args[0], args[1], operand(0, SIGNED), operand(1, POWER))
            case "pow":
                base = operand(0, ATOM)
                if not (node.args[0].args or is_one_symbol(self._symbol(node.args[0]))):
                    base = _enclosed(base)
                return self._power(base, args[1])
        return self._call(node.name, args)

    def _symbol(self, node: Expr) -> str:
        return self.wording.formula(node, self.model)[:_LONGEST_NAME]

    def _atom(self, node: Expr) -> _Set:
        text = self._symbol(node)
        atom = _Set([piece(text)])
        # A file may choose a symbol, such as 1-p, that would otherwise merge with its neighbours.
        return _enclosed(atom) if node.op == "name" and re.search("[-−+/]", text) else atom

    def _row(self, parts: Sequence[tuple[Piece | None, _Set]]) -> _Set:
        """Side by side, each after its sign."""
        pieces = [
            item
            for sign, part in parts
            for item in (_led(sign, part.pieces) if sign else part.pieces)
        ]
        whole = joined(pieces)
        levels = max(part.levels for _, part in parts)
        return _Set([whole] if whole.width <= self.room else pieces, levels)

    def _sum(self, terms: list[_Set]) -> _Set:
        plus = Piece("+", _SIGN)
        rest = [(None if term.pieces[0].tex.startswith("-") else plus, term) for term in terms[1:]]
        return self._row([(None, terms[0]), *rest])

    def _product(self, factors: list[_Set]) -> _Set:
        """Dots only where digits or long names would run together, or a line may break."""
        broken = sum(joined(factor.pieces).width for factor in factors) > self.room
        parts: list[tuple[Piece | None, _Set]] = [(None, factors[0])]
        for before, factor in pairwise(factors):
            left, right = before.pieces[-1].tex, factor.pieces[0].tex
            dotted = (
                right[0].isdigit()
                or (left[0].isdigit() and right.startswith("\\frac"))
                or any(re.match(r"\\mathrm|[A-Za-z]{2}", side) for side in (left, right))
                or broken
            )
            parts.append((Piece("\\cdot", 0.75) if dotted else None, factor))
        return self._row(parts)

    def _fits(self, width: float, *parts: _Set) -> bool:
        return width <= self.room and all(p.whole and p.levels < _MAX_LEVELS for p in parts)

    def _quotient(self, top: _Set, bottom: _Set, flat_top: _Set, flat_bottom: _Set) -> _Set:
        above, below = top.pieces[0], bottom.pieces[0]
        width = max(above.width, below.width) + 0.3
        if self._fits(width, top, bottom):
            fraction = Piece(f"\\frac{{{above.tex}}}{{{below.tex}}}", width)
            return _Set([fraction], max(top.levels, bottom.levels) + 1)
        # The brackets keep a factor that follows out of the denominator.
        return _enclosed(self._row([(None, flat_top), (Piece("\\big/", 0.6), flat_bottom)]))

    def _power(self, base: _Set, exponent: _Set) -> _Set:
        last, raised = base.pieces[-1], exponent.pieces[0]
        if self._fits(raised.width, exponent) and last.width + raised.width <= self.room + _SIGN:
            power = Piece(f"{last.tex}^{{{raised.tex}}}", last.width + 0.8 * raised.width)
            nested = exponent.levels + ("^" in raised.tex or "frac" in raised.tex)
            return _Set([*base.pieces[:-1], power], max(base.levels, nested))
        caret = Piece("\\mathbin{\\hat{}}", 1)
        return _enclosed(self._row([(None, base), (caret, _enclosed(exponent))]))

    def _call(self, name: str, args: list[_Set]) -> _Set:
        inside = args[0].pieces[0]
        if name == "abs":
            return _enclosed(args[0], "\\lvert ", "\\rvert ")
        if name == "sqrt" and self._fits(inside.width + 1, args[0]):
            return _Set([Piece(f"\\sqrt{{{inside.tex}}}", inside.width + 1)], args[0].levels + 1)
        if name == "sqrt":
            return _enclosed(self._power(_enclosed(args[0]), _Set([Piece("1/2", 1.5)])))
        comma = Piece(";" if self.wording.lang == "id" else ",", 0.5)
        listed = _enclosed(self._row([(comma if i else None, arg) for i, arg in enumerate(args)]))
        function = Piece("\\operatorname{step}" if name == "step" else f"\\{name}", 2)
        return _Set(_led(function, listed.pieces), listed.levels)
