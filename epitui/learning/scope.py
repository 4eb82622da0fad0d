"""What the names in a lesson mean under one model: its own, the lesson's symbols, and results."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

from epitui.errors import EpituiError, InputError, Place, suggestion
from epitui.evidence import terms
from epitui.evidence.queries import (
    Condition,
    Query,
    answer,
    formula_vocabulary,
    parse_condition,
    parse_query,
)
from epitui.learning.lesson import Lesson
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model, Quantity
from epitui.model.names import NAME
from epitui.model.parser import FUNCTIONS, MAX_DEPTH, MAX_LENGTH
from epitui.model.scenario import Scenario

_PLACEHOLDER = re.compile(r"([^@:]*)(?:@\s*([\w-]+)\s*)?(?::\s*([1-9][0-2]?)?\s*(%)?\s*)?")


@contextmanager
def located(place: Place | None) -> Iterator[None]:
    """Give a place to any error raised inside, the solver's too."""
    try:
        yield
    except EpituiError as error:
        error.message.at(place)
        raise


class Scope:
    """Free symbols, such as a step size h, are parameters of `model`, so proofs vary them."""

    def __init__(self, lesson: Lesson, model: Model) -> None:
        self.symbols = {
            name: symbol
            for name, symbol in lesson.symbols.items()
            if model.vocabulary.find(name) is None
        }
        own = {name: symbol.arguments for name, symbol in self.symbols.items() if symbol.arguments}
        self.functions = {**FUNCTIONS, **own}
        self.abbreviations = [name for name, symbol in self.symbols.items() if symbol.value]
        taken = {*own, *self.abbreviations, *terms.FREE, "R0", *terms.costates(model).values()}
        self.free = {name: Quantity(name, 1.0, 0.0) for name in self.symbols if name not in taken}
        self.model = replace(model, parameters={**model.parameters, **self.free})
        self.results = ["R0", "t_end", *(["J"] if model.objective else [])]
        self.vocabulary = formula_vocabulary(self.model, [*self.abbreviations, *self.results])
        self._meanings: dict[str, Expr] = {}

    def extended(self, scenario: Scenario) -> Scenario:
        values = {**dict.fromkeys(self.free, 1.0), **scenario.values}
        return replace(scenario, model=self.model, values=values)

    def meaning(self, name: str, users: tuple[str, ...] = ()) -> Expr:
        """An abbreviation written out. It is read on first use: it may not suit every model."""
        if name not in self._meanings:
            value = self.symbols[name].value
            assert value is not None
            with located(value.place):
                if name in users or len(users) > MAX_DEPTH:
                    raise InputError("lesson.symbol_cycle", name=name)
                let = self.let(value.text, (*users, name))
                self._meanings[name] = parse_query(value.text, self.model, let).expr
        return self._meanings[name]

    def let(self, text: str, users: tuple[str, ...] = ()) -> Mapping[str, Expr]:
        """The abbreviations that a query uses."""
        used = map(self.vocabulary.find, NAME.findall(text[: MAX_LENGTH + 1]))
        return {name: self.meaning(name, users) for name in used if name in self.abbreviations}

    def expanded(self, expr: Expr) -> Expr:
        used = [name for name in ex.names_in(expr) if name in self.abbreviations]
        return ex.substitute(expr, {name: self.meaning(name) for name in used})

    def formula(self, text: str) -> Query:
        return parse_query(text, self.model, self.let(text))

    def query(self, text: str) -> Query:
        """One that has a value, and so uses no free symbol."""
        return self._numeric(self.formula(text))

    def condition(self, text: str) -> Condition:
        condition = parse_condition(text, self.model, self.let(text))
        for comparison in condition:
            self._numeric(comparison.left)
            self._numeric(comparison.right)
        return condition

    def _numeric(self, query: Query) -> Query:
        for name in self.free.keys() & ex.names_in(query.expr):
            raise InputError("lesson.no_value", name=name)
        return query

    def is_algebra(self, expr: Expr) -> bool:
        """Whether an expanded expression needs nothing from the solver."""
        return terms.is_plain(expr, self.model)


@lru_cache(maxsize=16)
def scope_of(lesson: Lesson, model: Model) -> Scope:
    return Scope(lesson, model)


@dataclass(frozen=True)
class Placeholder:
    """`query @ run : format`. Without `digits`, the presenter chooses."""

    query: Query
    scenario: Scenario
    digits: int | None
    percent: bool

    @classmethod
    def read(cls, text: str, lesson: Lesson, scenario: Scenario) -> "Placeholder":
        parts = _PLACEHOLDER.fullmatch(text)
        if parts is None:
            raise InputError("lesson.bad_placeholder", text=text[:80])
        if run := parts[2]:
            if run not in lesson.runs:
                raise InputError("lesson.unknown_run", name=run, hint=suggestion(run, lesson.runs))
            scenario = lesson.runs[run]
        query = scope_of(lesson, scenario.model).query(parts[1].strip())
        return cls(query, scenario, int(parts[3]) if parts[3] else None, bool(parts[4]))

    @property
    def is_instant(self) -> bool:
        """Arithmetic on the run's own values, which needs no solver and no NumPy."""
        model, nodes = self.scenario.model, ex.walk([self.query.expr])
        known = model.vocabulary.names
        return all(n.name in known or n.name in FUNCTIONS for n in nodes if n.name)

    def value(self) -> float:
        if not self.is_instant:
            return answer(self.query, self.scenario)
        return ex.evaluate(self.scenario.model.inline(self.query.expr), self.scenario.values)
