"""Which parameters to vary, and how far, for a telling picture before anyone chooses."""

import math

from epitui.analysis.explore.sensitivity import elasticities
from epitui.analysis.explore.thresholds import thresholds
from epitui.analysis.explore.varying import LARGEST, Interval, in_equations, r0_at, sensible_limits
from epitui.errors import InputError
from epitui.model import expression as ex
from epitui.model.scenario import Scenario

_LOG_RATIO = 40  # a threshold this many times away would hug the edge of a linear axis


def telling_parameters(scenario: Scenario) -> list[str]:
    """Every parameter and control that can vary, best first.

    First comes what most raises R0 through the infected compartments' own equations, usually a
    rate of transmission; then what most lowers it there, usually a rate of recovery.
    """
    model = scenario.model
    effects = {name: e for name, e in elasticities(scenario).items() if not math.isnan(e)}
    infected = [model.rates[model.states.index(name)] for name in model.infected]
    direct = {node.name for node in ex.walk(infected)}
    sides = [model.inline(side) for one in model.assumptions for side in (one.left, one.right)]
    tied = {node.name for node in ex.walk(sides)}
    names = [n for n in in_equations(model) if model.quantities[n].low < model.quantities[n].high]
    names.sort(key=lambda n: (n in tied, n not in direct, -round(abs(effects.get(n, 0)), 6)))
    raising, lowering = ([n for n in names if sign * effects.get(n, 0) > 0] for sign in (1, -1))
    return list(dict.fromkeys([*raising[:1], *lowering[:1], *names]))


def telling_parameter(scenario: Scenario) -> str:
    """The best one for a sweep, which is one that can bring R0 to 1 if any of the first few can."""
    names = telling_parameters(scenario)
    if not names:
        raise InputError("explore.no_parameters")
    return next((name for name in names[:8] if thresholds(scenario, name)), names[0])


def telling_pair(scenario: Scenario, x: str | None = None, y: str | None = None) -> tuple[str, str]:
    """The two parameters of a map: those given, or else the best of the others."""
    given = [name and scenario.quantity(name).name for name in (x, y)]
    spare = [] if x and y else [n for n in telling_parameters(scenario) if n not in given]
    if len(spare) < sum(not name for name in given):
        raise InputError("explore.needs_two")
    across, up = (name or spare.pop(0) for name in given)
    return across, up


def telling_interval(scenario: Scenario, name: str, log: bool | None = None) -> Interval:
    """Round limits around the current value and the nearest value at which R0 = 1.

    Unless `log` says which, the scale is logarithmic when those two lie far apart.
    """
    name = scenario.quantity(name).name
    value = scenario.values[name]
    value = math.copysign(min(max(abs(value), 1 / LARGEST), LARGEST / 10), value) if value else 0.0
    least, most = sensible_limits(scenario, name)
    if value < 0:
        return Interval(name, max(least, -_rounded(-2 * value, up=True)), min(most, 0))
    crossings = [one for one in thresholds(scenario, name) if 1 / LARGEST < one < LARGEST / 10]
    nearest = min(crossings, key=lambda one: abs(math.log(one / (value or 1))), default=value)
    small, large = min(value, nearest), max(value, nearest)
    is_share = most <= 1 and large > most / 10
    log = small > 0 and large > _LOG_RATIO * small if log is None else log
    high = most if is_share else _rounded(max(1.2 * value, 2 * nearest) or 1, up=True)
    if log:
        low = 10.0 ** math.floor(math.log10(small / 3 or high / 1000))
    else:
        low = 0 if _reaches_zero(scenario, name, small, is_share) else _rounded(small / 2, up=False)
    low, high = max(low, least), min(high, most, LARGEST)
    return Interval(name, low, high, log) if low < high else Interval(name, least, most)


def _reaches_zero(scenario: Scenario, name: str, small: float, is_share: bool) -> bool:
    """Not for a rate of leaving, near whose zero R0 or the population grows without bound."""
    if small == 0 or scenario.quantity(name).low > 0:
        return True
    near_zero, here = (r0_at(scenario, {name: value}) for value in (1e-6 * small, small))
    return near_zero < here or (is_share and near_zero < 1e3 * here)


def _rounded(value: float, up: bool) -> float:
    exponent = math.floor(math.log10(value))
    steps = [float(f"{digits}e{exponent}") for digits in (0.8, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)]
    if up:
        return min(step for step in steps if step >= value * (1 - 1e-9))
    return max(step for step in steps if step <= value * (1 + 1e-9))
