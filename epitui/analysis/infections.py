"""Which terms are new infections: as the file declares, or else read off the equations.

The split follows van den Driessche and Watmough: a new infection makes one more infected
individual, and progression, relapse, treatment, superinfection and shedding do not.
"""

from collections.abc import Mapping
from functools import lru_cache

from epitui.analysis.terms import Splitter, Term
from epitui.analysis.tidy import definition_names, named
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model


@lru_cache(maxsize=32)
def new_infections(model: Model) -> Mapping[str, Expr]:
    """By infected compartment, leaving out those with none. Definitions keep their names."""
    return model.new_infections or (_Reading(model).inferred() if model.infected else {})


@lru_cache(maxsize=32)
def infected_compartments(model: Model) -> tuple[str, ...]:
    """Those declared, then any that pass infection on all the same, such as a relapsing class.

    Without them R0 would be no threshold.
    """
    infected = list(model.infected)
    # Compartments that only infection fills: the largest set that stays empty once emptied.
    empty = set(model.states) - _self_sustaining(model)
    while filled := _active(model, empty) & empty - set(infected):
        empty -= filled
    while True:
        feeders = [
            name
            for name in model.states
            if name in empty - set(infected)
            and (_active(model, empty - {name}) - _active(model, empty)) & set(infected)
        ]
        if not feeders:
            return tuple(infected)
        infected += feeders


def _self_sustaining(model: Model) -> set[str]:
    """The uninfected compartments that can hold individuals of their own accord."""
    splitter = Splitter(model.rates, model.states)
    infected = set(model.infected)
    own = set()
    for name, rate in zip(model.states, model.rates, strict=True):
        gains = [splitter.states_in(*t.top) for t in splitter.terms(rate) if not t.negative]
        if not gains or any(name in sources and not sources & infected for sources in gains):
            own.add(name)
    return own - infected


def _active(model: Model, empty: set[str]) -> set[str]:
    """The compartments that still change while those in `empty` hold nobody."""
    values = {name: 0.3 + 0.6 * (0.618 * i % 1) for i, name in enumerate(model.quantities, 1)}
    rates = ex.substitute_all(model.rates, dict.fromkeys(empty, ex.ZERO))
    return {
        name
        for name, rate in zip(model.states, rates, strict=True)
        if rate is not ex.ZERO and abs(ex.evaluate(rate, values)) > 0
    }


class _Reading:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.infected = frozenset(infected_compartments(model))
        self.written = {
            name: [(term, model.inline(term)) for term in _summands(equation)]
            for name, equation in model.equations.items()
        }
        roots = [inlined for terms in self.written.values() for _, inlined in terms]
        self.split = Splitter(roots, model.states)
        self.defaults = {name: quantity.value for name, quantity in model.quantities.items()}
        self.gains: dict[str, list[Term]] = {name: [] for name in model.states}
        self.losses: dict[str, list[Term]] = {name: [] for name in model.states}
        self.losers: dict[object, set[str]] = {}
        for name, terms in self.written.items():
            for term in (t for _, inlined in terms for t in self.split.terms(inlined)):
                if self.split.signed(term, self.defaults):
                    self.losses[name].append(term)
                    self.losers.setdefault(self.split.shape(term), set()).add(name)
                else:
                    self.gains[name].append(term)

    def inferred(self) -> dict[str, Expr]:
        names = definition_names(self.model)
        found = {}
        contacts = {name: self._contacts(name) for name in self.infected}
        for name in infected_compartments(self.model):
            new = contacts[name] | self._offspring(name, contacts)
            parts = []
            for written, inlined in self.written[name]:
                terms = self.split.terms(inlined)
                if all(term in new for term in terms):
                    parts.append(written)
                else:
                    parts += [named(term.expr, names) for term in terms if term in new]
            if parts:
                found[name] = ex.add(*parts)
        return found

    def _contacts(self, name: str) -> set[Term]:
        """Meetings of the infected with the uninfected, less any written as a reduction of one."""
        contacts = {term for term in self.gains[name] if self._is_contact(name, term)}
        rates = [self._parameters(term) for term in contacts]
        return contacts | {
            term
            for term in self.losses[name]
            if self.split.states_in(*term.top) - self.infected
            and any(rate and rate <= self._parameters(term) for rate in rates)
        }

    def _is_contact(self, name: str, term: Term) -> bool:
        sources = self.split.states_in(*term.top)
        remainders = [factor for factor in term.top if self.split.is_remainder(factor)]
        others = self.split.states_in(*(f for f in term.top if f not in remainders))
        if sources == {name} or not sources & self.infected:
            return False
        if others <= self.infected and not (remainders and others):
            return False
        losers = self.losers.get(self.split.shape(term), set()) - {name}
        return not losers or not losers <= self.infected

    def _offspring(self, name: str, contacts: Mapping[str, set[Term]]) -> set[Term]:
        """Infected made from the infected alone, as by vertical transmission."""
        gains = [
            term
            for term in self.gains[name]
            if (sources := self.split.states_in(*term.top)) and sources <= self.infected
        ]
        fed_by_others = any(self.split.states_in(*term.top) != {name} for term in gains)
        if not contacts[name] and fed_by_others and any(contacts.values()):
            return set()  # a later stage, or a reservoir that is shed into
        return {term for term in gains if not self._is_transfer(name, term)}

    def _is_transfer(self, name: str, term: Term) -> bool:
        """Whether another infected compartment loses it, at a rate that is not the birth rate."""
        shape, parameters = self.split.shape(term), self._parameters(term)
        rates = [
            rate
            for source in self.losers.get(shape, set()) & self.infected - {name}
            for loss in self.losses[source]
            if self.split.shape(loss) == shape
            for rate in self._rates(loss)
            if rate <= parameters
        ]
        births = [
            self._parameters(gain)
            for healthy in self.gains.keys() - self.infected
            for gain in self.gains[healthy]
            if self.split.states_in(*gain.top) <= {healthy}
        ]
        return any(not rate or not any(rate <= birth for birth in births) for rate in rates)

    def _parameters(self, term: Term) -> frozenset[str]:
        return frozenset(ex.names_in(*self.split.constants(term)))

    def _rates(self, term: Term) -> list[frozenset[str]]:
        """The parameters of each way out: (γ + p·μ) gives {γ} and {p, μ}."""
        rates = [frozenset[str]()]
        for factor in self.split.constants(term):
            parts = [frozenset(ex.names_in(part.expr)) for part in self.split.terms(factor)]
            rates = [rate | part for rate in rates for part in parts][:100]
        return rates


def _summands(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if expr.op == "add" else (expr,)
