"""Exact derivatives of expressions, so that no number has to wait for SymPy to load."""

from collections.abc import Sequence

from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.expression import ONE, TWO, ZERO, Expr

# Beyond this many products, compiling the result would take longer than a user will wait.
_BUDGET = 150_000


def derivative(expr: Expr, variable: str) -> Expr:
    return jacobian([expr], [variable])[0][0]


def jacobian(exprs: Sequence[Expr], variables: Sequence[str]) -> list[list[Expr]]:
    """Row i, column j is ∂exprs[i]/∂variables[j]. Inline definitions first; time is TIME.name."""
    wanted = set(variables)
    spent = 0

    def gradient(node: Expr, inner: list[dict[str, Expr]]) -> dict[str, Expr]:
        nonlocal spent
        if node.op in ("name", "time"):
            return {node.name: ONE} if node.name in wanted else {}
        terms: dict[str, list[Expr]] = {}
        for index, slopes in enumerate(inner):
            spent += len(slopes) * (len(inner) // 8 + 1 if node.op == "mul" else 1)
            if spent > _BUDGET:
                raise ComputationError("model.too_intricate")
            for variable, slope in slopes.items():
                terms.setdefault(variable, []).append(_chain(node, index, slope))
        return {variable: ex.add(*parts) for variable, parts in terms.items()}

    return [[row.get(name, ZERO) for name in variables] for row in ex.fold(exprs, gradient)]


def _chain(node: Expr, index: int, slope: Expr) -> Expr:
    """The part of the node's derivative that comes through argument `index`."""
    args = node.args
    match node.op, index:
        case "add", _:
            return slope
        case "neg", _:
            return ex.neg(slope)
        case "mul", _:
            return ex.mul(*args[:index], slope, *args[index + 1 :])
        case "div", 0:
            return ex.div(slope, args[1])
        case "div", _:
            return ex.neg(ex.div(ex.mul(args[0], slope), ex.power(args[1], TWO)))
        case "pow", 0:
            exponent = ex.constant_of(args[1])
            lowered = ex.sub(args[1], ONE) if exponent is None else ex.number(exponent - 1)
            return ex.mul(args[1], ex.power(args[0], lowered), slope)
        case "pow", _:
            return ex.mul(node, ex.call("log", args[0]), slope)
    return _chain_call(node, index, slope)


def _chain_call(node: Expr, index: int, slope: Expr) -> Expr:
    first = node.args[0]
    match node.name:
        case "exp":
            return ex.mul(slope, node)
        case "log":
            return ex.div(slope, first)
        case "sqrt":
            return ex.div(slope, ex.mul(TWO, node))
        case "sin":
            return ex.mul(slope, ex.call("cos", first))
        case "cos":
            return ex.neg(ex.mul(slope, ex.call("sin", first)))
        case "abs":
            return ex.mul(slope, ex.sub(ex.mul(TWO, ex.call("step", first)), ONE))
        case "min" | "max":
            lead = ex.sub(first, node.args[1])
            first_wins = ex.call("step", lead if node.name == "max" else ex.neg(lead))
            return ex.mul(slope, first_wins if index == 0 else ex.sub(ONE, first_wins))
    return ZERO
