"""Which terms are new infections: as the file declares, or else read off the equations.

The split follows van den Driessche and Watmough: a new infection makes one more infected
individual, and progression, relapse, treatment, superinfection and shedding do not.
"""

from collections.abc import Mapping
from functools import lru_cache

from epitui.analysis.algebra.tidy import definition_names, named
from epitui.analysis.terms import Splitter, Term
from epitui.model import expression as ex
from epitui.model.codegen import scalar_function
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
    rates = [model.rates[model.states.index(name)] for name in infected]
    if not ex.names_in(*ex.substitute_all(rates, dict.fromkeys(infected, ex.ZERO))):
        return model.infected
    values = {name: 0.3 + 0.6 * (0.618 * i % 1) for i, name in enumerate(model.quantities, 1)}
    function = scalar_function(model.rates, model.states, values)

    def changing(empty: set[str]) -> set[str]:
        try:
            rates = function(0.0, [values[name] * (name not in empty) for name in model.states])
        except (ArithmeticError, ValueError):
            return set()
        return {name for name, rate in zip(model.states, rates, strict=True) if abs(rate) > 1e-13}

    # What infection alone fills: the largest set of compartments that stays empty once emptied.
    empty = set(model.states) - _susceptible_pool(model)
    while filled := changing(empty) & empty - set(infected):
        empty -= filled
    while feeders := [
        name
        for name in model.states
        if name in empty - set(infected)
        and (changing(empty - {name}) - changing(empty)) & set(infected)
    ]:
        infected += feeders
    return tuple(infected)


def _susceptible_pool(model: Model) -> set[str]:
    """The largest compartment that loses by contact, which needs no births to be occupied."""
    split = Splitter(model.rates, model.states)
    exposed = [
        name
        for name, rate in zip(model.states, model.rates, strict=True)
        if name not in model.infected
        and any(term.negative and split.states_in(*term.top) > {name} for term in split.terms(rate))
    ]
    return set(sorted(exposed, key=lambda name: -model.compartments[name].value)[:1])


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
