"""The [claims] of a model file: what a paper reports, and how to ask the solver the same thing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from epitui.errors import InputError
from epitui.evidence.queries import Query, formula_vocabulary, parse_assumptions, parse_query
from epitui.model.entry import Entry
from epitui.model.expression import Expr
from epitui.model.model import NO_TEXT, Model
from epitui.model.numbers import MINUS_SIGNS, read_number
from epitui.model.scenario import RUN_SETTINGS, Scenario
from epitui.model.text import Text

Kind = Literal["value", "inequality", "formula"]
KINDS: tuple[Kind, ...] = ("value", "inequality", "formula")
MAX_PARTS = 200  # in one file

# {query} or {query:digits} in an explanation
PLACEHOLDER = re.compile(r"\{([^{}:]+)(?::(1[0-5]|[1-9]))?\}")
_PART_KEYS = ("kind", "label", "query", "published", "tolerance", "derived", "assuming")
_CLAIM_KEYS = ("statement", "why", "set", "let", "parts", *_PART_KEYS)
_PRINTED = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_BOUND = re.compile(r"\s*(<=|>=|<|>)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Value:
    """`amount` is the allowed distance, absolute or as a share; the rule of digits needs none."""

    printed: Decimal
    rule: Literal["digits", "relative", "absolute"]
    amount: float = 0.0


@dataclass(frozen=True)
class Bound:
    relation: str
    limit: float


@dataclass(frozen=True)
class Algebra:
    """`derived` is a formula to show instead, if this one differs and that one can be proved."""

    formula: Expr
    text: str
    assuming: str = ""
    derived: "Algebra | None" = None


@dataclass(frozen=True)
class Part:
    kind: Kind
    label: Text
    query: Query
    published: Value | Bound | Algebra


@dataclass(frozen=True)
class Claim:
    id: str
    statement: Text
    why: Text
    values: Mapping[str, float]  # those of the paper's case, which may include t_end
    parts: tuple[Part, ...]
    mentions: Mapping[str, Query]  # the placeholders of `why`, by their text


def read_claims(model: Model) -> list[Claim]:
    """Checks every claim, computing nothing. Raises InputError with the file and the line."""
    claims: list[Claim] = []
    for entry in model.claims.table().values() if model.claims else ():
        claims.append(_claim(entry, model))
        if sum(len(claim.parts) + len(claim.mentions) for claim in claims) > MAX_PARTS:
            raise entry.error("claims.too_many", limit=MAX_PARTS)
    return claims


def with_case(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """The scenario with the values of a claim's own case."""
    for name, value in values.items():
        is_setting = name in RUN_SETTINGS and name not in scenario.values
        scenario = (
            scenario.with_setting(name, value)
            if is_setting
            else scenario.with_values({name: value})
        )
    return scenario


def _claim(entry: Entry, model: Model) -> Claim:
    fields = entry.table(_CLAIM_KEYS, required=("statement",))
    let: dict[str, Expr] = {}
    for name, meaning in fields["let"].table().items() if "let" in fields else ():
        with meaning.blamed():
            let[name] = parse_query("0", model, {**let, name: meaning.string()}).let[name]
    values = {}
    for name, value in fields["set"].table().items() if "set" in fields else ():
        with value.blamed():
            values[name] = value.number()
            with_case(Scenario.of(model), {name: values[name]})
    own = fields["parts"].items() if "parts" in fields else []
    parts = [_part(item, fields | item.table(_PART_KEYS), model, let) for item in own]
    why = fields["why"].text() if "why" in fields else NO_TEXT
    with fields.get("why", entry).blamed():
        asked = [found[1] for text in (why.en, why.id) for found in PLACEHOLDER.finditer(text)]
        mentions = {text: parse_query(text, model, let) for text in dict.fromkeys(asked)}
    parts = parts or [_part(entry, fields, model, let)]
    return Claim(entry.key, fields["statement"].text(), why, values, tuple(parts), mentions)


def _part(entry: Entry, fields: Mapping[str, Entry], model: Model, let: Mapping[str, Expr]) -> Part:
    """`fields` holds the part's own, over those of its claim."""
    for key in ("kind", "query", "published"):
        if key not in fields:
            raise entry.error("entry.missing_key", key=key)
    kind = fields["kind"].choice(KINDS)
    with fields["query"].blamed():
        query = parse_query(fields["query"].string(), model, let)
    label = fields["label"].text() if "label" in fields else Text(query.text, query.text)
    with fields["published"].blamed():
        if kind == "value":
            return Part(kind, label, query, _value(fields["published"], fields.get("tolerance")))
        if kind == "inequality":
            return Part(kind, label, query, _bound(fields["published"].string()))
    return Part(kind, label, query, _algebra(fields, model, let))


def _value(published: Entry, tolerance: Entry | None) -> Value:
    # TOML would drop the trailing zeros, which say how many digits were printed.
    text = published.value if isinstance(published.value, str) else ""
    text = re.sub(f"[{MINUS_SIGNS}]", "-", text).replace(",", ".").strip()
    if len(text) > 40 or not _PRINTED.fullmatch(text):
        raise InputError("claims.bad_value")
    read_number(text)  # refuses 1.000, which may be one or a thousand
    if tolerance is None or tolerance.value == "digits":
        return Value(Decimal(text), "digits")
    try:
        amount = tolerance.number()
    except InputError:
        amount = -1
    if amount < 0:
        raise tolerance.error("claims.bad_tolerance")
    return Value(Decimal(text), "relative" if "%" in str(tolerance.value) else "absolute", amount)


def _bound(text: str) -> Bound:
    parts = _BOUND.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if parts is None:
        raise InputError("claims.bad_bound")
    return Bound(parts[1], read_number(parts[2]))


def _algebra(fields: Mapping[str, Entry], model: Model, let: Mapping[str, Expr]) -> Algebra:
    assuming = ""
    if "assuming" in fields:
        with fields["assuming"].blamed():
            assuming = fields["assuming"].string()
            parse_assumptions(assuming, model, let)

    def read(entry: Entry, derived: Algebra | None = None) -> Algebra:
        formula = entry.expression(formula_vocabulary(model, let))
        return Algebra(formula, " ".join(str(entry.value).split()), assuming, derived)

    return read(fields["published"], read(fields["derived"]) if "derived" in fields else None)
