"""Formulas for R0 and the disease-free state. SymPy derives them in a process of its own."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import TYPE_CHECKING, Any

from epitui.analysis.algebra.process import derive
from epitui.analysis.algebra.tidy import definition_names, named
from epitui.errors import EpituiError
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.storage.files import read_text, write_file
from epitui.storage.workspace import workspace

if TYPE_CHECKING:
    from epitui.analysis.reproduction import NextGeneration

CACHE_FORMAT = 1
_MOST_INFECTED = 14
_LARGEST_INPUT = 800  # nodes, written out in full; this also bounds how deep the JSON nests
_LONG_FORMULA = 48
_LONGEST_FORMULA = 260


@dataclass(frozen=True)
class Algebra:
    """In all of these a compartment's name means its starting value.

    `r0` uses only parameters, controls and compartments. `short_r0` is the same for display: it
    may use the model's definitions and the abbreviations in `parts`.
    """

    r0: Expr | None = None
    short_r0: Expr | None = None
    parts: Mapping[str, Expr] = field(default_factory=dict)
    disease_free: Mapping[str, Expr] = field(default_factory=dict)

    def valid_for(self, scenario: Scenario, generation: "NextGeneration | None") -> "Algebra":
        """Less whatever disagrees with the numbers, as a formula may once a rate is 0."""
        if generation is None:
            return Algebra()

        def agrees(expr: Expr, value: float) -> bool:
            computed = ex.evaluate(scenario.model.inline(expr), scenario.values)
            return math.isclose(computed, value, rel_tol=1e-6, abs_tol=1e-300)

        state = generation.disease_free
        holds = all(agrees(expr, state[name]) for name, expr in self.disease_free.items())
        free = self.disease_free if holds else {}
        if self.r0 is None or not agrees(self.r0, generation.r0):
            return Algebra(disease_free=free)
        return Algebra(self.r0, self.short_r0, self.parts, free)


def r0_formula(model: Model) -> Expr | None:
    """None if there is none, or none that is short and found within seconds."""
    return algebra_of(model).r0


@lru_cache(maxsize=32)
def algebra_of(model: Model) -> Algebra:
    """Takes about a second the first time, and can be cancelled. Checked at the default values."""
    from epitui.analysis.reproduction import next_generation

    scenario = Scenario.of(model)
    generation = next_generation(scenario)
    if generation is None or len(generation.infected) > _MOST_INFECTED:
        return Algebra()
    problem = _Problem(scenario, generation)
    if problem.request is None:
        return Algebra()
    path = workspace().folder / "cache" / f"algebra-{_digest(problem.request)}.json"
    with suppress(EpituiError, LookupError, ValueError, TypeError, AttributeError, RecursionError):
        stored = json.loads(read_text(path))
        if stored["format"] == CACHE_FORMAT:
            return problem.read(stored["answer"]).valid_for(scenario, generation)
    answer, final = derive(problem.request)
    if answer is None:
        return Algebra()
    if final:  # and not just the best that a busy machine had time for
        with suppress(EpituiError):  # a folder that cannot be written only costs time
            write_file(path, json.dumps({"format": CACHE_FORMAT, "answer": answer}), overwrite=True)
    return problem.read(answer).valid_for(scenario, generation)


def _digest(request: object) -> str:
    return hashlib.sha256(json.dumps(request).encode()).hexdigest()[:24]


class _Problem:
    """To and from the worker's language: a tree is a number, a symbol's index, or [op, *trees]."""

    def __init__(self, scenario: Scenario, generation: "NextGeneration") -> None:
        self.scenario, self.model = scenario, scenario.model
        self.symbols = [ex.name(name) for name in self.model.quantities]
        self.unknowns = [name for name in self.model.states if name not in generation.infected]
        self.request = self._request(generation)

    def _request(self, generation: "NextGeneration") -> dict[str, Any] | None:
        from epitui.analysis.disease_free import defining_equations
        from epitui.analysis.reproduction import symbolic_matrices

        new, moves = symbolic_matrices(self.model)
        equations = defining_equations(self.scenario, generation.origin)
        sides = [side for equation in equations for side in equation]
        if any(e.size > _LARGEST_INPUT for row in (*new, *moves, sides) for e in row):
            return None
        request = {
            "F": [self._trees(row) for row in new],
            "V": [self._trees(row) for row in moves],
            "left": self._trees([left for left, _ in equations]),
            "right": self._trees([right for _, right in equations], at_start=True),
            "state": [generation.disease_free[name] for name in self.unknowns],
        }
        values = [ex.evaluate(self.model.inline(s), self.scenario.values) for s in self.symbols]
        return request | {"values": [value if math.isfinite(value) else 1.0 for value in values]}

    def _trees(self, exprs: Sequence[Expr], *, at_start: bool = False) -> list[Any]:
        """Definitions and functions of constants become symbols, and so stay as written."""
        names = definition_names(self.model)
        unknowns = () if at_start else self.unknowns
        varying: set[Expr] = set()

        def tree(node: Expr, args: list[Any]) -> Any:
            if node.op == "name" and node.name in unknowns:
                varying.add(node)
                return ["unknown", self.unknowns.index(node.name)]
            if node.op == "number":
                return repr(node.value)
            if varying.intersection(node.args):
                varying.add(node)
            opaque = node.op in ("name", "pi", "call") or node in names
            if node.op == "pow" and ex.constant_of(node.args[1]) not in (-2, -1, 2, 3):
                opaque = True
            if node in varying or not opaque:
                return [node.name or node.op, *args]
            symbol = named(node, names)
            if symbol not in self.symbols:
                self.symbols.append(symbol)
            return self.symbols.index(symbol)

        return ex.fold(exprs, tree)

    def read(self, answer: Mapping[str, Any]) -> Algebra:
        free = dict(zip(self.unknowns, map(self._expr, answer["state"]), strict=False))
        if any(expr.size > _LONGEST_FORMULA for expr in free.values()):
            free = {}
        if answer["r0"] is None:
            return Algebra(disease_free=free)
        labels = {label: self._unused(label) for label in answer["parts"]}
        parts = {labels[label]: self._expr(tree) for label, tree in answer["parts"].items()}
        short = self._expr(answer["r0"], labels)
        if short.size + sum(part.size for part in parts.values()) > _LONGEST_FORMULA:
            return Algebra(disease_free=free)
        r0 = self.model.inline(ex.substitute(short, parts))
        letters = self._letters_for_exit_rates([short, *parts.values()])
        parts = {label: named(part, letters) for label, part in parts.items()}
        parts |= {letter.name: rate for rate, letter in letters.items()}
        return Algebra(r0, named(short, letters), parts, free)

    def _letters_for_exit_rates(self, exprs: Sequence[Expr]) -> dict[Expr, Expr]:
        """In a long formula, papers give a letter to each sum in a denominator."""
        if sum(expr.size for expr in exprs) < _LONG_FORMULA:
            return {}
        below = [node.args[1] for node in ex.walk(exprs) if node.op == "div"]
        factors = [f for node in below for f in (node.args if node.op == "mul" else [node])]
        bases = [factor.args[0] if factor.op == "pow" else factor for factor in factors]
        sums = dict.fromkeys(base for base in bases if base.op == "add")
        return {rate: ex.name(self._unused(f"Q{i}")) for i, rate in enumerate(sums, 1)}

    def _unused(self, label: str) -> str:
        candidates = (label + "_" + str(n) if n else label for n in count())
        return next(name for name in candidates if self.model.vocabulary.find(name) is None)

    def _expr(self, tree: Any, labels: Mapping[str, str] | None = None) -> Expr:
        if isinstance(tree, int):
            return self.symbols[tree]
        if isinstance(tree, str):
            return ex.number(float(tree))
        operation, *rest = tree
        if operation == "part":
            return ex.name((labels or {})[rest[0]])
        args = [self._expr(arg, labels) for arg in rest]
        if operation in ex.SCALAR_FUNCTIONS:
            return ex.call(operation, *args)
        builders: Mapping[str, Any] = {"add": ex.add, "mul": ex.mul, "neg": ex.neg, "div": ex.div}
        return ex.power(*args) if operation == "pow" else builders[operation](*args)
