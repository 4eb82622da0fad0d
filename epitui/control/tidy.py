"""Just enough algebra to make a derivative read as it would on a blackboard."""

import math
from fractions import Fraction

from epitui.model import expression as ex
from epitui.model.expression import Expr

# A number times factors raised to whole powers.
Term = tuple[Fraction, dict[Expr, int]]
_LONGEST = 2000


def tidy(expr: Expr, *, factor: bool = False) -> Expr:
    """Cancel and collect, without multiplying out. `factor` also pulls out what all terms share."""
    if expr.size > _LONGEST:
        return expr
    terms = ex.fold([expr], _terms)[0]
    return _product(_factored(terms)) if factor and len(terms) > 1 else _sum(terms)


def _terms(node: Expr, args: list[list[Term]]) -> list[Term]:
    if node.op == "number" and math.isfinite(node.value):
        return [(Fraction(repr(node.value)), {})] if node.value else []
    if node.op == "neg":
        return [(-number, factors) for number, factors in args[0]]
    if node.op == "add":
        return _collected([term for terms in args for term in terms])
    if node.op == "mul":
        return _multiplied([(terms, 1) for terms in args])
    if node.op == "div" and args[1]:
        return _multiplied([(args[0], 1), (args[1], -1)])
    exponent = ex.constant_of(node.args[1]) if node.op == "pow" else None
    if exponent in (2, 3, 4) and args[0] and node.args[0].size < 20:
        return _multiplied([(args[0], int(exponent))])
    return [(Fraction(1), {ex.rebuild(node, [_sum(terms) for terms in args]): 1})]


def _collected(terms: list[Term]) -> list[Term]:
    alike: dict[frozenset[tuple[Expr, int]], Term] = {}
    for number, factors in terms:
        key = frozenset(factors.items())
        total, first = alike.get(key, (Fraction(0), factors))
        alike[key] = total + number, first
    return [term for term in alike.values() if term[0]]


def _multiplied(parts: list[tuple[list[Term], int]]) -> list[Term]:
    number, factors = Fraction(1), dict[Expr, int]()
    for terms, exponent in parts:
        if not terms:
            return []
        inner_number, inner = terms[0] if len(terms) == 1 else _bracketed(terms)
        number *= inner_number**exponent
        for base, power in inner.items():
            factors[base] = factors.get(base, 0) + power * exponent
    return [(number, {base: power for base, power in factors.items() if power})]


def _bracketed(terms: list[Term]) -> Term:
    """A sum as one factor, with the sign outside if every term is negative."""
    sign = -1 if all(number < 0 for number, _ in terms) else 1
    return Fraction(sign), {_sum([(sign * number, factors) for number, factors in terms]): 1}


def _factored(terms: list[Term]) -> Term:
    shared = {
        base: power
        for base, power in terms[0][1].items()
        if all(factors.get(base) == power for _, factors in terms)
    }
    rest = [(n, {b: p for b, p in factors.items() if b not in shared}) for n, factors in terms]
    sign, bracket = _bracketed(rest)
    return sign, shared | bracket


def _sum(terms: list[Term]) -> Expr:
    lead = next((index for index, (number, _) in enumerate(terms) if number > 0), 0)
    return ex.add(*map(_product, [*terms[lead : lead + 1], *terms[:lead], *terms[lead + 1 :]]))


def _product(term: Term) -> Expr:
    number, factors = term
    if number.denominator in (2, 3, 4, 6) and abs(number) < 100:
        top, bottom = float(number.numerator), float(number.denominator)
    else:
        top, bottom = float(number) if abs(number) < 1e308 else math.inf, 1.0

    def side(sign: int) -> list[Expr]:
        powers = [(base, sign * power) for base, power in factors.items() if sign * power > 0]
        return [ex.power(base, ex.number(power)) for base, power in powers]

    return ex.div(ex.mul(ex.number(top), *side(1)), ex.mul(ex.number(bottom), *side(-1)))
