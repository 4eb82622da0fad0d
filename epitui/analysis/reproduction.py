"""R0 as the spectral radius of the next-generation matrix K = F·V⁻¹."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from epitui.analysis.disease_free import Origin, disease_free_state, emptied_start
from epitui.analysis.infections import infected_compartments, new_infections
from epitui.analysis.system import Array, Evaluator
from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.calculus import jacobian
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.scenario import Scenario

# R0 this close to 1 is 1, as far as floating point can tell.
THRESHOLD_WIDTH = 2e-13


@dataclass(frozen=True)
class NextGeneration:
    """Rows and columns are in the order of `infected`."""

    infected: tuple[str, ...]
    disease_free: Mapping[str, float]
    origin: Origin
    F: Array
    V: Array
    K: Array
    r0: float


def r0_of(scenario: Scenario) -> float | None:
    found = next_generation(scenario)
    return None if found is None else found.r0


def next_generation(scenario: Scenario) -> NextGeneration | None:
    """None where R0 is not defined."""
    try:
        return require_next_generation(scenario)
    except ComputationError:
        return None


def require_next_generation(scenario: Scenario) -> NextGeneration:
    """Raises ComputationError, with the reason, where R0 is not defined."""
    model = scenario.model
    if model.uses_time:
        raise ComputationError("analysis.uses_time")
    if not model.infected:
        raise ComputationError("analysis.no_infected")
    if not new_infections(model):
        raise ComputationError("analysis.no_new_infections")
    try:
        with np.errstate(all="ignore"):
            return _next_generation(scenario)
    except np.linalg.LinAlgError:  # values so large that they overflow
        raise ComputationError("analysis.undefined_when_free") from None


def _next_generation(scenario: Scenario) -> NextGeneration:
    x, origin = disease_free_state(scenario)
    found = _at(scenario, x, origin)
    if origin == "conserved" and found.r0 == 0:
        # A closed population that ends up all immune: the outbreak at the start is what counts.
        at_start = _at(scenario, emptied_start(scenario), "many")
        return at_start if at_start.r0 > 0 else found
    return found


def _at(scenario: Scenario, x: Array, origin: Origin) -> NextGeneration:
    model = scenario.model
    infected = infected_compartments(model)
    size = len(infected)
    values = Evaluator(_entries(model), scenario)(x)
    if not np.isfinite(values).all():
        raise ComputationError("analysis.undefined_when_free")
    inflow, (new, transitions) = values[:size], values[size:].reshape(2, size, size)
    if np.abs(inflow).max() > 1e-13 * np.abs(new).max() * x.max():
        raise ComputationError("analysis.imported", name=infected[int(np.abs(inflow).argmax())])
    # Only compartments that lead to new infections matter, so a dead end need have no exit.
    passing = _passing_on(new, transitions)
    generations = np.zeros((size, size))
    if passing.any():
        stays = _inverse(transitions[passing][:, passing])
        generations[:, passing] = new[:, passing] @ stays
    if not np.isfinite(generations).all():
        raise ComputationError("analysis.undefined_when_free")
    r0 = float(np.abs(np.linalg.eigvals(generations) if size > 1 else generations).max())
    state = dict(zip(model.states, x.tolist(), strict=True))
    return NextGeneration(infected, state, origin, new, transitions, generations, r0)


def _passing_on(new: Array, transitions: Array) -> NDArray[np.bool_]:
    passing = np.asarray(new.any(axis=0))
    while (wider := passing | transitions[passing].any(axis=0)).sum() > passing.sum():
        passing = wider
    return passing


def _inverse(transitions: Array) -> Array:
    """V⁻¹, whose entries are mean times spent in each compartment, and so never negative."""
    try:
        stays = np.linalg.inv(transitions)
    except np.linalg.LinAlgError:
        raise ComputationError("analysis.singular_v") from None
    if not np.abs(stays.diagonal() * transitions.diagonal()).max() < 1e13:
        raise ComputationError("analysis.singular_v")
    if stays.min() < 0 and np.linalg.eigvals(transitions).real.min() <= 0:
        raise ComputationError("analysis.growing_v")
    return np.asarray(stays, dtype=float)


@lru_cache(maxsize=32)
def symbolic_matrices(model: Model) -> tuple[list[list[Expr]], list[list[Expr]]]:
    """F and V with the infected compartments at 0, and the others left as names."""
    infected = infected_compartments(model)
    declared = new_infections(model)
    new = [model.inline(declared.get(name, ex.ZERO)) for name in infected]
    moves = [
        _without(term, model.rates[model.states.index(name)])
        for name, term in zip(infected, new, strict=True)
    ]
    zeros = dict.fromkeys(infected, ex.ZERO)
    rows = [ex.substitute_all(row, zeros) for row in jacobian([*new, *moves], infected)]
    return rows[: len(infected)], rows[len(infected) :]


def _without(new: Expr, rate: Expr) -> Expr:
    """new − rate, with common terms struck out so that a huge F leaves no rounding error in V."""
    gains = list(new.args if new.op == "add" else [new])
    others = []
    for term in rate.args if rate.op == "add" else [rate]:
        if term in gains:
            gains.remove(term)
        else:
            others.append(ex.neg(term))
    return ex.add(*gains, *others)


@lru_cache(maxsize=32)
def _entries(model: Model) -> tuple[Expr, ...]:
    """What enters the infected compartments while they are empty, then F, then V."""
    infected = infected_compartments(model)
    rates = [model.rates[model.states.index(name)] for name in infected]
    inflow = ex.substitute_all(rates, dict.fromkeys(infected, ex.ZERO))
    return (*inflow, *(e for matrix in symbolic_matrices(model) for row in matrix for e in row))
