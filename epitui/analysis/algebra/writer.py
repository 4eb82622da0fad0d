"""SymPy's expressions as a textbook writes them: factored, with (1 − p) rather than −(p − 1)."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

# A number as text, the index of a symbol, or [operation, *trees].
Tree = Any

_LONGEST_SUM = 40  # terms; anything longer will not be shown however it is arranged
_FUNCTIONS = {sp.exp: "exp", sp.log: "log", sp.sin: "sin", sp.cos: "cos", sp.Abs: "abs"}


def size(tree: Tree) -> int:
    """The symbols, numbers and minus signs to be read."""
    if not isinstance(tree, list):
        return 1
    return sum(map(size, tree[1:])) + int(tree[0] == "neg")


def _place(tree: Tree) -> int:
    """Of the first symbol in the model file."""
    if isinstance(tree, list):
        return min(map(_place, tree[1:]), default=10**6)
    return tree if isinstance(tree, int) else 10**6


def _is(operation: str, tree: Tree) -> bool:
    return isinstance(tree, list) and tree[0] == operation


def _joined(operation: str, trees: Sequence[Tree]) -> Tree:
    flat = [part for tree in trees for part in (tree[1:] if _is(operation, tree) else [tree])]
    if operation == "add":
        flat.sort(key=lambda t: (_is("neg", t), not isinstance(t, str), size(t) > 1, _place(t)))
    else:
        flat.sort(
            key=lambda t: (not isinstance(t, str), size(t) > 1 and not _is("pow", t), _place(t))
        )
    return [operation, *flat] if len(flat) > 1 else flat[0] if flat else "1"


class Writer:
    def __init__(self, values: Mapping[Any, float]) -> None:
        self._indices = {symbol: index for index, symbol in enumerate(values)}
        # Signs are judged a little inside the defaults, which may be exactly 0 or 1.
        self._typical = {
            symbol: sp.Float(value * (0.99 - 0.05 * (0.618 * index % 1)) or 0.01)
            for index, (symbol, value) in enumerate(values.items())
        }
        self._sums: dict[Any, Tree] = {}

    def is_nonzero(self, terms: Sequence[Any]) -> bool:
        values = [term.xreplace(self._typical) for term in terms]
        return bool(abs(sum(values)) > 1e-11 * sum(map(abs, values)))

    def total(self, terms: Sequence[Any]) -> Tree:
        """As one fraction, or route by route if that is hardly longer."""
        if len(terms) == 1:
            return self.product(terms[0])
        apart = _joined("add", [self.product(term) for term in terms])
        if len(terms) > 5:
            return apart
        together = self.product(sp.Add(*terms))
        return together if size(together) < 0.85 * size(apart) else apart

    def product(self, expr: Any) -> Tree:
        number, factors = sp.factor(expr).as_coeff_Mul()
        top: list[Tree] = []
        bottom: list[Tree] = []
        for factor in sp.Mul.make_args(factors):
            base, exponent = (factor, sp.S.One) if factor.func is sp.exp else factor.as_base_exp()
            if base.is_Add and exponent.is_Integer and self._is_negative(base):
                base, number = -base, number * (-1) ** exponent
            if base != 1:
                side, exponent = (bottom, -exponent) if exponent.is_negative else (top, exponent)
                side.append(self._power(self._factor(base), exponent))
        numerator, denominator = abs(number).as_numer_denom()
        if numerator > 20 or denominator > 1000:
            numerator, denominator = float(abs(number)), 1
        top += [str(numerator)] * (numerator != 1)
        bottom += [str(denominator)] * (denominator != 1)
        tree = _joined("mul", top)
        tree = ["div", tree, _joined("mul", bottom)] if bottom else tree
        return ["neg", tree] if number < 0 else tree

    def _is_negative(self, expr: Any) -> bool:
        constant = expr.as_coeff_Add()[0]
        return bool(constant < 0 if constant else expr.xreplace(self._typical).is_negative)

    def _power(self, base: Tree, exponent: Any) -> Tree:
        if exponent == sp.S.Half:
            return ["sqrt", base]
        return base if exponent == 1 else ["pow", base, self.product(exponent)]

    def _factor(self, expr: Any) -> Tree:
        if expr.is_Symbol:
            return self._indices[expr]
        if expr.is_Add:
            if expr not in self._sums:
                self._sums[expr] = self._sum(expr)
            return self._sums[expr]
        if expr.func in (sp.Min, sp.Max):
            first, *others = map(self.product, expr.args)
            for other in others:
                first = ["min" if expr.func is sp.Min else "max", first, other]
            return first
        if expr.is_Function:
            return [_FUNCTIONS[expr.func], self.product(expr.args[0])]
        return self.product(expr)

    def _sum(self, expr: Any) -> Tree:
        """The shortest of the ways to take one symbol out of the terms that have it."""
        terms = sp.Add.make_args(expr)
        if len(terms) > _LONGEST_SUM:
            raise OverflowError
        ways = [_joined("add", [self.product(term) for term in terms])]
        uses = {s: [term for term in terms if term.has(s)] for s in self._indices if expr.has(s)}
        shared = [s for s, having in uses.items() if 1 < len(having) < len(terms)]
        shared.sort(key=lambda symbol: -len(uses[symbol]))
        for symbol in shared[: 4 if len(terms) <= 12 else 2]:
            having = sp.Add(*uses[symbol])
            ways.append(_joined("add", [self.product(having), self.product(expr - having)]))
        return min(reversed(ways), key=size)
