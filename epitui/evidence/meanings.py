"""What each computed term asks of the solver, the analysis or the optimiser."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from scipy.optimize import brentq

from epitui.analysis.analyze import analyze
from epitui.analysis.explore.sensitivity import elasticities
from epitui.analysis.explore.thresholds import thresholds
from epitui.analysis.reproduction import NextGeneration, require_next_generation
from epitui.errors import ComputationError
from epitui.evidence import accuracy, along_run, spectrum, terms
from epitui.evidence.cache import per_scenario
from epitui.evidence.point import Point
from epitui.evidence.precise import Estimate
from epitui.evidence.terms import Absent
from epitui.model.expression import Expr
from epitui.model.scenario import RUN_SETTINGS, Scenario

Meaning = Callable[[str, list[Expr], Point], Estimate]

_SOLVED = 1e-10  # the relative error of an equilibrium, R0 or a threshold
# Every formula of a model is tested at the same random points, so many are worth keeping.
_analysis = per_scenario(analyze, 256)
_next_generation = per_scenario(require_next_generation, 256)
_thresholds = per_scenario(thresholds, 64)
_elasticities = per_scenario(elasticities, 64)


def result_of(term: Expr, point: Point) -> Estimate:
    return _MEANINGS[term.name](term.name, terms.arguments(term), point)


def _generation(scenario: Scenario) -> NextGeneration:
    try:
        return _next_generation(scenario)
    except ComputationError as error:
        raise Absent("query.no_r0", reason=error.message) from None


def _reproduction(term: str, args: list[Expr], point: Point) -> Estimate:
    found = _generation(point.scenario)
    if term == "R0":
        return Estimate.of(found.r0, _SOLVED)
    matrix = {"matrix_F": found.F, "matrix_V": found.V, "matrix_K": found.K}[term]
    row, column = (found.infected.index(arg.name) for arg in args)
    return Estimate.of(matrix[row, column], _SOLVED, 1e-14 * abs(matrix[row]).max())


def _disease_free(term: str, args: list[Expr], point: Point) -> Estimate:
    try:
        state = _generation(point.scenario).disease_free
    except Absent:
        points = [p for p in _analysis(point.scenario).equilibria if p.kind == "disease-free"]
        if not points:
            raise Absent("query.no_disease_free") from None
        state = points[0].state
    return point.visiting(state, _SOLVED).value(args[0])


def _endemic(term: str, args: list[Expr], point: Point) -> Estimate:
    points = [p for p in _analysis(point.scenario).equilibria if p.kind == "endemic" and p.isolated]
    if term == "endemic_count":
        return Estimate.of(len(points))
    if not points:
        raise Absent("query.no_endemic")
    if term == "nth_endemic":
        chosen = points[point.counted(args[1], term, len(points)) - 1]
    else:
        chosen = max(points, key=lambda p: p.stability == "stable")
    return point.visiting(chosen.state, _SOLVED).value(args[0])


def _of_jacobian(term: str, args: list[Expr], point: Point) -> Estimate:
    model = point.scenario.model
    argument = 0.0
    if term == "charpoly":
        argument = point.number(args[0])
    elif args:
        argument = point.counted(args[0], term, len(model.states))
    entries = [[point.value(entry) for entry in row] for row in model.jacobian]
    return spectrum.of_jacobian(term, entries, argument)


def _threshold(term: str, args: list[Expr], point: Point) -> Estimate:
    found = _thresholds(point.scenario, args[0].name)
    if not found:
        raise Absent("query.no_threshold", name=args[0].name)
    return Estimate.of(found[0], _SOLVED, 1e-14)


def _elasticity(term: str, args: list[Expr], point: Point) -> Estimate:
    found = _elasticities(point.scenario)
    value = found.get(args[0].name, 0.0) if found else math.nan
    if math.isnan(value):
        raise Absent("query.no_elasticity", name=args[0].name)
    return Estimate.of(value, 1e-7, 1e-8)


def _root(term: str, args: list[Expr], point: Point) -> Estimate:
    query, name, low, high = args[0], args[1].name, point.number(args[2]), point.number(args[3])

    def function(value: float) -> float:
        return point.moved(name, value).number(query)

    ends = function(low), function(high)
    if min(ends) > 0 or max(ends) < 0:
        raise Absent("query.no_root", name=name, low=low, high=high)
    root = brentq(function, low, high, xtol=1e-300, rtol=1e-11, maxiter=200, disp=False)
    return Estimate.of(root, 1e-8)


def _slope(term: str, args: list[Expr], point: Point) -> Estimate:
    """Central differences, extrapolated. The exact derivatives never get here."""
    query, name = args[0], args[1].name
    centre = point.current(name)

    def difference(step: float) -> Estimate:
        above, below = (point.moved(name, centre + shift).value(query) for shift in (step, -step))
        size = Estimate.of(2 * step).value
        return Estimate((above.value - below.value) / size, (above.error + below.error) / size)

    step = 1e-3 * (abs(centre) if abs(centre) > 1e-300 else 1e-2)
    coarse, fine = difference(step), difference(step / 2)
    correction = (fine.value - coarse.value) / 3
    return Estimate(fine.value + correction, fine.error + abs(correction))


def _given(term: str, args: list[Expr], point: Point) -> Estimate:
    # From the right, since given(given(e, a = 1), b = 2) reaches here as given(e, a = 1, b = 2).
    for name, value in reversed(list(zip(args[1::2], args[2::2], strict=True))):
        point = _changed(point, name.name, value)
    return point.value(args[0])


def _changed(point: Point, name: str, value: Expr) -> Point:
    scenario = point.scenario
    if name in scenario.values and name not in point.state:
        return replace(point, scenario=scenario.with_values({name: point.number(value)}))
    if name == "method":
        return replace(point, scenario=scenario.with_method(value.name))
    if name in RUN_SETTINGS:
        return replace(point, scenario=scenario.with_setting(name, point.number(value)))
    return point.moved(name, point.number(value))


def _setting(term: str, args: list[Expr], point: Point) -> Estimate:
    return Estimate.of(getattr(point.scenario, term))


def _of_method(term: str, args: list[Expr], point: Point) -> Estimate:
    if args:
        return Estimate.of(accuracy.final_error(point.scenario, args[0].name))
    return Estimate.of(accuracy.of_method(term, point.scenario))


_MEANINGS: Mapping[str, Meaning] = {
    **dict.fromkeys(("R0", "matrix_F", "matrix_V", "matrix_K"), _reproduction),
    "dfe": _disease_free,
    **dict.fromkeys(("endemic", "nth_endemic", "endemic_count"), _endemic),
    **dict.fromkeys((*terms.OF_JACOBIAN, *terms.SPECTRAL), _of_jacobian),
    "threshold": _threshold,
    "elasticity": _elasticity,
    "root": _root,
    **dict.fromkeys(terms.DERIVATIVE, _slope),
    "given": _given,
    **dict.fromkeys(RUN_SETTINGS, _setting),
    **dict.fromkeys((*terms.OF_METHOD, "error_in"), _of_method),
    **along_run.MEANINGS,
}
