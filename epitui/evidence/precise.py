"""Expressions evaluated to 80 digits with a bound on the error, so that zero can be recognised."""

import decimal
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from epitui.model import expression as ex
from epitui.model.expression import Expr

_CONTEXT = decimal.Context(prec=80, Emax=10**9, Emin=-(10**9))
_CONTEXT.traps[decimal.Underflow] = True
_ROUNDING = Decimal("1e-78")
_PI = Decimal(
    "3.1415926535897932384626433832795028841971693993751058209749445923078164062862089986"
)


@dataclass(frozen=True)
class Estimate:
    """The true value lies within `error` of `value`."""

    value: Decimal
    error: Decimal = Decimal(0)

    @classmethod
    def of(cls, value: float, relative: float = 0.0, absolute: float = 0.0) -> "Estimate":
        # Through repr, so that 0.1 is one tenth.
        return cls(Decimal(repr(float(value))), Decimal(float(abs(value) * relative + absolute)))

    def __float__(self) -> float:
        return float(self.value) + 0.0


def estimate(expr: Expr, values: Mapping[Expr, Estimate]) -> Estimate | None:
    """None where undefined. `values` holds the names, and the time if it is used."""

    def combine(node: Expr, args: list[Estimate]) -> Estimate:
        if node.op == "number":
            return Estimate.of(node.value)
        if node.op in ("name", "time"):
            return values[node]
        return _applied(_OPERATIONS[node.name or node.op], args)

    try:
        with decimal.localcontext(_CONTEXT):
            result = ex.fold([expr], combine)[0]
    except ArithmeticError:
        return None
    return result if result.value.is_finite() and result.error.is_finite() else None


def same(a: Estimate, b: Estimate, sharpness: float) -> bool | None:
    """Whether two values are equal; None if their errors exceed `sharpness` and hide the answer."""
    with decimal.localcontext(prec=80, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN):
        error = 4 * (a.error + b.error)
        if abs(a.value - b.value) > error:
            return False
        return True if error <= Decimal(sharpness) * max(abs(a.value), Decimal(1)) else None


def _applied(operation: Callable[..., Decimal], args: Sequence[Estimate]) -> Estimate:
    plain = [arg.value for arg in args]
    value = operation(*plain)
    # A sum rounds at the size of its terms, however much of them cancels.
    size = sum(map(abs, plain), Decimal(0)) if operation is _add else abs(value)
    error = _ROUNDING * size
    for index, arg in enumerate(args):
        for shift in (arg.error, -arg.error) if arg.error else ():
            # Either may leave the domain, and both do for the whole exponent of a negative base.
            with suppress(decimal.InvalidOperation):
                shifted = operation(*plain[:index], arg.value + shift, *plain[index + 1 :])
                error += abs(shifted - value)
                break
    return Estimate(value, error)


def _add(*terms: Decimal) -> Decimal:
    return sum(terms, Decimal(0))


def _sin(x: Decimal, quarter_turns: int = 0) -> Decimal:
    if abs(x) > 10**15:
        raise ArithmeticError
    with decimal.localcontext(prec=100, Emin=decimal.MIN_EMIN):
        term = total = x = (x + quarter_turns * _PI / 2).remainder_near(2 * _PI)
        for n in range(2, 100, 2):
            term *= -x * x / (n * (n + 1))
            total += term
    return +total


_OPERATIONS: Mapping[str, Callable[..., Decimal]] = {
    "pi": lambda: +_PI,
    "add": _add,
    "neg": lambda x: -x,
    "mul": lambda *factors: math.prod(factors, start=Decimal(1)),
    "div": lambda top, bottom: top / bottom,
    "pow": pow,
    "exp": Decimal.exp,
    "log": Decimal.ln,
    "sqrt": Decimal.sqrt,
    "sin": _sin,
    "cos": lambda x: _sin(x, 1),
    "abs": abs,
    "min": min,
    "max": max,
    "step": lambda x: Decimal(x >= 0),
}
