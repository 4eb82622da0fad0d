"""A model as data: everything that its file states, checked and parsed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from epitui.errors import InputError, Message, Place
from epitui.model import expression as ex
from epitui.model.calculus import jacobian
from epitui.model.entry import Entry
from epitui.model.expression import Expr
from epitui.model.names import Vocabulary
from epitui.model.numbers import read_number
from epitui.model.text import Text

Method = Literal["auto", "euler", "rk4", "rkf45"]
METHODS: tuple[Method, ...] = ("auto", "euler", "rk4", "rkf45")
NO_TEXT = Text()


@dataclass(frozen=True)
class Quantity:
    """A number that the user can set: a parameter, a start, a control or a setting of the run."""

    name: str
    value: float
    low: float = -math.inf
    high: float = math.inf
    label: Text = NO_TEXT
    unit: Text = NO_TEXT
    note: Text = NO_TEXT
    whole: bool = False

    @property
    def range(self) -> Message:
        if self.high < math.inf:
            key = "range.between" if self.low > -math.inf else "range.at_most"
        else:
            key = "range.at_least" if self.low > -math.inf else "range.any"
        return Message(key, low=self.low, high=self.high)

    def checked(self, value: float) -> float:
        if not (math.isfinite(value) and self.low <= value <= self.high):
            raise self._refusal(repr(float(value)).removesuffix(".0"))
        if self.whole and value != int(value):
            raise InputError("number.not_whole", name=self.name)
        return float(value)

    def read(self, typed: str) -> float:
        try:
            return self.checked(read_number(typed))
        except InputError as error:
            if error.message.key in ("number.not_finite", "number.out_of_range"):
                raise self._refusal(typed.strip()) from None
            raise

    def _refusal(self, text: str) -> InputError:
        return InputError("number.out_of_range", name=self.name, text=text, range=self.range)


@dataclass(frozen=True)
class Definition:
    expr: Expr
    label: Text = NO_TEXT


@dataclass(frozen=True)
class Objective:
    running: Expr
    terminal: Expr = ex.ZERO
    cases: Expr | None = None


@dataclass(frozen=True)
class Preset:
    """`values` holds parameters, starts and controls; `run` holds t_end, steps and tol."""

    label: Text
    values: Mapping[str, float]
    run: Mapping[str, float]
    method: Method | None = None
    saved: bool = False  # by the learner, and so not in the model's file


@dataclass(frozen=True)
class Group:
    """Compartments or definitions that are charted together."""

    label: Text
    members: tuple[str, ...]


@dataclass(frozen=True)
class Assumption:
    """What the model takes for granted about its values: left `relation` right."""

    left: Expr
    relation: Literal["=", "<=", ">="]
    right: Expr
    note: Text

    @property
    def sign(self) -> str:
        return {"=": "=", "<=": "≤", ">=": "≥"}[self.relation]


@dataclass(frozen=True)
class Citation:
    authors: str
    title: str
    year: str = ""
    source: Text = NO_TEXT


@dataclass(frozen=True, eq=False)
class Model:
    """Expressions keep the names of definitions, for display; `inline` removes them."""

    id: str
    path: Path
    files: tuple[Path, ...]  # its own, then those it extends
    title: Text
    topic: Text
    summary: Text
    citation: Citation | None
    time_unit: Text
    unit: Text
    t_end: float
    compartments: Mapping[str, Quantity]
    parameters: Mapping[str, Quantity]
    controls: Mapping[str, Quantity]  # a control's value is its minimum
    definitions: Mapping[str, Definition]  # each after those that it uses
    symbols: Mapping[str, str]  # only those that the file chooses
    equations: Mapping[str, Expr]  # in the order of the compartments
    infected: tuple[str, ...]
    new_infections: Mapping[str, Expr]  # as declared: empty when they are to be inferred
    disease_free: Mapping[str, Expr]
    objective: Objective | None
    presets: Mapping[str, Preset]
    groups: Mapping[str, Group]
    assumptions: tuple[Assumption, ...]
    claims: Entry | None  # read by epitui.evidence
    entries: Mapping[tuple[str, str], Entry]  # by section ("" at the top of the file) and name

    @cached_property
    def states(self) -> tuple[str, ...]:
        return tuple(self.compartments)

    @cached_property
    def quantities(self) -> Mapping[str, Quantity]:
        return {**self.parameters, **self.compartments, **self.controls}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        aliases = {symbol: name for name, symbol in self.symbols.items()}
        return Vocabulary([*self.quantities, *self.definitions], aliases)

    @cached_property
    def _expanded(self) -> Mapping[str, Expr]:
        expanded: dict[str, Expr] = {}
        for name, definition in self.definitions.items():
            expanded[name] = ex.substitute(definition.expr, expanded)
        return expanded

    def inline(self, expr: Expr) -> Expr:
        """The expression in terms of compartments, parameters, controls and time alone."""
        return ex.substitute(expr, self._expanded)

    def inline_all(self, exprs: Sequence[Expr]) -> list[Expr]:
        return ex.substitute_all(exprs, self._expanded)

    @cached_property
    def rates(self) -> tuple[Expr, ...]:
        """The right-hand sides, inlined, in the order of `states`."""
        return tuple(self.inline_all(list(self.equations.values())))

    @cached_property
    def jacobian(self) -> list[list[Expr]]:
        """Raises ComputationError for a model too intricate to differentiate."""
        return jacobian(self.rates, self.states)

    @cached_property
    def uses_time(self) -> bool:
        return ex.TIME in ex.walk(self.rates)

    def label(self, name: str) -> Text:
        return (self.quantities.get(name) or self.definitions[name]).label

    def place(self, section: str, name: str) -> Place | None:
        entry = self.entries.get((section, name))
        return entry.place if entry else None
