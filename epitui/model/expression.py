"""Expressions as a graph of shared nodes.

Equal expressions are the same object, so definitions that double at each level stay small. Graphs
can be thousands of levels deep: traverse them with `walk` or `fold`, never by recursion.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from threading import Lock
from typing import Literal, TypeVar
from weakref import WeakValueDictionary

T = TypeVar("T")
Op = Literal["number", "name", "time", "pi", "add", "neg", "mul", "div", "pow", "call"]


class Expr:
    """A node. `value` belongs to numbers, `name` to names and calls. Use the builders below."""

    __slots__ = ("__weakref__", "args", "name", "op", "size", "value")

    def __init__(self, op: Op, args: tuple["Expr", ...], name: str, value: float) -> None:
        self.op, self.args, self.name, self.value = op, args, name, value
        # Nodes when written out in full, which tells whether it can be printed.
        self.size: int = min(1 + sum(arg.size for arg in args), 10**9)

    def __repr__(self) -> str:
        if self.size > 200:
            return f"<{self.op} of {self.size} nodes>"
        if self.op == "number":
            return repr(self.value)
        return (self.name or self.op) + (repr(list(self.args)) if self.args else "")


_nodes: WeakValueDictionary[tuple[object, ...], Expr] = WeakValueDictionary()
_nodes_lock = Lock()


def _node(op: Op, args: tuple[Expr, ...] = (), name: str = "", value: float = 0.0) -> Expr:
    # Keyed by id, so a dead chain is freed at once; a live node keeps its arguments' ids taken.
    key = (op, name, value, *map(id, args))
    with _nodes_lock:
        node = _nodes.get(key)
        if node is None:
            node = _nodes[key] = Expr(op, args, name, value)
        return node


def number(value: float) -> Expr:
    """A constant. Negative ones are `neg` of a positive one, so signs have a single form."""
    positive = _node("number", value=abs(float(value)))
    return _node("neg", (positive,)) if value < 0 else positive


ZERO, ONE, TWO = number(0), number(1), number(2)
TIME, PI = _node("time", name="@t"), _node("pi")  # no declared name can be "@t"


def name(text: str) -> Expr:
    return _node("name", name=text)


def constant_of(expr: Expr) -> float | None:
    """The value of a plain, possibly negative, number."""
    if expr.op == "neg" and expr.args[0].op == "number":
        return -expr.args[0].value
    return expr.value if expr.op == "number" else None


def neg(expr: Expr) -> Expr:
    if expr is ZERO:
        return ZERO
    return expr.args[0] if expr.op == "neg" else _node("neg", (expr,))


def add(*terms: Expr) -> Expr:
    kept = tuple(term for term in terms if term is not ZERO)
    if len(kept) == 2 and kept[0] is neg(kept[1]):
        return ZERO
    return _node("add", kept) if len(kept) > 1 else kept[0] if kept else ZERO


def sub(left: Expr, right: Expr) -> Expr:
    return add(left, neg(right))


def mul(*factors: Expr) -> Expr:
    negative = sum(factor.op == "neg" for factor in factors) % 2
    bare = [factor.args[0] if factor.op == "neg" else factor for factor in factors]
    if ZERO in bare:
        return ZERO
    kept = tuple(factor for factor in bare if factor is not ONE)
    product = _node("mul", kept) if len(kept) > 1 else kept[0] if kept else ONE
    return neg(product) if negative else product


def div(top: Expr, bottom: Expr) -> Expr:
    if top.op == "neg":
        return neg(div(top.args[0], bottom))
    if bottom is ONE or (top is ZERO and bottom is not ZERO):
        return top
    return _node("div", (top, bottom))


def power(base: Expr, exponent: Expr) -> Expr:
    if exponent is ZERO:
        return ONE
    return base if exponent is ONE else _node("pow", (base, exponent))


def call(function: str, *args: Expr) -> Expr:
    return _node("call", args, name=function)


def rebuild(node: Expr, args: Sequence[Expr]) -> Expr:
    """The same operation on other arguments."""
    if node.op == "call":
        return call(node.name, *args)
    return _BUILDERS[node.op](*args) if node.args else node


_BUILDERS: Mapping[str, Callable[..., Expr]] = {
    "add": add,
    "neg": neg,
    "mul": mul,
    "div": div,
    "pow": power,
}


def walk(roots: Iterable[Expr]) -> list[Expr]:
    """Each distinct node once, after its arguments."""
    order: list[Expr] = []
    seen: set[Expr] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((arg, False) for arg in reversed(node.args))
    return order


def fold(roots: Sequence[Expr], combine: Callable[[Expr, list[T]], T]) -> list[T]:
    """Compute `combine(node, results of its arguments)` bottom-up, once per distinct node."""
    results: dict[Expr, T] = {}
    for node in walk(roots):
        results[node] = combine(node, [results[arg] for arg in node.args])
    return [results[root] for root in roots]


def names_in(*roots: Expr) -> list[str]:
    """The names used, in order of first appearance."""
    return [node.name for node in walk(roots) if node.op == "name"]


def substitute_all(roots: Sequence[Expr], replacements: Mapping[str, Expr]) -> list[Expr]:
    def replace(node: Expr, args: list[Expr]) -> Expr:
        return replacements.get(node.name, node) if node.op == "name" else rebuild(node, args)

    return fold(roots, replace)


def substitute(expr: Expr, replacements: Mapping[str, Expr]) -> Expr:
    return substitute_all([expr], replacements)[0]


# `step` is not in the grammar: it arises as the derivative of abs, min and max.
SCALAR_FUNCTIONS: Mapping[str, Callable[..., float]] = {
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "sin": math.sin,
    "cos": math.cos,
    "abs": abs,
    "min": min,
    "max": max,
    "step": lambda x: 1.0 if x >= 0 else 0.0,
}
_SCALAR_OPERATIONS: Mapping[str, Callable[..., float]] = {
    "pi": lambda: math.pi,
    "add": lambda *terms: sum(terms),
    "neg": lambda x: -x,
    "mul": lambda *factors: math.prod(factors),
    "div": lambda top, bottom: top / bottom,
    "pow": math.pow,
}


def evaluate(expr: Expr, values: Mapping[str, float], t: float = 0.0) -> float:
    """The value at one point, or NaN where it is undefined. For many points, use `codegen`."""
    return evaluate_all([expr], values, t)[0]


def evaluate_all(exprs: Sequence[Expr], values: Mapping[str, float], t: float = 0.0) -> list[float]:
    undefined: set[Expr] = set()  # NaN itself would not survive max(0, x) or 1^x

    def guarded(node: Expr, args: list[float]) -> float:
        try:
            if not undefined or undefined.isdisjoint(node.args):
                return value_of(node, args)
        except (ArithmeticError, ValueError):
            pass
        undefined.add(node)
        return math.nan

    def value_of(node: Expr, args: list[float]) -> float:
        if node.op == "number":
            return node.value
        if node.op == "name":
            return float(values[node.name])
        if node.op == "time":
            return float(t)
        if node.op == "call":
            return SCALAR_FUNCTIONS[node.name](*args)
        return _SCALAR_OPERATIONS[node.op](*args)

    return fold(exprs, guarded)
