"""What a numerical method costs, and how far it strays from a tight solution."""

import numpy as np
from scipy.integrate import odeint

from epitui.errors import ComputationError
from epitui.evidence.cache import per_scenario
from epitui.evidence.courses import run_of
from epitui.evidence.terms import Absent
from epitui.model.codegen import scalar_function
from epitui.model.scenario import Scenario
from epitui.solver import lsoda
from epitui.solver.failure import Breakdown, Patience
from epitui.solver.run import Array

_MOST_TIMES = 2000


def of_method(term: str, scenario: Scenario) -> float:
    if term in ("breaks_down", "breakdown_time"):
        return _breakdown(term, scenario)
    run = run_of(scenario)
    if term == "error":
        gaps, peaks = _gaps(scenario)
        return float((gaps.max(axis=0) / np.where(peaks > 0, peaks, 1)).max())
    return {
        "steps_taken": run.statistics.steps,
        "steps_rejected": run.statistics.rejected,
        "evaluations": run.statistics.evaluations,
        "goes_negative": any(note.key == "solver.negative" for note in run.notes),
    }[term]


def final_error(scenario: Scenario, compartment: str) -> float:
    return float(_gaps(scenario)[0][-1, scenario.model.states.index(compartment)])


def _breakdown(term: str, scenario: Scenario) -> float:
    try:
        run_of(scenario)
    except ComputationError as error:
        t = error.message.args.get("t")
        return 1.0 if term == "breaks_down" else t if isinstance(t, float) else 0.0
    if term == "breakdown_time":
        raise Absent("query.no_breakdown", method=scenario.method)
    return 0.0


@per_scenario
def _gaps(scenario: Scenario) -> tuple[Array, Array]:
    """Absolute errors (m, n) at the method's own steps, and each compartment's true peak."""
    mesh = run_of(scenario).mesh
    rows = np.unique(np.linspace(0, len(mesh.t) - 1, _MOST_TIMES).round().astype(int))
    peaks = np.abs(run_of(scenario.with_method("auto")).mesh.y).max(axis=0)
    return np.abs(mesh.y[rows] - _tight(scenario, mesh.t[rows], peaks)), peaks


def _tight(scenario: Scenario, times: Array, peaks: Array) -> Array:
    """The `auto` method is not close enough to the truth to judge RK4 at a small step."""
    f = scalar_function(scenario.model.rates, scenario.model.states, scenario.values)
    patience = Patience(times[-1])

    def rates(y: Array, t: float) -> tuple[float, ...]:
        patience.check(t)
        return f(t, y.tolist())

    atol = 1e-22 * float(peaks.max() or 1)
    try:
        with lsoda.one_at_a_time:
            y, report = odeint(
                rates, scenario.start, times, rtol=1e-13, atol=atol, mxstep=10**6, full_output=True
            )
    except (ArithmeticError, ValueError, Breakdown):
        raise ComputationError("query.no_reference") from None
    if "successful" not in report["message"]:
        raise ComputationError("query.no_reference")
    return np.asarray(y, dtype=float)
