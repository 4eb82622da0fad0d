"""Expressions compiled to fast Python functions.

The generated source holds only our own identifiers and the reprs of floats. No text from a user
reaches it.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from struct import Struct
from typing import Any, Literal

from epitui.model import expression as ex
from epitui.model.expression import Expr

# function(t, values of the variables) -> one value per output
Function = Callable[[Any, Sequence[Any]], tuple[Any, ...]]

_Form = Literal["floats", "arrays", "traced"]
_INLINE_LENGTH = 160  # keeps brackets far below the nesting that Python's parser accepts
_CHUNK = 40


def scalar_function(
    outputs: Sequence[Expr], variables: Sequence[str], constants: Mapping[str, float]
) -> Function:
    """For Python floats. Where undefined, it raises ArithmeticError or ValueError."""
    names, bind = _compile(tuple(outputs), tuple(variables), "floats")
    try:
        return bind(*(float(constants[name]) for name in names))
    except (ArithmeticError, ValueError) as error:
        fault = type(error)

        def undefined(t: float, values: Sequence[float]) -> tuple[float, ...]:
            raise fault

        return undefined


def array_function(
    outputs: Sequence[Expr], variables: Sequence[str], constants: Mapping[str, Any]
) -> Function:
    """For NumPy arrays, which broadcast; an output that uses none stays a scalar.

    Where undefined it gives NaN or infinity, so call it under `np.errstate`.
    """
    import numpy as np

    names, bind = _compile(tuple(outputs), tuple(variables), "arrays")
    with np.errstate(all="ignore"):
        return bind(*(np.asarray(constants[name], dtype=float)[()] for name in names))


def traced_function(
    outputs: Sequence[Expr],
    variables: Sequence[str],
    constants: Mapping[str, float],
    out: Any,
    trace: list[bytes],
    pause: Callable[[], object],
) -> Callable[[Any, float], Any]:
    """`function(array, t)` for a compiled integrator, where each Python call and list counts.

    It appends t and the variables to `trace` as doubles, calls `pause` now and then, and returns
    `out`, filled with the outputs. It raises as `scalar_function` does, perhaps at once.
    """
    names, bind = _compile(tuple(outputs), tuple(variables), "traced")
    packers = Struct(f"{1 + len(variables)}d").pack, Struct(f"{len(outputs)}d").pack_into
    values = (float(constants[name]) for name in names)
    return bind(*values, out, memoryview(out), trace, len, pause, *packers)


def _namespace(arrays: bool) -> dict[str, Any]:
    if not arrays:
        return {**ex.SCALAR_FUNCTIONS, "pow": math.pow}
    import numpy as np

    same_name = {name: getattr(np, name) for name in ("exp", "log", "sqrt", "sin", "cos", "abs")}
    return same_name | {
        "min": np.minimum,
        "max": np.maximum,
        "step": lambda x: np.heaviside(x, 1.0),
        "pow": np.power,
        "real": np.float64,
    }


@lru_cache(maxsize=128)
def _compile(
    outputs: tuple[Expr, ...], variables: tuple[str, ...], form: _Form
) -> tuple[tuple[str, ...], Callable[..., Callable[..., Any]]]:
    """The constants' names, and `bind(*their values)`, which does all work that needs only them."""
    arrays = form == "arrays"
    outputs = _with_constants_gathered(outputs, variables)
    nodes = ex.walk(outputs)
    uses = Counter(arg for node in nodes for arg in node.args) + Counter(outputs)
    code = {ex.name(name): f"x{i}" for i, name in enumerate(variables)} | {ex.TIME: "t"}
    varying = set(code)
    constants = [node for node in nodes if node.op == "name" and node not in code]
    code |= {node: f"c{i}" for i, node in enumerate(constants)}
    once: list[str] = []
    each_call: list[str] = []
    for index, node in enumerate(nodes):
        if node in code:
            continue
        if varying.intersection(node.args):
            varying.add(node)
        lines = each_call if node in varying else once
        text = _source(node, code, f"v{index}", lines, arrays)
        is_literal = not node.args and not arrays
        fits = node in varying and uses[node] == 1 and len(text) < _INLINE_LENGTH
        if is_literal or fits:
            code[node] = f"({text})"
        else:
            lines.append(f"v{index} = {text}")
            code[node] = f"v{index}"
    given = [code[node] for node in constants]
    unpacked = "".join(f"x{i}, " for i in range(len(variables)))
    results = "".join(code[node] + ", " for node in outputs)
    if form == "traced":
        given += ["out", "view", "trace", "len", "pause", "pack", "fill"]
        head = ["def function(values, t):", f" [{unpacked}] = values.tolist()"]
        head += [f" trace.append(pack(t, {unpacked}))", " if not len(trace) % 256: pause()"]
        tail = [f" fill(view, 0, {results})", " return out"]
    else:
        head, tail = (
            ["def function(t, values):", f" [{unpacked}] = values"],
            [f" return ({results})"],
        )
    body = [*once, *head, *(f" {line}" for line in each_call), *tail, "return function"]
    source = [f"def bind({', '.join(given)}):", *(f" {line}" for line in body)]
    namespace = _namespace(arrays)
    namespace.update(__builtins__={}, inf=math.inf, nan=math.nan)
    exec(compile("\n".join(source), "<model>", "exec"), namespace)
    return tuple(node.name for node in constants), namespace["bind"]


def _with_constants_gathered(
    outputs: tuple[Expr, ...], variables: tuple[str, ...]
) -> tuple[Expr, ...]:
    """beta*S*c as (beta*c)*S, so that the bracket is worked out once."""
    varying = {ex.TIME, *map(ex.name, variables)}

    def gathered(node: Expr, args: list[Expr]) -> Expr:
        fixed = [arg for arg in args if arg not in varying]
        if node.op == "mul" and 1 < len(fixed) < len(args):
            node = ex.mul(ex.mul(*fixed), *(arg for arg in args if arg in varying))
        else:
            node = ex.rebuild(node, args)
        if len(fixed) < len(args):
            varying.add(node)
        return node

    return tuple(ex.fold(outputs, gathered))


def _source(
    node: Expr, code: Mapping[Expr, str], scratch: str, lines: list[str], arrays: bool
) -> str:
    args = [code[arg] for arg in node.args]
    match node.op:
        case "number" | "pi":
            literal = repr(math.pi if node.op == "pi" else node.value)
            return f"real({literal})" if arrays else literal
        case "add" | "mul":
            sign = " + " if node.op == "add" else " * "
            while len(args) > _CHUNK:
                lines.append(f"{scratch} = {sign.join(args[:_CHUNK])}")
                args[:_CHUNK] = [scratch]
            return sign.join(args)
        case "neg":
            return f"-{args[0]}"
        case "div":
            return f"{args[0]} / {args[1]}"
        case "pow" if node.args[1] is ex.TWO:
            return f"{args[0]} ** 2"
        case "pow":
            # Not **, which answers a negative base with a complex number.
            return f"pow({args[0]}, {args[1]})"
    if node.name not in ex.SCALAR_FUNCTIONS:
        raise KeyError(node.name)
    return f"{node.name}({', '.join(args)})"
