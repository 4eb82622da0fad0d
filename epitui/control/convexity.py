"""Sweeps follow ∂H/∂u, so they would miss a lower H beyond a hump. This looks for one."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from epitui.control.passes import Adjoint, Path
from epitui.control.problem import Problem
from epitui.control.sweep import node_weights
from epitui.errors import InputError
from epitui.model import expression as ex
from epitui.solver.run import Array


def refuse_hidden_minimum(problem: Problem, path: Path, adjoint: Adjoint, allowed: float) -> None:
    """Raises InputError if other controls lower ∫H by `allowed` more than a convex H could fall."""
    t, x, costates = path.t, path.x, adjoint.costates[:, :-1]
    names = list(problem.scenario.model.controls)
    slope, curvature = problem.slopes(t, x, path.u, costates)
    quadratic = not set(names) & set(ex.names_in(*problem.formulas.slopes[problem.m :]))
    smooth = not any(node.name == "step" for node in ex.walk(problem.formulas.slopes))
    if quadratic and smooth and _dominant_diagonal(curvature):
        return
    here = problem.hamiltonian(t, x, path.u, costates)[:, 0]
    for moved, levels in _alternatives(problem):
        hidden = np.zeros(len(t))
        for level in levels:
            u = path.u.copy()
            u[:, moved] = level
            fall = here - problem.hamiltonian(t, x, u, costates)[:, 0]
            hidden = np.fmax(hidden, fall - np.maximum(((path.u - u) * slope).sum(axis=1), 0))
        if hidden @ node_weights(t) > allowed:
            raise InputError("control.not_convex", names=[names[index] for index in moved])


def _dominant_diagonal(curvature: Array) -> bool:
    own = np.diagonal(curvature, axis1=1, axis2=2)
    return bool((2 * own >= np.abs(curvature).sum(axis=2)).all())


def _alternatives(problem: Problem) -> Iterator[tuple[list[int], Array]]:
    """Each control across its range, then each pair at the corners of theirs."""
    free = np.flatnonzero(problem.free).tolist()
    bounds = np.column_stack([problem.low, problem.high])
    for index in free:
        yield [index], np.linspace(bounds[index, 0], bounds[index, 1], 17)
    for first, second in combinations(free, 2):
        yield [first, second], np.array(list(product(bounds[first], bounds[second])))
