"""The one way to run a scenario, whatever its method."""

import math
from collections.abc import Sequence

import numpy as np

from epitui.errors import ComputationError, InputError, Message
from epitui.model import expression as ex
from epitui.model.codegen import scalar_function
from epitui.model.scenario import MAX_POINTS, RUN_SETTINGS, Scenario
from epitui.solver import lsoda
from epitui.solver.failure import Breakdown
from epitui.solver.run import Array, Mesh, Run, Statistics, between_steps
from epitui.solver.runge_kutta import EULER, RK4, RKF45, adaptive_steps, fixed_steps

DEFAULT_POINTS = 501
_TOLERABLE = 0.05  # of a compartment's peak: about one row of a chart


def simulate(
    scenario: Scenario,
    *,
    points: int = DEFAULT_POINTS,
    at: Sequence[float] | None = None,
    in_phase: bool = True,
) -> Run:
    """States at `points` even times from 0 to t_end, or at exactly the times `at`, in their order.

    Without `in_phase`, a long train of waves may drift slightly in time, at a third of the cost.
    Raises ComputationError, with the time and a remedy, if the method breaks down.
    """
    if not 2 <= points <= MAX_POINTS or (at is not None and not 1 <= len(at) <= MAX_POINTS):
        raise InputError("solver.bad_points", limit=MAX_POINTS)
    if at is not None and not all(0 <= time <= RUN_SETTINGS["t_end"].high for time in at):
        raise InputError("solver.bad_time", limit=RUN_SETTINGS["t_end"].high)
    t = np.linspace(0, scenario.t_end, points) if at is None else np.array(at, dtype=float)
    end = max(scenario.t_end, float(t.max()))
    try:
        if scenario.method == "auto":
            y, mesh, statistics = _automatic(
                scenario, t, end, regular=at is None, in_phase=in_phase
            )
        else:
            mesh, statistics = _explicit(scenario, sorted({*(at or ()), end}))
            y = between_steps(scenario, mesh, t)
    except Breakdown as breakdown:
        raise _explained(breakdown, scenario) from None
    notes = _negatives(scenario, mesh) or _inaccuracy(scenario, mesh)
    return Run(scenario, t, y, mesh, statistics, notes)


def _automatic(
    scenario: Scenario, t: Array, end: float, regular: bool, in_phase: bool = False
) -> tuple[Array, Mesh, Statistics]:
    # The solver looks for lost troughs at its output times, so it always gets a full grid.
    full = regular and len(t) >= DEFAULT_POINTS
    times = t if full else np.union1d(t, np.linspace(0, end, DEFAULT_POINTS))
    if not full:  # LSODA refuses a first interval that is lost in rounding
        times = times[(times == 0) | (times > 1e-100)]
    solution = lsoda.solve(scenario, np.array(scenario.start), times, in_phase=in_phase)
    y = solution.y if full else solution.y[np.searchsorted(times, t, side="right") - 1]
    return y, solution.mesh, solution.statistics


def _explicit(scenario: Scenario, stops: list[float]) -> tuple[Mesh, Statistics]:
    f = scalar_function(scenario.model.rates, scenario.model.states, scenario.values)
    if scenario.method == "rkf45":
        try:
            f(0.0, scenario.start)
        except (ArithmeticError, ValueError) as error:
            raise Breakdown.of(error, 0.0) from None
        return adaptive_steps(RKF45, f, scenario.start, stops, scenario.tol)
    tableau = EULER if scenario.method == "euler" else RK4
    return fixed_steps(tableau, f, scenario.start, stops[-1], scenario.steps)


def _remedy(scenario: Scenario) -> Message:
    if scenario.method == "auto":
        return Message("solver.try_model")
    return Message("solver.try_auto" if scenario.method == "rkf45" else "solver.try_steps")


def _explained(breakdown: Breakdown, scenario: Scenario) -> ComputationError:
    for name, rate in zip(scenario.model.states, scenario.model.rates, strict=True):
        if not math.isfinite(ex.evaluate(rate, scenario.values)):
            return ComputationError("solver.undefined_at_start", name=name)
    return ComputationError(
        f"solver.{breakdown.cause}",
        method=scenario.method,
        t=float(f"{breakdown.t:.4g}"),
        remedy=_remedy(scenario),
    )


def _negatives(scenario: Scenario, mesh: Mesh) -> tuple[Message, ...]:
    """A note on the first compartment that goes below zero by more than rounding."""
    if mesh.y.min() >= 0:
        return ()
    sizes = np.abs(mesh.y).max(axis=0)
    signed = np.array([start.low < 0 for start in scenario.model.compartments.values()])
    below = (mesh.y < -np.maximum(1e-8 * sizes, 1e-13 * sizes.max())) & ~signed
    if not below.any():
        return ()
    row, column = np.argwhere(below)[0]
    name, t = scenario.model.states[column], float(f"{mesh.t[row]:.4g}")
    return (Message("solver.negative", name=name, t=t, remedy=_remedy(scenario)),)


def _inaccuracy(scenario: Scenario, mesh: Mesh) -> tuple[Message, ...]:
    """A note where steps that are too long give a plausible but wrong curve."""
    if scenario.method == "auto":
        return ()
    sampled = np.unique(np.linspace(0, len(mesh.t) - 1, DEFAULT_POINTS).astype(int))
    try:
        y, steps, _ = _automatic(scenario, mesh.t[sampled], float(mesh.t[-1]), regular=False)
    except Breakdown:
        return ()
    peaks = np.abs(steps.y).max(axis=0)
    errors = np.abs(mesh.y[sampled] - y).max(axis=0) / np.where(peaks > 0, peaks, np.inf)
    if errors.max() < _TOLERABLE:
        return ()
    name, percent = scenario.model.states[errors.argmax()], float(f"{100 * errors.max():.2g}")
    return (Message("solver.inaccurate", name=name, percent=percent, remedy=_remedy(scenario)),)
