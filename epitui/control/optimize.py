"""The optimal control of a scenario, beside the run without it."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from epitui.control import grid
from epitui.control.passes import Explicit, Path, Scheme
from epitui.control.pontryagin import objective_of
from epitui.control.problem import Problem, Table, finite
from epitui.control.search import Found, Search
from epitui.control.sweep import Ledger, Sweep
from epitui.control.totals import Totals, integrands, same_count, with_integrals
from epitui.errors import ComputationError, InputError, Message, suggestion
from epitui.model import expression as ex
from epitui.model.scenario import Scenario
from epitui.solver.run import Array, Run, between_steps
from epitui.solver.simulate import simulate
from epitui.work import stage

MAX_SWEEPS = 10_000
MAX_SECONDS = 20.0
_POINTS = 500  # at least, in the curves of a result
_GUIDED_STEPS = 1000  # on more equal steps than these, start from the adaptive answer


@dataclass(frozen=True, eq=False)
class Optimum:
    """Every curve is given at the times `t`, and the controls are straight lines between them.

    Unless `converged`, this is only where the search stopped, and the first note says why.
    """

    scenario: Scenario = field(repr=False)
    use: tuple[str, ...]
    converged: bool
    t: Array = field(repr=False)
    controls: Mapping[str, Array] = field(repr=False)
    states: Mapping[str, Array] = field(repr=False)
    uncontrolled: Mapping[str, Array] = field(repr=False)
    costates: Mapping[str, Array] = field(repr=False)  # by compartment
    totals: Totals
    totals_uncontrolled: Totals
    history: tuple[Sweep, ...] = field(repr=False)
    method: str  # "rk4", or "lobatto" for a stiff model
    steps: int
    error: float  # the estimated relative error of J
    notes: tuple[Message, ...]

    @property
    def objective(self) -> float:
        return self.totals.objective

    @property
    def objective_uncontrolled(self) -> float:
        return self.totals_uncontrolled.objective

    @property
    def iterations(self) -> int:
        return len(self.history)

    @property
    def illness(self) -> float:
        return self.totals.illness

    @property
    def cost(self) -> float:
        return self.totals.cost

    @property
    def costs(self) -> Mapping[str, float]:
        return self.totals.costs

    @property
    def averted(self) -> float | None:
        """None if the model does not say what a case is."""
        without, remaining = self.totals_uncontrolled.cases, self.totals.cases
        if without is None or remaining is None:
            return None
        return 0.0 if same_count(without, remaining) else without - remaining

    def curve(self, name: str, *, controlled: bool = True) -> Array:
        """A compartment, a control or a definition at the times `t`."""
        known = {**self.states, **self.controls} if controlled else self.uncontrolled
        if name in known:
            return known[name]
        table = Table(self.scenario, [self.scenario.model.inline(ex.name(name))], list(known))
        with np.errstate(all="ignore"):
            return table(self.t, np.column_stack(list(known.values())))[:, 0]

    def peak(self, name: str, *, controlled: bool = True) -> tuple[float, float]:
        """The time and the value at which a curve is highest."""
        values = np.nan_to_num(self.curve(name, controlled=controlled), nan=-np.inf)
        return float(self.t[values.argmax()]), float(values.max())


def chosen_controls(scenario: Scenario, use: Sequence[str] | None) -> tuple[str, ...]:
    """The controls that `use` names, in the model's order; for None, all that are not held."""
    model = scenario.model
    objective_of(model)
    if use is None:
        return tuple(name for name in model.controls if name not in scenario.held)
    names = set()
    for spelling in use:
        name = model.vocabulary.find(spelling.strip())
        if name not in model.controls:
            hint = suggestion(spelling, model.controls)
            raise InputError("control.unknown", name=spelling, hint=hint)
        if name in scenario.held:
            raise InputError("control.held_and_used", name=name, value=scenario.values[name])
        names.add(name)
    return tuple(name for name in model.controls if name in names)


def optimize(
    scenario: Scenario,
    use: Sequence[str] | None = None,
    steps: int | None = None,
    *,
    max_sweeps: int = MAX_SWEEPS,
    max_seconds: float = MAX_SECONDS,
    guess: Optimum | None = None,
) -> Optimum:
    """Minimise J over the controls in `use`, on `steps` equal RK4 steps or a grid chosen to suit.

    The search starts from the controls of `guess`, if given. One that does not converge still
    returns. Raises InputError for a problem that it must refuse, and ComputationError if the
    model cannot be run at all.
    """
    names = chosen_controls(scenario, use)
    with np.errstate(all="ignore"):
        problem = Problem(scenario, names)
        if steps is not None and not 1 <= steps <= grid.most_steps(problem):
            raise InputError("control.too_many_steps", limit=grid.most_steps(problem))
        with stage(0, 0.05):
            baseline = _uncontrolled(problem)
        ledger = Ledger(max_sweeps, time.thread_time() + max_seconds)
        start = (guess.t, np.column_stack(list(guess.controls.values()))) if guess else None
        with stage(0.05, 1):
            scheme, found = _search(problem, baseline, ledger, steps, start)
        return _result(scheme, found, baseline, names, ledger, steps)


def _uncontrolled(problem: Problem) -> Run:
    """With the integrals that make up the totals as further compartments."""
    scenario = problem.scenario
    model = with_integrals(scenario.model)
    values = dict.fromkeys(model.states, 0.0) | dict(scenario.values)
    try:
        return simulate(Scenario(model, values, scenario.t_end))
    except ComputationError:
        pass
    try:
        simulate(replace(scenario, method="auto"))
    except ComputationError as error:
        raise ComputationError("control.uncontrolled_fails", reason=error.message) from None
    raise ComputationError("control.objective_undefined")


def _search(
    problem: Problem,
    baseline: Run,
    ledger: Ledger,
    steps: int | None,
    guess: tuple[Array, Array] | None,
) -> tuple[Scheme, Found]:
    guide = None
    if steps is None or steps > _GUIDED_STEPS:
        scheme, t = grid.first_grid(problem, baseline.mesh)
        found = Search(scheme, ledger).adaptive(t, guess)
        if steps is None:
            return scheme, found
        guide = found.path
    scheme = Explicit(problem)
    return scheme, Search(scheme, ledger).fixed(steps, guide)


def _result(
    scheme: Scheme,
    found: Found,
    baseline: Run,
    use: tuple[str, ...],
    ledger: Ledger,
    steps: int | None,
) -> Optimum:
    problem, path = scheme.problem, found.path
    scenario, n = problem.scenario, problem.n
    model = scenario.model
    t, x, costates = path.t, path.x, found.adjoint.costates[:, :-1]
    if steps is None:
        t, x, costates = _filled_in(scheme, path, found.adjoint.costates)
    without = between_steps(baseline.scenario, baseline.mesh, t)[:, :n]
    end = baseline.y[-1]
    totals_without = Totals.of(model, end[n:].tolist(), float(problem.terminal(end[:n])[0]))
    table = Table(scenario, integrands(model), problem.arguments)
    integrals = scheme.stage_weights(path.t) @ table(*scheme.stage_points(path))
    totals = Totals.of(model, integrals.tolist(), float(path.terminal[0]))
    idle = (path.u == [scenario.values[name] for name in model.controls]).all()
    if idle and steps is None:  # the two runs are one
        x, totals = without, totals_without

    def by_state(values: Array) -> dict[str, Array]:
        return dict(zip(model.states, values.T, strict=True))

    u = problem.clamp(grid.resampled(t, path.t, path.u))
    return Optimum(
        scenario=scenario,
        use=use,
        converged=found.failure is None,
        t=t,
        controls=dict(zip(model.controls, u.T, strict=True)),
        states=by_state(x),
        uncontrolled=by_state(without),
        costates=by_state(costates),
        totals=totals,
        totals_uncontrolled=totals_without,
        history=tuple(ledger.history),
        method=scheme.name,
        steps=len(path.t) - 1,
        error=found.error,
        notes=_notes(found, scenario, use),
    )


def _notes(found: Found, scenario: Scenario, use: Sequence[str]) -> tuple[Message, ...]:
    notes = [found.failure] if found.failure else []
    if not found.failure and found.error > grid.ACCURACY:
        notes.append(Message("control.coarse", steps=len(found.path.t) - 1, error=found.error))
    if not use:
        notes.append(Message("control.none_in_use"))
    return (*notes, *scenario.broken_assumptions())


def _filled_in(scheme: Scheme, path: Path, multipliers: Array) -> tuple[Array, Array, Array]:
    """Times, states and costates, with points added between the steps to make smooth curves."""
    problem, h = scheme.problem, np.diff(path.t)
    t = grid.divided(path.t, np.maximum(2, np.ceil(h / path.t[-1] * _POINTS)).astype(int))
    values = np.hstack([path.x, multipliers[:, :-1]])
    curves = grid.resampled(t, path.t, values)
    if isinstance(scheme, Explicit):  # a stiff model's slopes are too noisy to bend a cubic with
        points = path.t, path.x, path.u
        costate_slopes = -(multipliers[:, None] @ problem.jacobians(*points))[:, 0, :-1]
        slopes = np.hstack([problem.rates(*points)[:, :-1], costate_slopes])
        left = np.minimum(np.searchsorted(path.t, t, side="right") - 1, len(h) - 1)
        size = h[left, None]
        s, rise = (t - path.t[left])[:, None] / size, values[left + 1] - values[left]
        early, late = size * slopes[left] - rise, size * slopes[left + 1] - rise
        curves += finite(s * (1 - s) * ((1 - s) * early - s * late))
    return t, curves[:, : problem.n], curves[:, problem.n :]
