"""Choosing the times of the grid, and checking them by halving every step."""

from dataclasses import dataclass

import numpy as np

from epitui.control.passes import Adjoint, Explicit, Implicit, Path, Scheme
from epitui.control.problem import Problem
from epitui.control.sweep import amplitudes, law_at_nodes
from epitui.solver.run import Array, Mesh

ACCURACY = 1e-4  # promised of J; the estimates are held to a fraction of it
_FIRST_STEPS = 24
_MOST_EXPLICIT_STEPS = 1500  # beyond which implicit steps, ten times as dear, are cheaper
_STATE_ERROR = 1e-4  # in one step, as a share of the compartment's peak
_SHAPE_ERROR = 5e-3  # between two times of the grid, as a share of the control's peak


def most_steps(problem: Problem) -> int:
    """A sweep holds several matrices for every step, so memory sets a limit."""
    return min(50_000, max(600, 1_000_000 // (problem.n + 1) ** 2))


def first_grid(problem: Problem, mesh: Mesh) -> tuple[Scheme, Array]:
    """Steps that crowd where those of the uncontrolled run do, and keep the method stable."""
    end = problem.scenario.t_end
    picks = np.unique(np.linspace(0, len(mesh.t) - 1, 12 + len(mesh.t) // 50).astype(int)[:-1])
    picks = np.append(picks[:: 1 + len(picks) // 200], len(mesh.t) - 1)
    t, x = mesh.t[picks], mesh.y[picks, : problem.n]
    extremes = np.repeat([problem.low, problem.high], len(t), axis=0)
    matrices = problem.jacobians(np.tile(t, 2), np.tile(x, (2, 1)), extremes)[:, :-1, :-1]
    fastest = np.abs(np.linalg.eigvals(matrices)).reshape(2, len(t), -1).max(axis=(0, 2))
    for_stability = np.diff(t) * np.maximum(fastest[1:], fastest[:-1]) / 2
    stiff = for_stability.sum() > min(_MOST_EXPLICIT_STEPS, most_steps(problem) / 2)
    needed = np.maximum(np.diff(picks) / 10, np.diff(t) / end * _FIRST_STEPS)
    needed = 2 * needed if stiff else np.maximum(needed, for_stability)
    count = np.append(0, np.cumsum(needed))
    steps = min(int(np.ceil(count[-1])), most_steps(problem) // 2)
    grid = np.interp(np.linspace(0, count[-1], steps + 1), count, t)
    return (Implicit if stiff else Explicit)(problem), grid


def divided(t: Array, parts: Array | int) -> Array:
    """With each step cut into its number of equal parts."""
    count = np.append(0, np.cumsum(np.broadcast_to(parts, len(t) - 1)))
    return np.asarray(np.interp(np.arange(count[-1] + 1), count, t))


def resampled(t: Array, known: Array, u: Array) -> Array:
    """Controls given at the times `known`, at the times `t`."""
    return np.column_stack([np.interp(t, known, control) for control in u.T])


@dataclass(frozen=True)
class Check:
    """The same controls run on half the step size, and what that shows about each whole step."""

    fine: Path
    adjoint: Adjoint
    law: Array  # what the control law asks for along `fine`
    integration: Array  # the error in J from taking the step whole
    states: Array  # the error in the states, as a share of their peaks
    freedom: Array  # what J could gain if the controls were free to bend within the step
    shape: Array  # how far the control law departs from a straight line, as a share of its peak


def check(scheme: Scheme, path: Path, by_law: bool) -> Check | None:
    """`by_law` says that the controls obey their law at each time, not just on average."""
    t = divided(path.t, 2)
    fine = scheme.forward(t, resampled(t, path.t, path.u))
    if fine is None:
        return None
    adjoint = scheme.backward(fine)
    drift = np.zeros((len(path.t), scheme.problem.n + 1))
    drift[:, :-1] = path.x - fine.x[::2]
    drift[1:, -1] = np.cumsum(path.spent - fine.spent[::2] - fine.spent[1::2])
    inherited = adjoint.transitions[1::2] @ (adjoint.transitions[::2] @ drift[:-1, :, None])
    defect = drift[1:] - inherited[:, :, 0]
    peaks = np.abs(fine.x).max(axis=0)
    law, gains = law_at_nodes(scheme, fine, adjoint)
    freedom = 4 / 3 * gains[1::2] + (gains[:-1:2] + gains[2::2]) / 3
    if by_law:
        bend = np.abs(law[1::2] - (law[:-1:2] + law[2::2]) / 2) / amplitudes(law)
    else:
        jump = np.abs(np.diff(path.u, axis=0)) / amplitudes(path.u)
        bend = np.where(jump > 0.25, jump, 0.0)
        freedom *= _credible(jump, np.abs(law - fine.u)[1::2] / amplitudes(path.u))
    return Check(
        fine,
        adjoint,
        law,
        integration=np.abs((defect * adjoint.costates[2::2]).sum(axis=1)),
        states=(np.abs(defect[:, :-1]) / (peaks + 1e-9 * peaks.max() + 1e-280)).max(axis=1),
        freedom=freedom,
        shape=bend.max(axis=1),
    )


def _credible(jump: Array, asked: Array) -> Array:
    """The share of the law's promise that a finer grid could keep, for each step.

    On a singular arc the law asks for a leap to a bound, but the best control there moves no more
    than it already does from one step to the next.
    """
    nearby = np.convolve(jump.max(axis=1), np.ones(3))[1:-1] + 2 * _SHAPE_ERROR
    return np.asarray(nearby / np.maximum(asked.max(axis=1), nearby))


def _parts(errors: Array, allowed: float, order: int) -> Array:
    """Into how many parts to cut each step, so that the errors sum to less than `allowed`."""
    errors = np.nan_to_num(errors, nan=np.inf)
    if errors.sum() <= allowed:
        return np.ones(len(errors))
    # The fewest steps result when each part carries an equal error.
    roots = np.minimum(errors / allowed, 1e12) ** (1 / (order + 1))
    return np.asarray(np.ceil(roots * (2 * roots.sum()) ** (1 / order) - 0.1))


def refinement(found: Check, size: float, *, bend: bool, polish: bool, anyway: bool) -> Array:
    """The parts for each step: all ones if the grid will do.

    `bend` asks for steps that let the controls lower J, and `polish` for those that only improve
    the controls' shape. Small faults are worth mending only if there is to be another grid
    `anyway`.
    """
    h, slack = np.diff(found.fine.t[::2]), 1 if anyway else 3
    wanted = [_parts(found.integration, ACCURACY * size / 2, 4)]
    if not found.states.max() <= slack * _STATE_ERROR:
        wanted.append(np.ceil((found.states / _STATE_ERROR) ** 0.25))
    if bend:
        # Only the worst steps: along a singular arc, every step makes a small empty promise.
        worst = found.freedom >= np.sort(found.freedom)[-min(len(h), max(60, len(h) // 8))]
        wanted.append(worst * np.minimum(_parts(found.freedom, ACCURACY * size / 10, 2), 4))
    if polish and found.shape.max() > slack * _SHAPE_ERROR:
        wanted.append(np.minimum(np.ceil(found.shape / _SHAPE_ERROR), h / h.sum() * 2000))
    return np.asarray(np.nan_to_num(np.max(wanted, axis=0), nan=2).clip(1, 6), dtype=int)
