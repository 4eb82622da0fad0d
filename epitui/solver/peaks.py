"""Peaks, located on the solution itself rather than on a plotting grid."""

from dataclasses import dataclass

import numpy as np

from epitui.solver import lsoda
from epitui.solver.failure import Breakdown
from epitui.solver.run import Run, between_steps


@dataclass(frozen=True)
class Peak:
    t: float
    value: float


def highest(run: Run, name: str) -> Peak:
    """The largest value of a compartment or definition, which may be at either end."""
    values = np.nan_to_num(run.of(name, run.mesh.t, run.mesh.y), nan=-np.inf)
    index = int(values.argmax())
    # On a plateau the maximum is rounding error, and its time means nothing.
    for end in (0, len(values) - 1):
        if values[end] >= values[index] - 1e-9 * abs(values[index]):
            index = end
            break
    # Of several near-equal waves, the steps may have caught the wrong one nearest its top.
    rivals = [i for i in crest_indices(values) if values[i] > 0.98 * values[index] > 0]
    rivals = sorted(rivals, key=lambda i: -values[i])[:4]
    peaks = [_refined(run, name, i) for i in dict.fromkeys([index, *rivals])]
    best = max(peaks, key=lambda peak: peak.value)
    return best if best.value > peaks[0].value + 1e-9 * abs(best.value) else peaks[0]


def crests(run: Run, name: str, limit: int = 20) -> list[Peak]:
    """The first `limit` local maxima after the start, in order of time."""
    found = crest_indices(run.of(name, run.mesh.t, run.mesh.y))
    return [_refined(run, name, index) for index in found[:limit]]


def crest_indices(values: np.ndarray) -> list[int]:
    """Indices of the local maxima that stand clear of rounding error."""
    noise = 1e-8 * float(np.abs(values[np.isfinite(values)]).max(initial=0))
    with np.errstate(invalid="ignore"):
        slopes = np.sign(np.diff(values))
    turns = [0, *(np.flatnonzero(slopes[1:] != slopes[:-1]) + 1).tolist(), len(values) - 1]
    found: list[int] = []
    extreme, rising = 0, False
    for index in turns:
        gain = (float(values[index]) - float(values[extreme])) * (1 if rising else -1)
        if gain > 0:
            extreme = index
        elif gain < -noise:
            found += [extreme] if rising else []
            extreme, rising = index, not rising
    return found


def _refined(run: Run, name: str, index: int) -> Peak:
    mesh = run.mesh
    first, last = max(index - 1, 0), min(index + 1, len(mesh.t) - 1)
    t = np.linspace(mesh.t[first], mesh.t[last], 65)
    at_step = Peak(float(mesh.t[index]), float(run.of(name, mesh.t[[index]], mesh.y[[index]])[0]))
    y = between_steps(run.scenario, mesh, t)
    if index in (first, last) and run.of(name, t, y).argmax() == (index == last) * (len(t) - 1):
        return at_step  # still falling away from an end of the run, so there is nothing to locate
    if run.scenario.method == "auto":
        try:
            y = lsoda.solve(run.scenario, mesh.y[first].copy(), t, in_phase=False).y
        except Breakdown:
            return at_step
    values = np.nan_to_num(run.of(name, t, y), nan=-np.inf)
    top = int(values.argmax())
    flat = values[top] <= at_step.value + 1e-9 * abs(at_step.value) and index in (first, last)
    if top in (0, len(t) - 1) or flat or run.scenario.method == "euler":
        return at_step
    before, middle, after = (float(value) for value in values[top - 1 : top + 2])
    curvature = before - 2 * middle + after
    shift = (before - after) / (2 * curvature) if -np.inf < curvature < 0 else 0.0
    return Peak(float(t[top] + shift * (t[1] - t[0])), middle - (before - after) * shift / 4)
