"""The `auto` method: SciPy's LSODA, which switches to implicit steps when the model is stiff."""

import math
import warnings
from array import array
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from threading import Lock
from typing import Any, cast

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.codegen import Function, scalar_function, traced_function
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.solver.failure import Breakdown, Patience
from epitui.solver.run import Array, Mesh, Statistics, along

RTOL = 1e-8
# Waves pile up errors of phase, where a solution that settles forgets its errors.
_RTOL_OF_WAVES = 1e-12
MAX_EVALUATIONS = 600_000
# Absolute tolerances, as shares of a compartment's size: the usual one, one for a trough from
# which the compartment returns, and one for a rate that is all rounding error near zero.
_USUAL, _DEEP, _COARSE = 1e-15, 1e-250, 1e-9

# SciPy does not promise that odeint may run on two threads at once.
one_at_a_time = Lock()
# Its failures are read from the result and explained in the user's language.
warnings.filterwarnings("ignore", category=ODEintWarning)


@dataclass(frozen=True)
class Solution:
    y: Array
    mesh: Mesh
    statistics: Statistics


def solve(scenario: Scenario, start: Array, times: Array, *, in_phase: bool = True) -> Solution:
    """From `start` at times[0] through the increasing `times`, with no tuning."""
    largest = float(np.abs(start).max()) or 1.0
    sizes = np.where(
        start != 0, np.abs(start), 1e-3 * np.abs(start[start != 0]).min(initial=largest)
    )
    patience = Patience(times[-1])

    def attempt(atol: Array, clamp: bool = False) -> Solution:
        found = _integrate(scenario, start, times, RTOL, atol, patience, clamp)
        affordable = found.statistics.evaluations < MAX_EVALUATIONS / 4
        if in_phase and affordable and _oscillates(found.mesh):
            with suppress(Breakdown):
                return _integrate(scenario, start, times, _RTOL_OF_WAVES, atol, patience, clamp)
        return found

    atol = _USUAL * sizes
    try:
        solution = attempt(atol)
    except Breakdown as first:
        try:
            if first.cause == "undefined":
                return attempt(atol, clamp=True)
            if first.cause == "blow_up":  # as a lost trough can, returning with the wrong sign
                return attempt(np.where(start != 0, _DEEP * sizes, atol))
            return attempt(np.full_like(atol, _COARSE * largest))
        except Breakdown:
            raise first from None
    peaks = np.abs(solution.mesh.y).max(axis=0)
    faint = (peaks > 0) & (peaks < 1e8 * atol)
    lost = _lost_in_a_trough(scenario, solution, times, atol)
    if not (faint.any() or lost.any()):
        return solution
    try:
        return attempt(np.where(lost, _DEEP * sizes, np.where(faint, _USUAL * peaks, atol)))
    except Breakdown:
        return solution


def _oscillates(mesh: Mesh) -> bool:
    """Whether some compartment rises and falls by as much as four waves of its full height."""
    travel = np.abs(np.diff(mesh.y, axis=0)).sum(axis=0)
    return bool((travel > 8 * np.abs(mesh.y).max(axis=0)).any())


def _lost_in_a_trough(scenario: Scenario, solution: Solution, times: Array, atol: Array) -> Any:
    """Which compartments sank to the absolute tolerance, where they would later grow again."""
    sunk = np.abs(np.asfortranarray(solution.y)) < 1e7 * atol
    sunk[0] = False
    lost = sunk.any(axis=0) & solution.mesh.y.any(axis=0)
    if not lost.any():
        return lost
    try:
        jacobian = scenario.model.jacobian
    except ComputationError:
        return lost
    rows = np.flatnonzero(sunk[:, lost].any(axis=1))
    rows = np.unique(np.append(rows[:: max(1, len(rows) // 32)], [rows[-1], rows[-1] + 1]))
    rows = rows[rows < len(times)]
    which = np.flatnonzero(lost)
    block = tuple(jacobian[i][j] for i in which for j in which)
    matrices = along(scenario, block, times[rows], solution.y[rows])
    matrices = np.nan_to_num(matrices, posinf=0, neginf=0).reshape(-1, len(which), len(which))
    return lost & (np.linalg.eigvals(matrices).real.max() * times[-1] > 1)


def _clamped(model: Model, hair: float) -> list[Expr]:
    """For rates such as sqrt(I), when rounding takes I a hair below zero."""

    def lifted(x: Expr) -> Expr:
        within = ex.call("step", ex.add(x, ex.number(hair)))
        return ex.sub(x, ex.mul(within, ex.call("min", x, ex.ZERO)))

    return ex.substitute_all(model.rates, {name: lifted(ex.name(name)) for name in model.states})


def _jacobian(scenario: Scenario) -> Callable[[Array, float], Array] | None:
    model = scenario.model
    size = len(model.states)
    compiled: list[Function] = []

    def jacobian(y: Array, t: float) -> Array:
        if not compiled:  # most runs never turn stiff
            entries = [entry for row in model.jacobian for entry in row]
            compiled.append(scalar_function(entries, model.states, scenario.values))
        try:
            return np.array(compiled[0](t, y.tolist())).reshape(size, size)
        except (ArithmeticError, ValueError):
            return np.zeros((size, size))  # slows Newton's iteration, but cannot bias it

    return jacobian if sum(rate.size for rate in model.rates) < 5000 else None


def _integrate(
    scenario: Scenario,
    start: Array,
    times: Array,
    rtol: float,
    atol: Array,
    patience: Patience,
    clamp: bool,
) -> Solution:
    model = scenario.model
    exprs = _clamped(model, 1e-6 * (float(np.abs(start).max()) or 1.0)) if clamp else model.rates
    # odeint hides its steps, but it evaluates the rates at each, so they can be recovered.
    trace = [np.append(times[0], start).tobytes()]

    def latest() -> float:
        return next(t for row in reversed(trace) if math.isfinite(t := array("d", row)[0]))

    def pause() -> None:
        t, *state = array("d", trace[-1])
        if not abs(t) + sum(map(abs, state)) < 1e150:
            raise Breakdown("blow_up", latest())
        patience.check(t)
        if len(trace) > MAX_EVALUATIONS:
            raise Breakdown("out_of_steps", t)

    span = float(times[-1] - times[0])
    try:
        with one_at_a_time, np.errstate(all="ignore"):
            y, report = odeint(
                traced_function(exprs, model.states, scenario.values, start.copy(), trace, pause),
                start,
                times,
                Dfun=_jacobian(scenario),
                rtol=rtol,
                atol=cast(float, atol),  # the stubs omit the documented array form
                tcrit=times[-1:],
                # A long step could stride over a pulse in time without ever sampling it.
                hmax=span / 500 if model.uses_time else 0.0,
                h0=span * 1e-130 if (atol[start == 0] < 1e-100).any() else 0.0,
                mxstep=MAX_EVALUATIONS,
                full_output=True,
            )
    except (ArithmeticError, ValueError) as error:
        raise Breakdown.of(error, latest()) from None
    if "successful" not in report["message"] or not np.abs(y).max() < 1e150:
        raise Breakdown("blow_up", latest())
    seen = np.frombuffer(b"".join(trace)).reshape(len(trace), -1)
    t = seen[:, 0]
    # A step stands if no later evaluation goes back to its time or before.
    stands = t[:-1] < np.minimum.accumulate(t[::-1])[-2::-1]
    stands &= (t[:-1] > times[0]) & (t[:-1] < times[-1] - 1e-12 * span)
    stands[0] = True
    steps = np.empty((np.count_nonzero(stands) + 1, seen.shape[1]), order="F")  # read by column
    steps[:-1] = seen[:-1].compress(stands, axis=0)
    steps[-1, 0], steps[-1, 1:] = times[-1], y[-1]
    rejected = int(np.count_nonzero(t[1:] < t[:-1]))
    statistics = Statistics(int(report["nst"][-1]), rejected, len(t) - 1)
    return Solution(y, Mesh(steps[:, 0], steps[:, 1:]), statistics)
