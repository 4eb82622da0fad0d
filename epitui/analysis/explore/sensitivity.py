"""Local sensitivity: the elasticity (p/R0)·∂R0/∂p of R0 to each parameter p."""

import math

from epitui.analysis.explore.varying import in_equations, r0_at
from epitui.model.scenario import Scenario
from epitui.work import stage

_STEPS = (1e-5, 1e-7, 1e-9)  # relative; the shorter ones only where R0 bends sharply


def elasticities(scenario: Scenario) -> dict[str, float]:
    """For every parameter, and every control that is not 0, in the order of the file.

    Empty where R0 is 0 or not defined. NaN for a parameter in which R0 has no derivative.
    """
    r0 = r0_at(scenario, {})
    if not r0 > 0:
        return {}
    model = scenario.model
    names = [*model.parameters, *(name for name in model.controls if scenario.values[name])]
    found = dict.fromkeys(names, 0.0)
    moving = [name for name in in_equations(model) if scenario.values[name]]
    for index, name in enumerate(moving):
        with stage(index / len(moving), index / len(moving)):
            found[name] = _elasticity(scenario, name, r0)
    return found


def _elasticity(scenario: Scenario, name: str, r0: float) -> float:
    """Two difference quotients, extrapolated to a step of 0; both on one side at a bound."""
    value, quantity = scenario.values[name], scenario.quantity(name)
    for step in _STEPS:
        quotients: list[tuple[float, float]] = []
        for multiple in (1, -1, 2, -2):
            moved = value * (1 + multiple * step)
            if len(quotients) < 2 and quantity.low <= moved <= quantity.high and moved != value:
                change = (moved - value) / value
                quotient = (r0_at(scenario, {name: moved}) - r0) / r0 / change
                quotients += [(change, quotient)] if math.isfinite(quotient) else []
        if len(quotients) < 2:
            continue
        (h1, q1), (h2, q2) = quotients
        if abs(q1 - q2) <= 3e-4 * max(1, abs(q1)):
            # The digits beyond these are rounding error, which would make 1 and 0 look inexact.
            return round((q1 * h2 - q2 * h1) / (h2 - h1), 9) + 0.0
    return math.nan
