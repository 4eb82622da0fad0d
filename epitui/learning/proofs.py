"""Proving a lesson's formulas against its model. Each function raises at the first false link."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from epitui.errors import ComputationError, InputError, suggestion
from epitui.evidence.queries import Query, agrees, answer, equivalent
from epitui.learning.lesson import Derivation, Lesson, MatrixFormula, Setting, Source
from epitui.learning.scope import Placeholder, located, scope_of
from epitui.learning.statements import MathLine, is_result, meaning_of, read_line
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.scenario import Scenario

_ROUGHLY = 0.05
_ENTRY_TERMS = {"F": "matrix_F", "V": "matrix_V", "K": "matrix_K", "jacobian": "jacobian"}


@dataclass(frozen=True)
class Link:
    left: Expr
    relation: str
    right: Expr

    @property
    def margin(self) -> Expr:
        """Positive where an inequality holds."""
        smaller = self.relation in "<≤"
        return ex.sub(self.right, self.left) if smaller else ex.sub(self.left, self.right)


class Prover:
    def __init__(self, lesson: Lesson, scenario: Scenario, setting: Setting) -> None:
        self.lesson, self.scenario, self.setting = lesson, scenario, setting
        self.scope = scope_of(lesson, scenario.model)

    def _placed(self, expr: Expr) -> Expr:
        return ex.call(self.setting.at, expr) if self.setting.at else expr

    def equal(self, a: Expr, b: Expr, premise: Expr | None = None) -> bool:
        """For all values that meet the assumptions, and that make `premise` positive."""
        scope, assuming = self.scope, self.setting.assuming
        for node in ex.walk([a, b]):
            if node.op == "call" and node.name in scope.symbols:
                raise InputError("lesson.unprovable", name=node.name)
        if scope.is_algebra(a) and scope.is_algebra(b):
            if equivalent(scope.model.inline(a), scope.model.inline(b)):
                return True
            # An inequality may owe its truth to the parameters' ranges, which `agrees` keeps to.
            if self.setting == Setting() and premise is None and a is not ex.call("abs", b):
                return False
        let = dict(scope.let(assuming))
        if premise is not None:
            let["premise"] = self._placed(premise)
            assuming = " and ".join(filter(None, [assuming, "premise > 0"]))
        query = Query("", self._placed(b), let)
        return agrees(self._placed(a), query, scope.extended(self.scenario), assuming)

    def positive(self, expr: Expr, premise: Expr | None = None) -> bool:
        size = ex.call("abs", expr)
        if not self.equal(size, expr, premise):
            return False
        # A proof stops after a few points. Asking about those where it is negative tries them all.
        against = ex.call("min", ex.neg(expr), premise or ex.ONE)
        try:
            return self.equal(size, expr, against)
        except ComputationError:  # there are none
            return True

    def holds(self, link: Link) -> bool:
        if link.relation == "=":
            return self.equal(link.left, link.right)
        if link.relation in "≈≠":
            raise InputError("lesson.unprovable", name=link.relation)
        return self.positive(link.margin)

    def holds_here(self, link: Link) -> bool:
        """At the values of the run alone, for a line that has numbers filled in."""
        left, right = (
            answer(Query("", self._placed(side)), self.scope.extended(self.scenario))
            for side in (link.left, link.right)
        )
        share = _ROUGHLY if link.relation == "≈" else 1e-6
        close = math.isclose(left, right, rel_tol=share, abs_tol=1e-12)
        if link.relation in "=≈≠":
            return close != (link.relation == "≠")
        return link.relation in "≤≥" if close else (left < right) == (link.relation in "<≤")

    def follows(self, link: Link, earlier: Link, both_ways: bool) -> bool:
        return self.positive(link.margin, earlier.margin) and (
            not both_ways or self.positive(earlier.margin, link.margin)
        )

    def links(self, line: MathLine, carried: Expr | None) -> list[Link]:
        numbers = {
            name: ex.number(Placeholder.read(text, self.lesson, self.scenario).value())
            for name, text in line.placeholders.items()
        }
        links = []
        for statement in line.statements:
            for relation, side in zip(statement.relations, statement.sides, strict=True):
                meaning = ex.substitute(meaning_of(side, line, self.scope), numbers)
                if relation and carried is None:
                    raise InputError("lesson.nothing_before")
                if relation and carried is not None:
                    links.append(Link(carried, relation, meaning))
                carried = meaning
        if not links:
            raise InputError("lesson.no_relation")
        return links

    def verdicts(self, sources: Sequence[Source]) -> Iterator[tuple[Source, bool]]:
        lines = []
        for source in sources:
            with located(source.place):
                lines.append(read_line(source.text, self.scope))
        earlier: list[Link] = []
        numeric = False
        for index, (source, line) in enumerate(zip(sources, lines, strict=True)):
            continues = bool(line.statements[0].relations[0])
            numeric = bool(line.placeholders) or (continues and numeric)
            leads = index + 1 < len(lines) and bool(lines[index + 1].link)
            with located(source.place):
                links = self.links(line, earlier[-1].right if earlier else None)
                premise = earlier[-1] if earlier and earlier[-1].relation in "<>≤≥" else None
                verdict = True
                for link in links:
                    if numeric:
                        verdict &= self.holds_here(link)
                    elif link.relation not in "<>≤≥":
                        verdict &= self.holds(link)
                    elif line.link and premise:
                        verdict &= self.follows(link, premise, both_ways=line.link == "⇔")
                    elif line.link or not leads:  # otherwise it is supposed, not asserted
                        verdict &= self.holds(link)
            yield source, verdict
            earlier = links

    def entry(self, source: Source) -> Expr:
        with located(source.place):
            line = read_line(source.text, self.scope)
            if len(line.statements) != 1 or line.statements[0].relations != ("",):
                raise InputError("expression.equals")
            side = meaning_of(line.statements[0].sides[0], line, self.scope)
            read = (
                Placeholder.read(t, self.lesson, self.scenario) for t in line.placeholders.values()
            )
            queries = (placeholder.query.expr for placeholder in read)
            return ex.substitute(side, dict(zip(line.placeholders, queries, strict=True)))

    def entries(self, matrix: MatrixFormula) -> Iterator[tuple[Source, bool]]:
        shown = [[self.entry(cell) for cell in row] for row in matrix.rows]
        wanted = self._wanted(matrix)
        if (len(wanted), len(wanted[0])) != (len(shown), len(shown[0])):
            raise InputError("lesson.matrix_size", rows=len(wanted), columns=len(wanted[0]))
        if matrix.equals == "V^-1":
            columns = list(zip(*shown, strict=True))
            shown = [[ex.add(*map(ex.mul, row, column)) for column in columns] for row in wanted]
            wanted = [[ex.number(row is other) for other in wanted] for row in wanted]
        for i, row in enumerate(matrix.rows):
            for j, cell in enumerate(row):
                named = Source(f"{matrix.name}[{i + 1},{j + 1}] = {cell.text}", cell.place)
                yield named, self.equal(shown[i][j], wanted[i][j])

    def _wanted(self, matrix: MatrixFormula) -> list[list[Expr]]:
        if not isinstance(matrix.equals, str):
            return [[self._query(cell) for cell in row] for row in matrix.equals]
        model, shifted = self.scope.model, matrix.equals == "characteristic"
        term = "jacobian" if shifted else _ENTRY_TERMS[matrix.equals.removesuffix("^-1")]
        known = model.states if term == "jacobian" else model.infected
        for name in matrix.over or known or [""]:
            if name not in known:
                raise InputError("expression.unknown_name", name=name, hint=suggestion(name, known))
        names = list(map(ex.name, matrix.over or known))
        rows = [[ex.call(term, row, column) for column in names] for row in names]
        if not shifted:
            return rows
        return [
            [ex.sub(ex.name("x") if i == j else ex.ZERO, cell) for j, cell in enumerate(row)]
            for i, row in enumerate(rows)
        ]

    def _query(self, source: Source) -> Expr:
        with located(source.place):
            return self.scope.formula(source.text).expr


def prove(formula: Derivation | MatrixFormula, lesson: Lesson, scenario: Scenario) -> None:
    prover = Prover(lesson, formula.run or scenario, formula.setting)
    with located(formula.place):
        if formula.claim == "definition":
            _require_definition(formula, prover)
            return
        if isinstance(formula, MatrixFormula):
            verdicts = prover.entries(formula)
        else:
            verdicts = prover.verdicts(formula.lines)
        false = next((source for source, verdict in verdicts if not verdict), None)
        if formula.claim == "differs" and false is None:
            raise InputError("lesson.does_not_differ")
        if formula.claim == "result" and false is not None:
            with located(false.place):
                raise InputError("lesson.false_formula", text=false.text)


def _require_definition(formula: Derivation | MatrixFormula, prover: Prover) -> None:
    """What the model settles cannot be passed off as a definition."""
    if isinstance(formula, MatrixFormula):
        for row in formula.rows:
            for cell in row:
                prover.entry(cell)
        return
    for source in formula.lines:
        with located(source.place):
            line = read_line(source.text, prover.scope)
            for text in line.placeholders.values():
                Placeholder.read(text, prover.lesson, prover.scenario).value()
            if any(is_result(statement, line, prover.scope) for statement in line.statements):
                raise InputError("lesson.not_a_definition", text=source.text)


def prove_inline(text: str, lesson: Lesson, scenario: Scenario) -> None:
    """Within a sentence, `R0 = 1` is a condition, but `R0 = beta/gamma` is a result."""
    prover = Prover(lesson, scenario, Setting())
    line = read_line(text, prover.scope)
    for placeholder in line.placeholders.values():
        Placeholder.read(placeholder, lesson, scenario).value()
    first = line.statements[0]
    if first.relations[1:2] != ("=",) or not is_result(first, line, prover.scope):
        return
    if line.placeholders or not ex.names_in(meaning_of(first.sides[1], line, prover.scope)):
        return
    link = prover.links(line, None)[0]
    if not prover.holds(link):
        raise InputError("lesson.false_formula", text=text)
