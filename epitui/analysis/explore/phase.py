"""Trajectories from several starts, seen in the plane of two compartments."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import nnls

from epitui.analysis.analyze import Analysis, Equilibrium, analyze
from epitui.analysis.counters import counters
from epitui.analysis.explore.sizes import STARTS
from epitui.analysis.explore.varying import compartment
from epitui.errors import ComputationError, InputError, Message
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.solver.run import Array, Run, along
from epitui.solver.simulate import simulate
from epitui.work import stage

# Where the further starts lie, as shares of the region that the scenario and the equilibria span.
_PLACES = (
    *((0.7, 0.03), (0.15, 1.0), (0.7, 0.5), (0.03, 0.3), (0.55, 0.9), (0.3, 0.1)),
    *((1.0, 1.0), (1.0, 0.6), (0.4, 0.5), (0.03, 0.7), (0.8, 0.25)),
)


@dataclass(frozen=True)
class PhasePlane:
    """The first run is the scenario's own. `notes` tell of starts that could not be followed."""

    scenario: Scenario = field(repr=False)
    x: str
    y: str
    runs: tuple[Run, ...]
    analysis: Analysis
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
    about = _about_equilibria(analysis)
    if (rest := analysis.without_counters) and {x, y} <= set(rest.scenario.model.states):
        left_out = Message("explore.without_counters", names=counters(model))
        analysis, about = rest, [*_about_equilibria(rest), left_out]
    if isinstance(starts, int):
        count = int(STARTS.checked(starts)) - 1
        waiting = _spread_out(own, analysis.equilibria, (x, y))
    else:
        count = len(starts)
        waiting = [scenario.with_values({x: across, y: up}) for across, up in starts]
    runs, notes = [own], [*own.notes, *about]
    for index in range(min(count, len(waiting))):
        in_order = index == 0 or not isinstance(starts, int)
        other = waiting.pop(0 if in_order else _loneliest(waiting, runs, (x, y)))
        try:
            with stage(0.4 + 0.6 * index / count, 0.4 + 0.6 * (index + 1) / count):
                runs.append(simulate(other))
        except ComputationError as error:
            place = [other.values[x], other.values[y]]
            notes.append(Message("explore.start_failed", place=place, problem=error.message))
    return PhasePlane(scenario, x, y, tuple(runs), analysis, tuple(notes))


def _about_equilibria(analysis: Analysis) -> list[Message]:
    """Its notes, less those on R0, which is not drawn here."""
    about_r0 = analysis.why_no_r0 if analysis.searched else None
    return [n for n in analysis.notes if n is not about_r0 and ".origin_" not in n.key]


def _loneliest(waiting: list[Scenario], runs: list[Run], names: tuple[str, str]) -> int:
    """Which start lies farthest from the trajectories so far, and so shows the most that is new."""
    drawn = np.vstack([np.column_stack([run.curve(name)[1] for name in names]) for run in runs])
    places = np.array([[one.values[name] for name in names] for one in waiting])
    sizes = np.abs(np.vstack([drawn, places])).max(axis=0) + 1e-300
    return int(np.argmax([np.hypot(*((drawn - place) / sizes).T).min() for place in places]))


def _spread_out(
    own: Run, equilibria: Sequence[Equilibrium], names: tuple[str, str]
) -> list[Scenario]:
    """Starts that keep every total which the scenario's own run keeps.

    With another total, a closed population would never come near the equilibria that are marked.
    """
    scenario, model = own.scenario, own.scenario.model
    # An equilibrium may leave out the counters.
    points = [[one.state.get(name, 0.0) for name in model.states] for one in equilibria]
    known = np.vstack([own.mesh.y, *points])
    low, high = np.array([(one.low, one.high) for one in model.compartments.values()]).T
    floor = np.where(low < 0, np.minimum(known.min(axis=0), 0), low)
    sizes = np.maximum(known.max(axis=0) - floor, 0)
    sizes[sizes == 0] = sizes.max() or 1.0
    # From here on, a state is in shares of `sizes` above `floor`.
    start = (np.array(scenario.start) - floor) / sizes
    free = [x for x, one in zip(points, equilibria, strict=True) if one.kind == "disease-free"]
    healthy = [(np.array(x) - floor) / sizes for x in free]
    plane = [model.states.index(name) for name in names]
    totals = _conserved(own) * sizes
    totals *= 1e6 / np.abs(totals).max(axis=1, keepdims=True, initial=1e-300)
    weights = np.where(np.isin(np.arange(len(start)), plane), 1.0, 1e-2)
    found = {}
    for wanted in _wanted_starts(model, start, healthy, plane):
        system, goal = np.vstack([totals, np.diag(weights)]), [*totals @ start, *weights * wanted]
        shares, _ = nnls(system, goal, maxiter=10_000)
        state = [float(f"{value:.10g}") for value in np.clip(floor + shares * sizes, low, high)]
        values = {**scenario.values, **dict(zip(model.states, state, strict=True))}
        if np.abs(shares - start)[plane].max() > 0.06:  # else it would hide the scenario's own
            found[tuple(state)] = replace(scenario, values=values)
    return list(found.values())


def _wanted_starts(
    model: Model, start: Array, healthy: list[Array], plane: list[int]
) -> list[Array]:
    """First a small outbreak beside the disease-free state, to see whether it dies out."""
    infected = np.isin(model.states, model.infected)
    outbreak = healthy and infected.any()
    wanted = [np.where(infected, 0.05, max(healthy, key=np.sum))] if outbreak else []
    for place in _PLACES:
        wanted.append(start.copy())
        wanted[-1][plane] = place
    return wanted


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
