"""Asking the solver for things by name. docs/queries.md lists the terms.

Importing this loads neither NumPy nor SciPy; computing does.
"""

import operator
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from epitui.errors import EpituiError, InputError, suggestion
from epitui.evidence.identity import always, equivalent, random_values
from epitui.evidence.precise import same
from epitui.evidence.syntax import (
    Abbreviations,
    Condition,
    Query,
    clauses,
    formula_vocabulary,
    parse_condition,
    parse_query,
    variables,
)
from epitui.evidence.terms import Absent
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.names import NAME
from epitui.model.scenario import Scenario

if TYPE_CHECKING:
    from epitui.evidence.point import Point

__all__ = [
    "Absent",
    "Condition",
    "Query",
    "agrees",
    "answer",
    "equivalent",
    "formula_vocabulary",
    "holds",
    "parse_assumptions",
    "parse_condition",
    "parse_query",
]

_RELATIONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_FIXED = re.compile(rf"({NAME.pattern})\s*=(.*)", re.DOTALL)
_TRIALS = 160


def answer(query: Query | str, scenario: Scenario) -> float:
    """A finite number. Raises Absent if it does not exist, or the solver's own error."""
    from epitui.evidence.point import Point

    return Point(scenario).number(_query(query, scenario.model).expr)


def holds(condition: Condition | str, scenario: Scenario) -> bool:
    from epitui.evidence.point import Point

    if isinstance(condition, str):
        condition = parse_condition(condition, scenario.model)
    return _met(condition, Point(scenario))


def agrees(
    formula: Expr | Query | str, query: Query | str, scenario: Scenario, assuming: str = ""
) -> bool:
    """Whether the formula is what the model gives for the query, whatever the values.

    Raises an EpituiError if the query exists at too few values to tell.
    """
    model = scenario.model
    query = _query(query, model)
    expr = formula if isinstance(formula, Expr) else _query(formula, model, query.let).expr
    expr = ex.substitute(expr, query.let)
    fixed, condition = parse_assumptions(assuming, model, query.let)
    failures: list[EpituiError] = []
    defined = 0

    def trials() -> Iterator[bool | None]:
        nonlocal defined
        for point in _random_points(scenario):
            try:
                for name, value in fixed.items():
                    point = point.moved(name, point.number(value.expr))
                if _met(condition, point):
                    derived = point.value(query.expr)
                    defined += 1
                    yield same(point.value(expr), derived, 1e-4)
            except EpituiError as error:
                if error.message.key == "query.too_slow":
                    raise
                failures.append(error)

    verdict = always(trials(), wanted=12, needed=6)
    if verdict is None and defined < 6:
        raise failures[0] if failures else Absent("query.too_few_points")
    return bool(verdict)


def parse_assumptions(
    text: str, model: Model, let: Abbreviations | None = None
) -> tuple[Mapping[str, Query], Condition]:
    """The values that `mu1 = mu2 and R0 > 1` fixes, and the condition that it sets."""
    fixed: dict[str, Query] = {}
    condition: Condition = ()
    for clause in clauses(text) if text.strip() else ():
        if parts := _FIXED.fullmatch(clause):
            name = formula_vocabulary(model).find(parts[1])
            if name is None or name not in variables(model):
                hint = suggestion(parts[1], variables(model))
                raise InputError("model.unknown_value", name=parts[1], hint=hint)
            fixed[name] = parse_query(parts[2], model, let)
        else:
            condition += parse_condition(clause, model, let)
    return fixed, condition


def _query(query: Query | str, model: Model, let: Abbreviations | None = None) -> Query:
    return parse_query(query, model, let) if isinstance(query, str) else query


def _met(condition: Condition, point: "Point") -> bool:
    for each in condition:
        left, right = point.value(each.left.expr), point.value(each.right.expr)
        # At a threshold, rounding must not decide whether R0 is below 1.
        tied = same(left, right, 1e-8)
        if not _RELATIONS[each.relation](right.value if tied else left.value, right.value):
            return False
    return True


def _random_points(scenario: Scenario) -> Iterator["Point"]:
    from epitui.evidence.point import Point

    origin = Point(scenario)  # the points share its limit on time
    for trial in range(_TRIALS):
        values = random_values(scenario, trial)
        own = {name: values.pop(name) for name in scenario.values}
        t = scenario.t_end * (trial * 0.618034 % 1)
        yield replace(origin, scenario=replace(scenario, values=own), state=values, t=t)
