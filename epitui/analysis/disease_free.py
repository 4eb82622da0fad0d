"""The infection-free state at which R0 is taken."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from epitui.analysis.counters import counters, without_counters
from epitui.analysis.infections import infected_compartments
from epitui.analysis.system import Array, Evaluator, conservation_laws, echelon, weighted_sum
from epitui.model import expression as ex
from epitui.model.calculus import jacobian
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.scenario import Scenario

# How the state was chosen: the one stable equilibrium; the one with the start's uninfected totals;
# as the file says; or the emptied start, since there are many equilibria or no stable one.
Origin = Literal["equilibrium", "conserved", "declared", "many", "none"]


@dataclass(frozen=True)
class Healthy:
    """The model with nobody infected."""

    indices: list[int]  # of the uninfected compartments
    rates: tuple[Expr, ...]  # of every compartment; zero for the infected
    linearised: tuple[Expr, ...]  # the uninfected ones' rates, then their Jacobian
    is_linear: bool
    counters: list[int]  # compartments that no equation reads, such as cumulative deaths


@lru_cache(maxsize=32)
def healthy_part(model: Model) -> Healthy:
    infected = infected_compartments(model)
    indices = [i for i, name in enumerate(model.states) if name not in infected]
    emptied = ex.substitute_all(model.rates, dict.fromkeys(infected, ex.ZERO))
    rates = [emptied[i] for i in indices]
    entries = [e for row in jacobian(rates, [model.states[i] for i in indices]) for e in row]
    return Healthy(
        indices,
        tuple(rate if i in indices else ex.ZERO for i, rate in enumerate(emptied)),
        (*rates, *entries),
        not set(ex.names_in(*entries)) & set(model.states),
        [model.states.index(name) for name in counters(model)],
    )


def emptied_start(scenario: Scenario) -> Array:
    x = np.zeros(len(scenario.model.states))
    healthy = healthy_part(scenario.model).indices
    x[healthy] = np.array(scenario.start)[healthy]
    return x


def disease_free_state(scenario: Scenario) -> tuple[Array, Origin]:
    model = scenario.model
    if model.disease_free:
        x = emptied_start(scenario)
        for name, expr in model.disease_free.items():
            x[model.states.index(name)] = ex.evaluate(model.inline(expr), scenario.values)
        return x, "declared"
    settled, origin = settled_state(scenario, emptied_start(scenario))
    if settled is None and (rest := without_counters(scenario)):
        # A count of all deaths never comes to rest, but the population that it counts does.
        x = emptied_start(scenario)
        kept = [model.states.index(name) for name in rest.model.states]
        x[kept], origin = disease_free_state(rest)
        return x, origin
    if settled is None or origin == "many":
        return emptied_start(scenario), origin
    return settled, origin


def settled_state(scenario: Scenario, counted: Array) -> tuple[Array | None, Origin]:
    """Where the start comes to rest while infection is absent, with the totals of `counted`."""
    part = healthy_part(scenario.model)
    x = emptied_start(scenario)
    if not part.indices:
        return x, "equilibrium"
    laws, origin = _constraints(scenario, part)
    totals, laws = laws @ counted, laws[:, part.indices]
    linearised = Evaluator(part.linearised, scenario)
    settled = _settle(linearised, x.copy(), part, laws, totals)
    if settled is not None and not settled.any() and not part.is_linear:
        # Extinction may be stable beside a living population (an Allee effect): prefer that one.
        x[part.indices] = 1e6 * (x.max() or 1.0)
        living = _settle(linearised, x, part, laws, totals)
        settled = settled if living is None else living
    return settled, "none" if settled is None else origin


def defining_equations(scenario: Scenario, origin: Origin) -> list[tuple[Expr, Expr]]:
    """left = right fixes the state. On the right, a compartment's name means its start."""
    model = scenario.model
    part = healthy_part(model)
    names = [model.states[i] for i in part.indices]
    if origin not in ("equilibrium", "conserved"):
        return [(ex.name(n), model.inline(model.disease_free.get(n, ex.name(n)))) for n in names]
    rest = without_counters(scenario)
    if rest and settled_state(scenario, emptied_start(scenario))[0] is None:
        return defining_equations(rest, origin) + [(ex.name(n),) * 2 for n in counters(model)]
    laws = _constraints(scenario, part)[0]
    totals = [weighted_sum(law[part.indices], names) for law in laws]
    return [(part.rates[i], ex.ZERO) for i in part.indices] + [(total, total) for total in totals]


def _constraints(scenario: Scenario, part: Healthy) -> tuple[Array, Origin]:
    """Sums that never change without infection, and that take their values from the start."""
    size = len(scenario.model.states)
    free = conservation_laws(part.rates, scenario)
    if len(free) == size - len(part.indices):
        return np.zeros((0, size)), "equilibrium"
    free = echelon(free, part.indices)[0] * np.isin(range(size), part.indices)
    whole = conservation_laws(scenario.model.rates, scenario)
    whole, pivots = echelon(whole, [*part.counters, *part.indices])
    whole = whole[[pivot not in part.counters for pivot in pivots]]
    still = [i for i in part.counters if part.rates[i] is ex.ZERO]
    known = np.vstack([whole, np.eye(size)[still]])
    if len(known) == len(free):
        return known, "conserved" if len(whole) else "equilibrium"
    return free, "many"


def _settle(
    linearised: Evaluator, x: Array, part: Healthy, laws: Array, totals: Array
) -> Array | None:
    """Newton's method, held back to a step along the flow wherever the flow is expanding."""
    size = len(part.indices)
    y = x[part.indices]
    if not part.is_linear:  # an empty population stays empty, stable or not
        y = np.where(y > 0, y, (y.max() or 1.0) * 1e-3)
    for _ in range(3 if part.is_linear else 200):
        x[part.indices] = y
        values = linearised(x)
        if not np.isfinite(values).all():
            return None
        rates, slopes = values[:size], values[size:].reshape(size, size)
        if len(laws):  # a pull towards the totals moves their eigenvalues from 0, and no others
            pull = laws.T * (np.abs(slopes).max() or 1.0)
            rates, slopes = rates - pull @ (laws @ y - totals), slopes - pull @ laws
        growth = float(np.linalg.eigvals(slopes).real.max()) if size > 1 else slopes[0, 0]
        if growth >= 0 and part.is_linear:
            return None
        shift = 1.25 * growth + 1e-9 * np.abs(slopes).max() + 1e-300 if growth >= 0 else 0.0
        try:
            step = np.linalg.solve(shift * np.eye(size) - slopes, rates)
        except np.linalg.LinAlgError:
            return None
        before, y = y, y + step
        y[np.abs(y) <= 1e-13 * max(np.abs(before).max(), np.abs(y).max()) * (before > 0)] = 0
        if not part.is_linear:
            y = np.where(y < 0, before / 10, np.minimum(y, 10 * before.max()))
        if np.abs(step).max() <= 1e-11 * np.abs(y).max() and (growth < 0 or not rates.any()):
            break
    else:
        if not part.is_linear:
            return None
    x[part.indices] = y
    return _without_dust(x, part, linearised) if growth < 0 else None


def _without_dust(x: Array, part: Healthy, linearised: Evaluator) -> Array | None:
    """Exact zeros for compartments that hold only rounding errors; None if any is negative."""
    dust = np.abs(x) < 1e-12 * np.abs(x).max()
    swept = np.where(dust, 0.0, x)
    fed = linearised(swept)[: len(part.indices)] > 0
    swept[part.indices] = np.where(fed, x[part.indices], swept[part.indices])
    return swept if swept.min() >= 0 else None
