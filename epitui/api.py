"""The public API. Its results are plain copies, so that the internals stay free to change."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from epitui.analysis import analyze as analysis
from epitui.control import optimize as control
from epitui.errors import EpituiError, Message
from epitui.model import model, reader
from epitui.model.scenario import Scenario
from epitui.model.text import Lang
from epitui.present.wording import Wording
from epitui.solver import simulate as solver

Curve = NDArray[np.float64]


@dataclass(frozen=True)
class Model:
    """From `load_model`. `compartments` holds the starting values, and `controls` the bounds."""

    id: str
    title: str
    compartments: dict[str, float]
    parameters: dict[str, float]
    controls: dict[str, tuple[float, float]]
    presets: tuple[str, ...]
    t_end: float
    _parsed: model.Model = field(repr=False, compare=False)


@dataclass(frozen=True, eq=False)
class Simulation:
    t: Curve
    states: dict[str, Curve]
    steps: int
    rejected: int
    evaluations: int
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Equilibrium:
    kind: str  # "disease-free" or "endemic"
    state: dict[str, float]
    eigenvalues: tuple[complex, ...]
    stability: str  # "stable", "unstable" or "non-hyperbolic"


@dataclass(frozen=True)
class Analysis:
    r0: float | None
    equilibria: tuple[Equilibrium, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class OptimalControl:
    """Unless `converged`, this is only where the search stopped."""

    objective: float
    objective_uncontrolled: float
    converged: bool
    iterations: int
    t: Curve
    controls: dict[str, Curve]
    states: dict[str, Curve]
    uncontrolled: dict[str, Curve]
    notes: tuple[str, ...]


ModelSource = Model | str | os.PathLike[str]


def load_model(source: str | os.PathLike[str], *, lang: Lang = "en") -> Model:
    """A built-in model by its id, or a model file by its path."""
    with _errors_in(lang):
        parsed = reader.load_model(os.fspath(source))
    return Model(
        parsed.id,
        parsed.title.get(lang),
        {name: start.value for name, start in parsed.compartments.items()},
        {name: parameter.value for name, parameter in parsed.parameters.items()},
        {name: (bounds.low, bounds.high) for name, bounds in parsed.controls.items()},
        tuple(parsed.presets),
        parsed.t_end,
        parsed,
    )


def simulate(
    model: ModelSource,
    values: Mapping[str, float] | None = None,
    *,
    preset: str | None = None,
    t_end: float | None = None,
    method: str | None = None,
    steps: int | None = None,
    tol: float | None = None,
    points: int = solver.DEFAULT_POINTS,
    at: Iterable[float] | None = None,
    lang: Lang = "en",
) -> Simulation:
    """The states at `points` evenly spaced times, or at exactly the times `at`."""
    with _errors_in(lang):
        scenario = _scenario(model, values, preset, t_end=t_end, steps=steps, tol=tol)
        scenario = scenario.with_method(method or scenario.method)
        run = solver.simulate(scenario, points=points, at=None if at is None else list(at))
    counts, notes = run.statistics, _notes(scenario, run.notes, lang)
    return Simulation(
        run.t, dict(run.states), counts.steps, counts.rejected, counts.evaluations, notes
    )


def analyze(
    model: ModelSource,
    values: Mapping[str, float] | None = None,
    *,
    preset: str | None = None,
    lang: Lang = "en",
) -> Analysis:
    """R0, which is None where it is not defined, and every non-negative equilibrium."""
    with _errors_in(lang):
        found = analysis.analyze(_scenario(model, values, preset))
    equilibria = tuple(
        Equilibrium(point.kind, dict(point.state), point.eigenvalues, point.stability)
        for point in found.equilibria
    )
    return Analysis(found.r0, equilibria, _notes(found.scenario, found.notes, lang))


def optimize(
    model: ModelSource,
    values: Mapping[str, float] | None = None,
    *,
    preset: str | None = None,
    t_end: float | None = None,
    use: Sequence[str] | None = None,
    steps: int | None = None,
    lang: Lang = "en",
) -> OptimalControl:
    """The controls that minimise the objective: all of them, or those in `use`."""
    with _errors_in(lang):
        best = control.optimize(_scenario(model, values, preset, t_end=t_end), use, steps)
    return OptimalControl(
        best.objective,
        best.objective_uncontrolled,
        best.converged,
        best.iterations,
        best.t,
        dict(best.controls),
        dict(best.states),
        dict(best.uncontrolled),
        _notes(best.scenario, best.notes, lang),
    )


def _scenario(
    source: ModelSource,
    values: Mapping[str, float] | None,
    preset: str | None,
    **settings: float | None,
) -> Scenario:
    parsed = source._parsed if isinstance(source, Model) else reader.load_model(os.fspath(source))
    scenario = Scenario.of(parsed, preset).with_values(values or {})
    for name, value in settings.items():
        scenario = scenario if value is None else scenario.with_setting(name, value)
    return scenario


def _notes(scenario: Scenario, notes: Sequence[Message], lang: Lang) -> tuple[str, ...]:
    return tuple(map(Wording(lang).message, [*notes, *scenario.broken_assumptions()]))


@contextmanager
def _errors_in(lang: Lang) -> Iterator[None]:
    try:
        yield
    except EpituiError as error:
        error.args = (Wording(lang).message(error.message),)
        raise
