"""Lines of mathematics: expressions joined by relations, with derivatives and placeholders."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from epitui.errors import InputError
from epitui.evidence import terms
from epitui.evidence.queries import formula_vocabulary
from epitui.learning.scope import Scope
from epitui.model import calculus
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.names import NAME
from epitui.model.parser import MAX_LENGTH, parse

_SIGNS = {"<=>": "⇔", "=>": "⇒", "<=": "≤", ">=": "≥", "~=": "≈", "!=": "≠"}
_RELATION = re.compile("([=<>≤≥≈≠])")
_PLACEHOLDER = re.compile(r"\{\{([^{}]+)\}\}")
_DERIVATIVE = re.compile(rf"(?<!\w)[d∂]({NAME.pattern})/[d∂]({NAME.pattern})")
# The builders of expressions would drop these, but a step of algebra may want to show β·1.
_NEUTRAL = re.compile(
    r"(?<![\w.^])(?<![0-9][eE][+-])[01](?=\s*\*(?!\*))|(?<=[^*]\*)[01](?![\w.])"
    r"|(?<=[+-] )0(?![\w.])|(?<![\w.])0(?= [+-])"
)


@dataclass(frozen=True)
class Derivative:
    of: str
    by: str


# What a stand-in name stands for: a derivative, a placeholder's text, or a 0 or 1 to be kept.
Special = Derivative | str | float


@dataclass(frozen=True)
class Statement:
    """`relations[i]` stands before `sides[i]`; the first is "" unless the line continues."""

    relations: tuple[str, ...]
    sides: tuple[Expr, ...]


@dataclass(frozen=True)
class MathLine:
    """Statements side by side. `link` is "⇔" or "⇒" if the line follows from the one before."""

    link: str
    statements: tuple[Statement, ...]
    specials: Mapping[str, Special]

    @property
    def placeholders(self) -> dict[str, str]:
        return {name: text for name, text in self.specials.items() if isinstance(text, str)}


def read_line(text: str, scope: Scope) -> MathLine:
    if len(text) > MAX_LENGTH:
        raise InputError("expression.too_long", limit=MAX_LENGTH)
    specials: dict[str, Special] = {}

    def stand_in(special: Special) -> str:
        name = f"standin{len(specials)}"
        specials[name] = special
        return name

    def derivative(found: re.Match[str]) -> str:
        find = scope.vocabulary.find
        of, by = find(found[1]), "t" if found[2] == "t" else find(found[2])
        return stand_in(Derivative(of, by)) if of and by else found[0]

    text = _PLACEHOLDER.sub(lambda found: stand_in(found[1].strip()), text)
    text = _DERIVATIVE.sub(derivative, text)
    text = _NEUTRAL.sub(lambda found: stand_in(float(found[0])), text).strip()
    for typed, sign in _SIGNS.items():
        text = text.replace(typed, sign)
    link = text[0] if text.startswith(("⇔", "⇒")) else ""
    names = [*scope.abbreviations, *scope.results, *specials]
    vocabulary = formula_vocabulary(scope.model, names) if specials else scope.vocabulary
    statements = []
    for part in text.removeprefix(link).split(";"):
        pieces = _RELATION.split(part)
        continues = len(pieces) > 1 and not pieces[0].strip()
        pieces = pieces[1:] if continues else ["", *pieces]
        sides = (parse(side, vocabulary, functions=scope.functions) for side in pieces[1::2])
        statements.append(Statement(tuple(pieces[::2]), tuple(sides)))
    return MathLine(link, tuple(statements), specials)


def meaning_of(side: Expr, line: MathLine, scope: Scope) -> Expr:
    """A side as a query. Placeholders keep their stand-in names."""
    meanings = {
        name: _derivative(special, scope) if isinstance(special, Derivative) else ex.number(special)
        for name, special in line.specials.items()
        if not isinstance(special, str)
    }
    return scope.expanded(ex.substitute(side, meanings))


def _derivative(derivative: Derivative, scope: Scope) -> Expr:
    model, of = scope.model, scope.expanded(ex.name(derivative.of))
    if derivative.by != "t":
        return ex.call("d", of, ex.name(derivative.by))
    if derivative.of in model.states:
        return model.rates[model.states.index(derivative.of)]
    for state, costate in terms.costates(model).items():
        if costate == derivative.of:
            return ex.call("costate_rate", ex.name(state))
    slopes = (ex.call("d", of, ex.name(state)) for state in model.states)
    return ex.add(_explicit_rate(model.inline(of), scope), *map(ex.mul, slopes, model.rates))


def _explicit_rate(expr: Expr, scope: Scope) -> Expr:
    """∂/∂t of what uses the time outright, such as an integrating factor."""
    if ex.TIME not in ex.walk([expr]) or not scope.is_algebra(expr):
        return ex.ZERO
    return calculus.derivative(expr, ex.TIME.name)


def subject_of(statement: Statement, line: MathLine) -> str | None:
    """The name that a statement is about, or whose derivative it is about, if it starts so."""
    first = statement.sides[0]
    if statement.relations[0] or first.op != "name":
        return None
    special = line.specials.get(first.name)
    return special.of if isinstance(special, Derivative) else None if special else first.name


def is_result(statement: Statement, line: MathLine, scope: Scope) -> bool:
    """Whether it starts with something whose value the model settles, such as R0 or dS/dt."""
    subject = subject_of(statement, line)
    if statement.sides[0].name in line.specials:
        return subject is not None and subject not in scope.free
    return subject in ("R0", *scope.abbreviations, *scope.model.definitions)
