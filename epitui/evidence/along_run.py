"""The terms that follow a run: values in time, peaks, integrals and control strategies."""

from dataclasses import replace

from epitui.control.optimize import Optimum, chosen_controls, optimize
from epitui.control.pontryagin import objective_of
from epitui.control.strategies import strategies
from epitui.errors import ComputationError, InputError
from epitui.evidence import terms
from epitui.evidence.cache import per_scenario
from epitui.evidence.courses import MOST_CRESTS, Controlled, Course, Simulated
from epitui.evidence.point import Point
from epitui.evidence.precise import Estimate
from epitui.evidence.terms import Absent
from epitui.model import expression as ex
from epitui.model.expression import Expr

_INTEGRATED = 1e-6  # the relative error of what is read from a run
_optimize = per_scenario(optimize)
_strategies = per_scenario(strategies, 2)


def _optimum(term: str, point: Point) -> Optimum:
    if point.strategy is None:
        raise InputError("query.needs_strategy", term=term)
    use = tuple(name for name in point.strategy if name not in point.scenario.held)
    optimum = _optimize(point.scenario, use)
    if not optimum.converged:
        raise ComputationError("query.not_converged")
    return optimum


def _course(term: str, point: Point) -> Course:
    if point.strategy is None:
        return Simulated(point.scenario)
    return Controlled(_optimum(term, point))


def _curve(query: Expr, point: Point) -> Expr:
    plain, results = point.split(query)
    curve = ex.substitute(plain, {name.name: ex.number(float(x)) for name, x in results.items()})
    costates = terms.costates(point.scenario.model).values() if point.strategy is not None else ()
    varying = {*point.scenario.values, *costates}
    others = [name for name in ex.names_in(curve) if name not in varying]
    return ex.substitute(curve, {name: ex.number(point.current(name)) for name in others})


def _at(term: str, args: list[Expr], point: Point) -> Estimate:
    time = point.number(args[1]) if term == "at" else point.scenario.t_end
    return point.visiting(_course(term, point).state(time), _INTEGRATED, time).value(args[0])


def _extreme(term: str, args: list[Expr], point: Point) -> Estimate:
    curve, lowest = _curve(args[0], point), term.startswith("trough")
    start, end = [point.number(arg) for arg in args[1:]] or (0.0, point.scenario.t_end)
    peak = _course(term, point).highest(ex.neg(curve) if lowest else curve, start, end)
    value = -peak.value if lowest else peak.value
    return Estimate.of(peak.t if "time" in term else value, _INTEGRATED)


def _crest(term: str, args: list[Expr], point: Point) -> Estimate:
    wanted = point.counted(args[1], term, MOST_CRESTS)
    crests = _course(term, point).crests(_curve(args[0], point), wanted)
    crest = crests[point.counted(args[1], term, len(crests)) - 1]
    return Estimate.of(crest.t if "time" in term else crest.value, _INTEGRATED)


def _crossing(term: str, args: list[Expr], point: Point) -> Estimate:
    time = _course(term, point).crossing(_curve(args[0], point), point.number(args[1]))
    return Estimate.of(time, _INTEGRATED)


def _integral(term: str, args: list[Expr], point: Point) -> Estimate:
    return Estimate.of(_course(term, point).integral(_curve(args[0], point)), _INTEGRATED)


def _objective(term: str, args: list[Expr], point: Point) -> Estimate:
    if point.strategy is not None:
        return Estimate.of(_optimum(term, point).objective, 1e-4)
    objective = objective_of(point.scenario.model)
    terminal = ex.call("final", objective.terminal)
    return point.value(ex.add(ex.call("integral", objective.running), terminal))


def _strategy(term: str, args: list[Expr], point: Point) -> Estimate:
    use = chosen_controls(point.scenario, [arg.name for arg in args[1:]] or None)
    return replace(point, strategy=use).value(args[0])


def _of_strategy(term: str, args: list[Expr], point: Point) -> Estimate:
    optimum = _optimum(term, point)
    value: float | None
    if term == "leaves_bound":
        value = Controlled(optimum).leaves_bound(args[0].name)
    elif term in ("icer", "dominated"):
        ranked = _strategies(point.scenario)
        if not all(strategy.converged for strategy in ranked):
            raise ComputationError("query.not_converged")
        row = next(strategy for strategy in ranked if strategy.use == optimum.use)
        value = row.icer if term == "icer" else row.dominated
    else:
        value = {"cost": optimum.cost, "averted": optimum.averted}.get(term, optimum.iterations)
    if value is None:
        raise Absent("query.not_for_strategy", term=term)
    return Estimate.of(value, 1e-4)


MEANINGS = {
    **dict.fromkeys(("at", "final"), _at),
    **dict.fromkeys(("peak", "peak_time", "peak_between", "peak_time_between"), _extreme),
    **dict.fromkeys(("trough", "trough_time"), _extreme),
    **dict.fromkeys(("crest", "crest_time"), _crest),
    "crossing": _crossing,
    "integral": _integral,
    "J": _objective,
    **dict.fromkeys(("optimal", "using"), _strategy),
    **dict.fromkeys((*terms.OF_STRATEGY, "leaves_bound"), _of_strategy),
}
