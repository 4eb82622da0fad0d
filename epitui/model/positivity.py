"""A search for states in which an empty compartment still loses, and so goes negative."""

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.flows import flows
from epitui.model.model import Model

_BUDGET = 400_000  # nodes evaluated
_MIXTURES = 12


@dataclass(frozen=True)
class Witness:
    """With `name` at 0 and these `values`, which start with that one, its `rate` is negative."""

    name: str
    values: Mapping[str, float]
    rate: float


def negative_witnesses(model: Model) -> Iterator[Witness]:
    """At the file's parameter values, in states that the model's own assumptions allow."""
    defaults = {name: quantity.value for name, quantity in model.quantities.items()}
    guards = _guards(model, defaults)
    guard_cost = len(ex.walk(guards))
    budget = _BUDGET
    exchanging = _exchanging(model)
    for name, rate in zip(model.states, model.rates, strict=True):
        emptied = ex.substitute(rate, {name: ex.ZERO})
        nodes = ex.walk([emptied])
        budget -= len(ex.walk([rate]))
        if model.compartments[name].low >= 0 and any(node.op == "neg" for node in nodes):
            for trial in _trials(model, name, nodes, name in exchanging):
                budget -= len(nodes) + guard_cost
                if budget < 0:
                    return
                values = defaults | trial
                slope = ex.evaluate(emptied, values)
                if slope < -1e-12 and not any(g < -1e-9 for g in ex.evaluate_all(guards, values)):
                    shown = [name, *(used for used in ex.names_in(emptied) if used in trial)]
                    yield Witness(name, {used: values[used] for used in shown}, slope)
                    break
        if budget < 0:
            return


def _guards(model: Model, start: Mapping[str, float]) -> list[Expr]:
    """Expressions that are negative only in states which the model does not mean."""
    guards = [ex.name(name) for name in model.definitions if _is_difference(model, name)]
    for assumption in model.assumptions:
        excess = ex.sub(assumption.left, assumption.right)
        guards += {"=": [excess, ex.neg(excess)], ">=": [excess], "<=": [ex.neg(excess)]}[
            assumption.relation
        ]
    guards = model.inline_all(guards)
    at_start = ex.evaluate_all(guards, start)
    return [guard for guard, value in zip(guards, at_start, strict=True) if value >= -1e-9]


def _is_difference(model: Model, definition: str) -> bool:
    """Such as S = N − E − I, a class of people that has no equation of its own."""
    expr = model.definitions[definition].expr
    return expr.op == "add" and any(
        arg.op == "neg" and any(part.name in model.compartments for part in _parts(arg.args[0]))
        for arg in expr.args
    )


def _parts(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if expr.op == "add" else (expr,)


def _trials(
    model: Model, emptied: str, nodes: list[Expr], exchanges: bool
) -> Iterator[dict[str, float]]:
    starts = {name: quantity.value for name, quantity in model.compartments.items()}
    least = min((value for value in starts.values() if value > 0), default=1.0)
    seeded = {name: value or least / 100 for name, value in starts.items()} | {emptied: 0.0}
    used = [node.name for node in nodes if node.op == "name" and node.name in starts]
    nothing = dict.fromkeys(starts, 0.0)
    states = [starts | {emptied: 0.0}, seeded, nothing]
    states += [nothing | {name: seeded[name]} for name in used]
    chance = random.Random(0)
    states += [
        {name: value * chance.randrange(2) for name, value in seeded.items()}
        for _ in range(_MIXTURES)
    ]
    # Everyone in one class, unless a bracket such as (N − I − R) implies bounds that we lack.
    inner = [node for node in nodes[:-1] if node.op == "add"]
    bounded = any(arg.op == "neg" and _has_state(model, arg) for n in inner for arg in n.args)
    if not bounded and exchanges:
        everyone = sum(starts.values())
        states += [nothing | {n: min(everyone, model.compartments[n].high)} for n in used]
    strongest = {n: c.high for n, c in model.controls.items() if math.isfinite(c.high)}
    yield from states
    if any(node.name in strongest for node in nodes):
        yield from (state | strongest for state in states)


def _has_state(model: Model, expr: Expr) -> bool:
    return expr.size > 200 or any(name in model.compartments for name in ex.names_in(expr))


def _exchanging(model: Model) -> set[str]:
    """A total such as N exchanges with no compartment, and cannot be empty while they are full."""
    try:
        return {end for f in flows(model) if f.source and f.target for end in (f.source, f.target)}
    except ComputationError:
        return set()
