"""Reading queries and conditions, and checking them against a model without computing anything."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from epitui.errors import InputError, suggestion
from epitui.evidence import terms
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import METHODS, Model
from epitui.model.names import NAME, Vocabulary
from epitui.model.parser import FUNCTIONS, MAX_DEPTH, MAX_LENGTH, parse
from epitui.model.scenario import RUN_SETTINGS

_FUNCTIONS = {
    **FUNCTIONS,
    **{name: len(kinds) for name, kinds in terms.SIGNATURES.items()},
    **dict.fromkeys(terms.OPEN_ENDED),
}
_KEYWORDS = ("method", *METHODS)
_ASSIGNMENT = re.compile(rf"([,;]\s*{NAME.pattern})\s*=")
_RELATION = re.compile("(<=|>=|<|>)")


@dataclass(frozen=True)
class Query:
    """`expr` has its abbreviations written out; `let` keeps them for formulas that use them."""

    text: str
    expr: Expr
    let: Mapping[str, Expr] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Comparison:
    left: Query
    relation: str
    right: Query


Condition = tuple[Comparison, ...]
Abbreviations = Mapping[str, str | Expr]


def formula_vocabulary(model: Model, extra: Iterable[str] = ()) -> Vocabulary:
    """The model's names, R0, the free variable, the costates and `extra`."""
    costates = terms.costates(model)
    added = [
        name
        for name in ("R0", *terms.FREE, *costates.values(), *extra)
        if model.vocabulary.find(name) is None
    ]
    aliases = {f"l_{state}": name for state, name in costates.items() if name in added}
    aliases = {alias: name for alias, name in aliases.items() if not model.vocabulary.find(alias)}
    aliases |= {symbol: name for name, symbol in model.symbols.items()}
    return Vocabulary([*model.vocabulary.names, *added], aliases)


def parse_query(text: str, model: Model, let: Abbreviations | None = None) -> Query:
    """Raises InputError if the query is malformed, or makes no sense for this model."""
    known: dict[str, Expr] = {}
    for name, meaning in (let or {}).items():
        if name in (*model.vocabulary.names, *terms.NAMES, *_KEYWORDS):
            raise InputError("query.name_taken", name=name)
        known[name] = _parsed(meaning, model, known) if isinstance(meaning, str) else meaning
    expr = _parsed(text, model, known)
    _check(expr, model)
    return Query(text, expr, known)


def parse_condition(text: str, model: Model, let: Abbreviations | None = None) -> Condition:
    comparisons: list[Comparison] = []
    for clause in clauses(text):
        pieces = _RELATION.split(clause.replace("≤", "<=").replace("≥", ">="))
        if len(pieces) == 1:
            raise InputError("query.no_comparison", text=clause[:60])
        sides = [parse_query(side.strip(), model, let) for side in pieces[::2]]
        comparisons += map(Comparison, sides, pieces[1::2], sides[1:])
    return tuple(comparisons)


def clauses(text: str) -> list[str]:
    if len(text) > MAX_LENGTH:
        raise InputError("expression.too_long", limit=MAX_LENGTH)
    return [clause.strip() for clause in re.split(r"\band\b", text)]


def variables(model: Model) -> list[str]:
    """Every name that can be given a value."""
    extra = (*terms.FREE, *terms.costates(model).values())
    return [*model.quantities, *(name for name in extra if name not in model.vocabulary.names)]


def _parsed(text: str, model: Model, let: Mapping[str, Expr]) -> Expr:
    vocabulary = formula_vocabulary(model, [*let, *terms.NAMES, *_KEYWORDS])
    if len(text) <= MAX_LENGTH:
        text = _ASSIGNMENT.sub(r"\1,", text)
    return ex.substitute(parse(text, vocabulary, functions=_FUNCTIONS), let)


def _check(query: Expr, model: Model) -> None:
    seen: set[tuple[Expr, bool]] = set()
    pending = [(query, False, 0)]
    while pending:
        node, in_curve, depth = pending.pop()
        if (node, in_curve) in seen:
            continue
        seen.add((node, in_curve))
        term = terms.term_of(node, model)
        if term is None:
            if node.name in _KEYWORDS and node.name not in model.vocabulary.names:
                raise InputError("query.method_misplaced", name=node.name)
            pending += [(arg, in_curve, depth) for arg in node.args]
            continue
        if depth > MAX_DEPTH:
            raise InputError("expression.too_deep", limit=MAX_DEPTH)
        if term in terms.NEED_OBJECTIVE and model.objective is None:
            raise InputError("query.no_objective", term=term)
        if in_curve and term in terms.POINTWISE:
            raise InputError("query.not_a_curve", term=term)
        for kind, arg in _typed_arguments(node, model):
            if kind in ("query", "curve"):
                followed = kind == "curve" or (in_curve and term in terms.DERIVATIVE)
                pending.append((arg, followed, depth + 1))
            else:
                _require_name(arg, _allowed(kind, model), term)


def _typed_arguments(call: Expr, model: Model) -> list[tuple[terms.Kind, Expr]]:
    args = terms.arguments(call)
    if call.name not in terms.OPEN_ENDED:
        return list(zip(terms.SIGNATURES.get(call.name, ()), args, strict=True))
    typed: list[tuple[terms.Kind, Expr]] = [("query", args[0])]
    if call.name == "using":
        return typed + [("control", arg) for arg in args[1:]]
    if len(args) % 2 == 0:
        raise InputError("query.given_pairs")
    for name, value in zip(args[1::2], args[2::2], strict=True):
        _require_name(name, [*variables(model), *RUN_SETTINGS, "method"], "given")
        if name.name == "method" and "method" not in model.quantities:
            _require_name(value, METHODS, "method")
        else:
            typed.append(("query", value))
    return typed


def _allowed(kind: terms.Kind, model: Model) -> Collection[str]:
    choices: dict[str, Collection[str]] = {
        "compartment": model.states,
        "infected": model.infected,
        "control": model.controls,
        "quantity": [*model.parameters, *model.controls],
    }
    return choices[kind] if kind in choices else variables(model)


def _require_name(arg: Expr, allowed: Collection[str], term: str) -> None:
    if arg.op != "name" or arg.name not in allowed:
        raise InputError("query.bad_argument", term=term, hint=suggestion(arg.name, allowed))
