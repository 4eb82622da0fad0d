"""Sweeps follow ∂H/∂u, so they would miss a lower H beyond a hump. This looks for one."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from epitui.control.passes import Adjoint, Path
from epitui.control.problem import Problem
from epitui.control.sweep import node_weights
from epitui.model import expression as ex
from epitui.solver.run import Array


class HiddenMinimum(Exception):
    """The controls `u`, which differ from the path's in `names`, lie beyond a hump in H."""

    def __init__(self, names: list[str], path: Path, u: Array) -> None:
        super().__init__(names)
        self.names, self.path, self.u = names, path, u


def look_beyond_humps(problem: Problem, path: Path, adjoint: Adjoint, allowed: float) -> None:
    """Raises HiddenMinimum if ∫H can fall by `allowed` more than it could if H were convex."""
    t, x, costates = path.t, path.x, adjoint.costates[:, :-1]
    names = list(problem.scenario.model.controls)
    slope, curvature = problem.slopes(t, x, path.u, costates)
    quadratic = not set(names) & set(ex.names_in(*problem.formulas.slopes[problem.m :]))
    smooth = not any(node.name == "step" for node in ex.walk(problem.formulas.slopes))
    if quadratic and smooth and _dominant_diagonal(curvature):
        return
    here = problem.hamiltonian(t, x, path.u, costates)[:, 0]
    for moved, levels in _alternatives(problem):
        hidden, lowest, better = np.zeros(len(t)), np.zeros(len(t)), path.u.copy()
        for level in levels:
            u = path.u.copy()
            u[:, moved] = level
            fall = here - problem.hamiltonian(t, x, u, costates)[:, 0]
            beyond = fall - np.maximum(((path.u - u) * slope).sum(axis=1), 0)
            wins = (beyond > 0) & (fall > lowest)
            better[wins], lowest[wins], hidden = u[wins], fall[wins], np.fmax(hidden, beyond)
        if hidden @ node_weights(t) > allowed:
            raise HiddenMinimum([names[index] for index in moved], path, better)


def _dominant_diagonal(curvature: Array) -> bool:
    own = np.diagonal(curvature, axis1=1, axis2=2)
    return bool((2 * own >= np.abs(curvature).sum(axis=2)).all())


def _alternatives(problem: Problem) -> Iterator[tuple[list[int], Array]]:
    """Each control across its range, then each pair across theirs."""
    free = np.flatnonzero(problem.free).tolist()
    levels = np.linspace(problem.low, problem.high, 17)
    for index in free:
        yield [index], levels[:, index]
    for first, second in combinations(free, 2):
        yield [first, second], np.array(list(product(levels[::2, first], levels[::2, second])))
