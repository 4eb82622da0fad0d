"""Right-hand sides taken apart into signed products, as one would on paper."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from epitui.model import expression as ex
from epitui.model.expression import Expr

# A product that would give more terms than this, or more factors, is left whole.
_MOST_TERMS = 400
_MOST_FACTORS = 60


@dataclass(frozen=True)
class Term:
    negative: bool
    top: tuple[Expr, ...]
    bottom: tuple[Expr, ...] = ()

    @property
    def expr(self) -> Expr:
        quotient = ex.div(ex.mul(*self.top), ex.mul(*self.bottom))
        return ex.neg(quotient) if self.negative else quotient

    def flipped(self) -> "Term":
        return Term(not self.negative, self.top, self.bottom)


class Splitter:
    """Multiplies out sums of compartments, and keeps (1 − p) and (N − I) as factors."""

    def __init__(self, roots: Collection[Expr], states: Collection[str]) -> None:
        self._uses: dict[Expr, frozenset[str]] = {}
        self._terms: dict[Expr, list[Term]] = {}
        for node in ex.walk(roots):
            own = frozenset([node.name] if node.op == "name" and node.name in states else [])
            self._uses[node] = own.union(*(self._uses[arg] for arg in node.args))
            self._terms[node] = self._split(node)

    def terms(self, expr: Expr) -> list[Term]:
        return self._terms[expr]

    def states_in(self, *factors: Expr) -> frozenset[str]:
        return frozenset().union(*(self._uses[factor] for factor in factors))

    def constants(self, term: Term) -> tuple[Expr, ...]:
        return tuple(f for f in (*term.top, *term.bottom) if not self._uses[f])

    def shape(self, term: Term) -> tuple[tuple[int, ...], ...]:
        """Equal for terms that differ only by a constant factor."""
        sides = (term.top, term.bottom)
        return tuple(tuple(sorted(id(f) for f in side if self._uses[f])) for side in sides)

    def signed(self, term: Term, values: Mapping[str, float]) -> bool:
        """Whether the term is a loss, allowing for factors such as (p − 1)."""
        flips = sum(ex.evaluate(f, values) < 0 for f in self.constants(term) if f.op == "add")
        return term.negative != bool(flips % 2)

    def _split(self, node: Expr) -> list[Term]:
        whole = [Term(False, (node,))]
        if node.op == "neg":
            return [term.flipped() for term in self._terms[node.args[0]]]
        if node.op == "add":
            parts = [term for arg in node.args for term in self._terms[arg]]
            return parts if len(parts) <= _MOST_TERMS else whole
        if node.op == "div":
            below = node.args[1].args if node.args[1].op == "mul" else node.args[1:]
            return [Term(t.negative, t.top, t.bottom + below) for t in self._factor(node.args[0])]
        if node.op != "mul":
            return whole
        choices = [self._factor(arg) for arg in node.args]
        longest = sum(max(len(t.top) + len(t.bottom) for t in terms) for terms in choices)
        if prod(map(len, choices)) > _MOST_TERMS or longest > _MOST_FACTORS:
            return whole
        return [
            Term(
                bool(sum(term.negative for term in chosen) % 2),
                tuple(factor for term in chosen for factor in term.top),
                tuple(factor for term in chosen for factor in term.bottom),
            )
            for chosen in product(*choices)
        ]

    def _factor(self, node: Expr) -> list[Term]:
        if node.op == "add" and (not self._uses[node] or self.is_remainder(node)):
            return [Term(False, (node,))]
        return self._terms[node]

    def is_remainder(self, node: Expr) -> bool:
        """Like 1 − I or N − I − R: those who are left, written without a compartment."""
        if node.op != "add":
            return False
        losses = [term for term in self._terms[node] if term.negative]
        gains = [term for term in self._terms[node] if not term.negative]
        if not gains or any(len(t.top) > 1 and self.states_in(*t.top) for t in gains):
            return False  # such as β·S − γ
        taken = [term for term in losses if self.states_in(*term.top)]
        return any(len(term.top) == 1 for term in taken) or 0 < len(taken) == len(losses)
