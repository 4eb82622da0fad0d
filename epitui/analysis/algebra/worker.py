"""R0 in closed form, by SymPy. Only the child of `algebra_process` imports this."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from epitui.analysis.algebra.writer import Tree, Writer, size

_OPERATIONS: Mapping[str, Any] = {
    "add": sp.Add,
    "mul": sp.Mul,
    "pow": sp.Pow,
    "neg": lambda x: -x,
    "div": lambda top, bottom: top / bottom,
    "exp": sp.exp,
    "log": sp.log,
    "sqrt": sp.sqrt,
    "sin": sp.sin,
    "cos": sp.cos,
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
    "step": lambda x: sp.Heaviside(x, 1),
}


def answers(request: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    symbols = [sp.Symbol(f"p{i}", positive=True) for i in range(len(request["values"]))]
    unknowns = [sp.Symbol(f"x{i}") for i in range(len(request["state"]))]
    values = dict(zip(symbols, request["values"], strict=True))

    def built(tree: Tree) -> Any:
        if isinstance(tree, int):
            return symbols[tree]
        if isinstance(tree, str):
            return sp.Rational(tree)
        if tree[0] == "unknown":
            return unknowns[tree[1]]
        return _OPERATIONS[tree[0]](*map(built, tree[1:]))

    sides = zip(request["left"], request["right"], strict=True)
    equations = [built(left) - built(right) for left, right in sides]
    state = _state(equations, dict(zip(unknowns, request["state"], strict=True)), values)
    writer = Writer(values)
    written = [writer.product(state[unknown]) for unknown in unknowns]
    yield {"state": written, "r0": None, "parts": {}}
    new, moves = (
        sp.Matrix([[sp.factor(built(entry).xreplace(state)) for entry in row] for row in rows])
        for rows in (request["F"], request["V"])
    )
    parts: dict[str, Tree] = {}
    yield {"state": written, "r0": _radius(_routes(new, moves), writer, parts), "parts": parts}


def _state(equations: list[Any], wanted: dict[Any, float], values: dict[Any, float]) -> Any:
    """The solution that is nearest to the numeric one."""
    if not wanted:
        return {}

    def distance(solution: Any) -> float:
        try:
            return sum(abs(complex(solution[x].xreplace(values)) - v) for x, v in wanted.items())
        except (KeyError, TypeError, ZeroDivisionError):
            return float("inf")

    solutions = sp.solve(equations, list(wanted), dict=True, simplify=False, check=False)
    return {unknown: sp.factor(value) for unknown, value in min(solutions, key=distance).items()}


def _routes(new: Any, moves: Any) -> dict[tuple[int, int], list[Any]]:
    """K between the compartments that infection enters, each entry as one term per route."""
    count = new.rows
    entered = [i for i in range(count) if any(new.row(i))]
    passing = {j for j in range(count) if any(new.col(j))}
    for _ in range(count):
        passing |= {j for i in passing for j in range(count) if moves[i, j] != 0}
    kept = sorted(passing)
    # Inverting with a letter for each entry keeps the rates (γ + μ) from being multiplied out.
    letters = {(i, j): sp.Dummy() for i in kept for j in kept if moves[i, j] != 0}
    meanings = {letter: moves[place] for place, letter in letters.items()}
    pattern = sp.Matrix([[letters.get((i, j), 0) for j in kept] for i in kept])
    routes: dict[tuple[int, int], list[Any]] = {}
    for j in passing.intersection(entered):
        stays = pattern.LUsolve(sp.Matrix([int(i == j) for i in kept]))
        times = [sp.factor(sp.factor(stay).xreplace(meanings)) for stay in stays]
        for i in entered:
            terms = [new[i, k] * time for k, time in zip(kept, times, strict=True)]
            if any(term != 0 for term in terms):
                routes[i, j] = [term for term in terms if term != 0]
    return routes


def _radius(
    routes: dict[tuple[int, int], list[Any]], writer: Writer, parts: dict[str, Tree]
) -> Tree:
    """The greatest over the groups that infect one another, as competing strains do not."""
    nodes = sorted({index for place in routes for index in place})
    groups = sp.utilities.iterables.strongly_connected_components((nodes, list(routes)))
    groups = sorted(sorted(g) for g in groups if len(g) > 1 or (g[0], g[0]) in routes)
    if len(groups) < 2:
        return _group_radius(groups[0], routes, writer, parts) if groups else "0"
    for number, group in enumerate(groups, 1):
        radius = _group_radius(group, routes, writer, None)
        if radius is None:
            return None
        parts[f"R{number}"] = radius
    labels: list[Tree] = [["part", label] for label in parts]
    greatest, *others = labels
    for other in others:
        greatest = ["max", greatest, other]
    return greatest


def _group_radius(
    group: list[int],
    routes: dict[tuple[int, int], list[Any]],
    writer: Writer,
    parts: dict[str, Tree] | None,
) -> Tree:
    """From the characteristic polynomial λⁿ − c₁·λⁿ⁻¹ − c₂·λⁿ⁻² − …, where it is simple enough."""

    def abbreviated(label: str, tree: Tree) -> Tree:
        if parts is None or size(tree) < 4:
            return tree
        parts[label] = tree
        return ["part", label]

    letters = {place: sp.Dummy() for place in routes if set(place) <= set(group)}
    meanings = {letter: sp.factor(sp.Add(*routes[place])) for place, letter in letters.items()}
    pattern = sp.Matrix([[letters.get((i, j), 0) for j in group] for i in group])
    coefficients = {
        power: terms
        for power, coefficient in enumerate(pattern.charpoly().all_coeffs())
        if power
        and writer.is_nonzero(
            terms := [-t.xreplace(meanings) for t in sp.Add.make_args(coefficient)]
        )
    }
    diagonal = [routes[i, i] for i in group if (i, i) in routes]
    trace = writer.total([term for terms in diagonal for term in terms]) if diagonal else "0"
    if list(coefficients) == [1]:
        return trace
    if len(coefficients) == 1:
        [(power, terms)] = coefficients.items()
        cycle = writer.total(terms)
        return ["sqrt", cycle] if power == 2 else ["pow", cycle, ["div", "1", str(power)]]
    if list(coefficients) != [1, 2]:
        return None
    if len(group) == len(diagonal) == 2:
        first, second = (
            abbreviated(n, writer.total(d)) for n, d in zip("ab", diagonal, strict=True)
        )
        trace, gap = ["add", first, second], ["add", first, ["neg", second]]
        cross = [meanings[letters[group[0], group[1]]] * meanings[letters[group[1], group[0]]]]
    else:
        trace = gap = abbreviated("a", trace)
        cross = coefficients[2]
    root = ["sqrt", ["add", ["pow", gap, "2"], ["mul", "4", abbreviated("q", writer.total(cross))]]]
    return ["div", ["add", trace, root], "2"]
