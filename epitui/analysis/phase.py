"""Trajectories from several starts, seen in the plane of two compartments."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import nnls

from epitui.analysis.analyze import Equilibrium, analyze
from epitui.analysis.varying import compartment
from epitui.errors import ComputationError, InputError, Message
from epitui.model.model import Model, Quantity
from epitui.model.scenario import Scenario
from epitui.solver.run import Array, Run, along
from epitui.solver.simulate import simulate
from epitui.work import stage

# Where the further starts lie, as shares of the region that the scenario and the equilibria span.
# The first is nearly free of infection, which shows whether a small outbreak dies out.
_PLACES = (
    *((0.7, 0.02), (0.15, 1.0), (0.9, 0.6), (0.03, 0.3), (0.55, 0.9), (0.3, 0.1)),
    *((1.0, 1.0), (1.0, 0.25), (0.4, 0.5), (0.03, 0.7), (0.7, 0.35)),
)
STARTS = Quantity("starts", 5, 1, len(_PLACES) + 1, whole=True)


@dataclass(frozen=True)
class PhasePlane:
    """The first run is the scenario's own. `notes` tell of starts that could not be followed."""

    scenario: Scenario = field(repr=False)
    x: str
    y: str
    runs: tuple[Run, ...]
    equilibria: tuple[Equilibrium, ...]
    notes: tuple[Message, ...]


def phase_axes(model: Model, x: str | None = None, y: str | None = None) -> tuple[str, str]:
    """By default, the infected against the susceptible."""
    if len(model.states) < 2:
        raise InputError("explore.one_compartment")
    across = compartment(model, x) if x else None
    up = compartment(model, y)
    if y is None and up == across:
        up = next(name for name in model.states if name != across)
    others = [name for name in model.states if name != up]
    across = across or next((name for name in others if name.startswith("S")), others[0])
    if across == up:
        raise InputError("explore.same_twice", name=up)
    return across, up


def phase_plane(
    scenario: Scenario,
    x: str | None = None,
    y: str | None = None,
    starts: int | Sequence[tuple[float, float]] = int(STARTS.value),
) -> PhasePlane:
    """`starts` is how many in all, or the further starts themselves as values of `x` and `y`."""
    model = scenario.model
    x, y = phase_axes(model, x, y)
    with stage(0, 0.2):
        own = simulate(scenario)
    with stage(0.2, 0.4):
        analysis = analyze(scenario)
    if isinstance(starts, int):
        places = _PLACES[: int(STARTS.checked(starts)) - 1]
        others = _spread_out(own, analysis.equilibria, (x, y), places)
    else:
        others = [scenario.with_values({x: across, y: up}) for across, up in starts]
    runs, notes = [own], [*analysis.notes, *own.notes]
    for index, other in enumerate(others):
        try:
            with stage(0.4 + 0.6 * index / len(others), 0.4 + 0.6 * (index + 1) / len(others)):
                runs.append(simulate(other))
        except ComputationError as error:
            place = [other.values[x], other.values[y]]
            notes.append(Message("explore.start_failed", place=place, problem=error.message))
    return PhasePlane(scenario, x, y, tuple(runs), analysis.equilibria, tuple(notes))


def _spread_out(
    own: Run,
    equilibria: Sequence[Equilibrium],
    names: tuple[str, str],
    places: Sequence[tuple[float, float]],
) -> list[Scenario]:
    """Starts near `places` that keep every total which the scenario's own run keeps.

    With another total, a closed population would never come near the equilibria that are marked.
    """
    scenario, model = own.scenario, own.scenario.model
    start = np.array(scenario.start)
    known = np.vstack([own.mesh.y, *(list(one.state.values()) for one in equilibria)])
    sizes = np.maximum(known.max(axis=0), 0)
    sizes[sizes == 0] = sizes.max() or 1.0
    plane = [model.states.index(name) for name in names]
    low, high = np.array([(one.low, one.high) for one in model.compartments.values()]).T
    floor = np.where(low < 0, np.minimum(known.min(axis=0), 0), low)
    sizes -= floor
    totals = _conserved(own) * sizes
    totals *= 1e6 / np.abs(totals).max(axis=1, keepdims=True, initial=1e-300)
    weights = np.where(np.isin(np.arange(len(start)), plane), 1.0, 1e-2)
    found = {}
    for place in places:
        wanted = (start - floor) / sizes
        goal = totals @ wanted
        if names[1] in model.infected:  # the other infected follow the one that is shown
            wanted[[model.states.index(name) for name in model.infected]] *= place[1]
        wanted[plane] = place
        system = np.vstack([totals, np.diag(weights)])
        shares, _ = nnls(system, np.concatenate([goal, weights * wanted]), maxiter=10_000)
        state = [float(f"{value:.10g}") for value in np.clip(floor + shares * sizes, low, high)]
        values = {**scenario.values, **dict(zip(model.states, state, strict=True))}
        found[tuple(state)] = replace(scenario, values=values)
    return list(found.values())


def _conserved(own: Run) -> Array:
    """Rows w with w·y constant: those true of every state, and the total if it is in this run."""
    scenario, size = own.scenario, own.y.shape[1]
    states = np.random.default_rng(0).uniform(0.1, 1, (3 * size, size)) * (own.y.max() or 1)
    times = np.linspace(0, scenario.t_end, len(states))
    rates = along(scenario, scenario.model.rates, times, states)
    rates = rates[np.isfinite(rates).all(axis=1)]
    rows = list(null_space(rates, rcond=1e-13).T) if len(rates) >= size else []
    total = own.y.sum(axis=1)
    if np.ptp(total) <= 1e-7 * np.abs(total).max():
        rows.append(np.ones(size))
    return np.array(rows).reshape(-1, size)
