"""The arrows of the compartment diagram, found by matching the terms of the equations.

Terms that share a monomial form a cluster. A cluster that sums to zero is a transfer; one that
does not has its brackets opened, as little as will do, so that flows read as they were written.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.monomials import Expander, Monomial, Polynomial, leading, times, total

_DEEPEST = 60


@dataclass(frozen=True)
class Flow:
    """No `source` means that it enters the system, and no `target` that it leaves."""

    source: str | None
    target: str | None
    rate: Expr


@dataclass(frozen=True, eq=False)
class _Term:
    compartment: str
    expr: Expr  # with its sign
    polynomial: Polynomial

    @property
    def loss(self) -> bool:
        return self.expr.op == "neg"

    @property
    def rate(self) -> Expr:
        return ex.neg(self.expr) if self.loss else self.expr


@lru_cache(maxsize=16)
def flows(model: Model) -> tuple[Flow, ...]:
    """One for each pair of ends. Raises ComputationError if the equations are too intricate."""
    rates: dict[tuple[str | None, str | None], list[Expr]] = {}
    for flow in _Matcher(model).match():
        rates.setdefault((flow.source, flow.target), []).append(flow.rate)
    order = [None, *model.states]
    return tuple(
        Flow(*ends, ex.add(*rates[ends]))
        for ends in sorted(rates, key=lambda ends: [order.index(end) for end in ends])
    )


def _summands(expr: Expr) -> list[Expr]:
    if expr.op == "neg":
        return [ex.neg(term) for term in _summands(expr.args[0])]
    return [t for arg in expr.args for t in _summands(arg)] if expr.op == "add" else [expr]


def _external(term: _Term) -> Flow:
    if term.loss:
        return Flow(term.compartment, None, term.rate)
    return Flow(None, term.compartment, term.rate)


def _owners(terms: Sequence[_Term]) -> dict[Monomial, list[_Term]]:
    owners: dict[Monomial, list[_Term]] = {}
    for term in terms:
        for monomial in term.polynomial:
            owners.setdefault(monomial, []).append(term)
    return owners


def _clusters(terms: Sequence[_Term]) -> Iterator[list[_Term]]:
    owners, order = _owners(terms), {term: index for index, term in enumerate(terms)}
    seen: set[_Term] = set()
    for first in terms:
        cluster = [] if first in seen else [first]
        seen.add(first)
        for term in cluster:
            for monomial in term.polynomial:
                linked = [other for other in owners.pop(monomial, ()) if other not in seen]
                seen.update(linked)
                cluster += linked
        if cluster:
            yield sorted(cluster, key=order.__getitem__)


class _Matcher:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.expander = Expander(model)

    def match(self) -> Iterator[Flow]:
        pending = [
            [t for name, rhs in self.model.equations.items() for t in self.joined(name, rhs)]
        ]
        unmatched: list[_Term] = []
        while pending:
            for cluster in _clusters(pending.pop()):
                self.expander.spend(len(cluster) * sum(len(t.polynomial) for t in cluster))
                if births := self.births(cluster):
                    yield from map(_external, births)
                    pending.append([term for term in cluster if term not in births])
                elif found := self.transfers(cluster, balanced=True):
                    yield from found
                elif finer := self.opened(cluster):
                    pending.append(finer)
                elif pair := self.equal_pair(cluster):
                    yield from self.transfers(pair, balanced=True)
                    pending.append([term for term in cluster if term not in pair])
                elif found := self.transfers(cluster, balanced=False):
                    yield from found
                else:
                    unmatched += cluster
        yield from self.leftovers(unmatched)

    def terms(self, compartment: str, exprs: Sequence[Expr]) -> list[_Term]:
        terms = [_Term(compartment, expr, self.expander.expand(expr)) for expr in exprs]
        return [term for term in terms if term.polynomial]

    def joined(self, compartment: str, equation: Expr) -> list[_Term]:
        """The terms of an equation, with γ·I − p·γ·I read as the one term (1 − p)·γ·I."""
        terms = self.terms(compartment, _summands(equation))
        for part in list(terms):
            whole = next((t for t in terms if self.is_share(part, t, bounded=False)), None)
            if whole is not None:
                rest = self.remainder(compartment, total([whole.polynomial, part.polynomial]))
                terms = [rest if term is whole else term for term in terms if term is not part]
        return terms

    def remainder(self, compartment: str, polynomial: Polynomial) -> _Term:
        if leading(polynomial) > 0:
            return _Term(compartment, self.expander.written(polynomial), polynomial)
        rate = self.expander.written({m: -c for m, c in polynomial.items()})
        return _Term(compartment, ex.neg(rate), polynomial)

    def is_share(self, part: _Term, whole: _Term, *, bounded: bool) -> bool:
        """Whether `part` is −p times `whole`, for a p that is a proportion or, at least, may be."""
        self.expander.spend(1)
        if len(part.polynomial) != 1 or len(whole.polynomial) != 1:
            return False
        ((top, a),), ((bottom, b),) = part.polynomial.items(), whole.polynomial.items()
        if a != -b or len(top) != len(bottom) + 1 or not bottom < top:
            return False
        ((atom, power),) = times(top, bottom, -1)
        name = self.expander.atoms[atom].name
        share = self.model.parameters.get(name) or self.model.controls.get(name)
        if share is None or power != 1 or not 0 <= share.value <= 1:
            return False
        # Unless p is declared a proportion, I − μ·I is two unrelated terms.
        return share.high <= 1 or (not bounded and len(bottom) > 1)

    def births(self, cluster: list[_Term]) -> list[_Term]:
        """Gains such as μ·N in S, which hold what their own compartment loses as μ·S."""
        lost = {(t.compartment, m) for t in cluster if t.loss for m in t.polynomial}
        return [
            term
            for term in cluster
            if not term.loss and any((term.compartment, m) in lost for m in term.polynomial)
        ]

    def transfers(self, cluster: list[_Term], *, balanced: bool) -> list[Flow]:
        """The flows of a cluster in which one compartment gives, or one receives, everything."""
        rest = total(term.polynomial for term in cluster)
        if rest and balanced:
            return []
        for gives in (True, False):
            hub = [term for term in cluster if term.loss == gives]
            others = [term for term in cluster if term.loss != gives]
            if not others or len({term.compartment for term in hub}) != 1:
                continue
            centre = hub[0].compartment
            if any(t.compartment == centre for t in others) or (
                rest and (leading(rest) < 0) != gives
            ):
                continue
            found = [
                Flow(*((centre, t.compartment) if gives else (t.compartment, centre)), t.rate)
                for t in others
            ]
            return found + ([_external(self.remainder(centre, rest))] if rest else [])
        return []

    def equal_pair(self, cluster: list[_Term]) -> list[_Term]:
        for loss in (term for term in cluster if term.loss):
            for gain in (term for term in cluster if not term.loss):
                if self.transfers([loss, gain], balanced=True):
                    return [loss, gain]
        return []

    def opened(self, cluster: list[_Term]) -> list[_Term]:
        """The cluster with every term split whose parts have different partners, if any has."""
        owners = _owners(cluster)
        one_sign = len({term.loss for term in cluster}) == 1

        def partners(term: _Term, part: _Term) -> frozenset[_Term]:
            self.expander.spend(len(part.polynomial) * len(cluster))
            return frozenset(
                other
                for monomial, coefficient in part.polynomial.items()
                for other in owners.get(monomial, ())
                if other is not term and other.polynomial[monomial] * coefficient < 0
            )

        def split(term: _Term) -> list[_Term]:
            for exprs in self.openings(term.expr, _DEEPEST):
                parts = self.terms(term.compartment, exprs)
                found = {partners(term, part) for part in parts}
                # m·(B − A) against m·(A − B): no sign outside the brackets tells the direction.
                mutual = one_sign and all(found) and len({part.loss for part in parts}) > 1
                if len(found) > 1 or mutual:
                    return parts
            return [term]

        if len(cluster) == 1:
            return []
        finer = [part for term in cluster for part in split(term)]
        return finer if len(finer) > len(cluster) else []

    def openings(self, expr: Expr, depth: int) -> Iterator[list[Expr]]:
        """Each way to write `expr` as a sum by opening one bracket, outer brackets first."""
        self.expander.spend(1 + len(expr.args))
        if depth == 0:
            return
        if expr.op == "name" and expr.name in self.model.definitions:
            yield from self.openings(self.model.definitions[expr.name].expr, depth - 1)
        elif expr.op == "add":
            parts = _summands(expr)
            is_proportion = ex.ONE in parts and any(part.op == "neg" for part in parts)
            if not is_proportion:
                yield parts
        if expr.op in ("neg", "mul", "div"):
            for index, arg in enumerate(expr.args[: 1 if expr.op == "div" else None]):
                before, after = expr.args[:index], expr.args[index + 1 :]
                for parts in self.openings(arg, depth - 1):
                    self.expander.spend(len(parts) * len(expr.args))
                    yield [ex.rebuild(expr, [*before, part, *after]) for part in parts]

    def leftovers(self, terms: list[_Term]) -> Iterator[Flow]:
        """What enters and leaves, once v·γ·I has been seen to be a share of γ·I."""
        gains = [term for term in terms if not term.loss]

        def share_of(loss: _Term) -> _Term | None:
            return next((gain for gain in gains if self.is_share(gain, loss, bounded=True)), None)

        for loss in (term for term in terms if term.loss):
            parts = self.terms(loss.compartment, next(self.openings(loss.expr, _DEEPEST), []))
            for part in parts if any(map(share_of, parts)) else [loss]:
                share = share_of(part)
                found = self.transfers([part, share], balanced=False) if share else []
                if found:
                    gains[:] = [gain for gain in gains if gain is not share]
                yield from found or [_external(part)]
        yield from map(_external, gains)
