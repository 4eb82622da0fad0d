"""Expressions multiplied out, so that terms can be compared however they were written."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable

from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model

# Pairs of an atom's number and its power. An atom is whatever cannot be multiplied out.
Monomial = frozenset[tuple[int, int]]
Polynomial = dict[Monomial, float]

CONSTANT: Monomial = frozenset()
_MOST_TERMS = 400
_BUDGET = 400_000


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    """The sum, in which 0.3 + 0.7 − 1 is nothing."""
    parts: dict[Monomial, list[float]] = {}
    for polynomial in polynomials:
        for monomial, coefficient in polynomial.items():
            parts.setdefault(monomial, []).append(coefficient)
    return {m: sum(c) for m, c in parts.items() if abs(sum(c)) > 1e-12 * max(map(abs, c))}


def leading(polynomial: Polynomial) -> float:
    """The coefficient of the simplest term, which gives γ − p·γ its sign."""
    return polynomial[min(polynomial, key=lambda m: (len(m), -abs(polynomial[m])))]


def times(first: Monomial, second: Monomial, power: int = 1) -> Monomial:
    powers = dict(first)
    for atom, exponent in second:
        powers[atom] = powers.get(atom, 0) + power * exponent
    return frozenset(pair for pair in powers.items() if pair[1])


class Expander:
    """Multiplies out one model's expressions. Raises ComputationError once its budget is spent."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.atoms: list[Expr] = []
        self._numbers: dict[Hashable, int] = {}
        self._expanded: dict[Expr, Polynomial] = {}
        self._inverses: dict[Expr, Polynomial] = {}
        self._spent = 0
        for name, definition in model.definitions.items():
            self._expanded[ex.name(name)] = self.expand(definition.expr)

    def spend(self, work: int) -> None:
        self._spent += work
        if self._spent > _BUDGET:
            raise ComputationError("equations.too_intricate")

    def expand(self, expr: Expr) -> Polynomial:
        if expr not in self._expanded:
            for node in ex.walk([expr]):
                self.spend(1)
                if node not in self._expanded:
                    self._expanded[node] = self._bounded(node)
        return self._expanded[expr]

    def written(self, polynomial: Polynomial) -> Expr:
        """As an expression again, with the common factor outside the bracket."""
        common = frozenset.intersection(*polynomial)
        terms = [
            self._product(ex.number(polynomial[monomial]), monomial - common)
            for monomial in sorted(polynomial, key=len)
        ]
        return self._product(ex.add(*terms), common)

    def _product(self, first: Expr, monomial: Monomial) -> Expr:
        def order(pair: tuple[int, int]) -> tuple[bool, int]:
            return self.atoms[pair[0]].name in self.model.compartments, pair[0]

        above: list[Expr] = []
        below: list[Expr] = []
        for atom, power in sorted(monomial, key=order):
            factor = ex.power(self.atoms[atom], ex.number(abs(power)))
            (above if power > 0 else below).append(factor)
        return ex.div(ex.mul(first, *above), ex.mul(*below))

    def _bounded(self, node: Expr) -> Polynomial:
        found = self._combined(node, [self._expanded[arg] for arg in node.args])
        if found is None or len(found) > _MOST_TERMS or not _tame(found):
            return self._atom(node, node)
        self.spend(len(found))
        return found

    def _combined(self, node: Expr, args: list[Polynomial]) -> Polynomial | None:
        match node.op:
            case "number":
                return {CONSTANT: node.value} if node.value else {}
            case "add":
                self.spend(sum(map(len, args)))
                return total(args)
            case "neg":
                return {monomial: -coefficient for monomial, coefficient in args[0].items()}
            case "mul":
                return self._multiplied(args)
            case "div":
                below = node.args[1]
                factors = below.args if below.op == "mul" else [below]
                return self._multiplied([args[0], *map(self._inverse, factors)])
            case "pow" if ex.constant_of(node.args[1]) in (2, 3):
                return self._multiplied([args[0]] * int(node.args[1].value))
        self.spend(sum(map(len, args)))
        meanings = tuple(frozenset(arg.items()) for arg in args)
        return self._atom((node.op, node.name, meanings), node)

    def _multiplied(self, factors: list[Polynomial]) -> Polynomial | None:
        if math.prod(map(len, factors)) > _MOST_TERMS:
            return None
        product: Polynomial = {CONSTANT: 1.0}
        for factor in factors:
            self.spend(len(product) * sum(map(len, factor)) + len(factor) * sum(map(len, product)))
            terms: Counter[Monomial] = Counter()
            for left, a in product.items():
                terms.update({times(left, right): a * b for right, b in factor.items()})
            product = {monomial: value for monomial, value in terms.items() if value}
        return product

    def _inverse(self, node: Expr) -> Polynomial:
        if node not in self._inverses:
            polynomial = self._expanded[node]
            if len(polynomial) != 1:
                polynomial = self._atom(frozenset(polynomial.items()), node)
            self._inverses[node] = {times(CONSTANT, m, -1): 1 / c for m, c in polynomial.items()}
        return self._inverses[node]

    def _atom(self, meaning: Hashable, expr: Expr) -> Polynomial:
        if meaning not in self._numbers:
            self._numbers[meaning] = len(self.atoms)
            self.atoms.append(expr)
        return {frozenset({(self._numbers[meaning], 1)}): 1.0}


def _tame(polynomial: Polynomial) -> bool:
    """Repeated squaring soon takes both coefficients and powers out of all bounds."""
    return all(
        abs(coefficient) < 1e100 and all(abs(power) < 100 for _, power in monomial)
        for monomial, coefficient in polynomial.items()
    )
