"""The search for the optimum: sweep, check the grid, refine it, and sweep again."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from epitui.control import grid
from epitui.control.convexity import HiddenMinimum, look_beyond_humps
from epitui.control.passes import Adjoint, Path, Scheme
from epitui.control.sweep import Descent, Exhausted, Ledger, law_at_nodes, mix
from epitui.errors import ComputationError, InputError, Message
from epitui.solver.run import Array

_ROUGH, _FINE = 2e-2, 1e-3  # tolerances on the controls; J is good to about their squares
_MOST_GRIDS = 14
_POLISHED_GRIDS = 3
_MOST_HUMPS = 6


@dataclass(frozen=True)
class Found:
    """`error` estimates the relative error of J. `failure` says why this is not the optimum."""

    path: Path
    adjoint: Adjoint
    error: float
    failure: Message | None = None


class Search:
    def __init__(self, scheme: Scheme, ledger: Ledger, *, by_law: bool = True) -> None:
        self.scheme, self.problem, self.ledger = scheme, scheme.problem, ledger
        self.by_law = by_law  # until the plain sweep fails and descent takes over
        self._stalled = False

    def adaptive(self, t: Array, guess: tuple[Array, Array] | None = None) -> Found:
        """Starting from the grid `t`, and from the times and controls of `guess` if given."""
        starts = self._starts(t, guess)
        while not starts and 4 * len(t) <= grid.most_steps(self.problem):
            starts = self._starts(t := grid.divided(t, 4), guess)
        if not starts:
            raise ComputationError("control.blows_up")
        return self._attempted(starts, self._refined)

    def fixed(self, steps: int, guide: Path | None = None) -> Found:
        """On equal steps, whose error is reported but not mended."""
        t = np.linspace(0, self.problem.scenario.t_end, steps + 1)
        starts = self._starts(t, (guide.t, guide.u) if guide else None)
        if not starts:
            raise ComputationError("control.too_few_steps", steps=steps)
        return self._attempted(starts, lambda rough: self._unrefined(rough, guide))

    def _attempted(self, starts: Sequence[Path], finish: Callable[[Path], Found]) -> Found:
        """Where H has a lower minimum beyond a hump, start again from there while that helps."""
        lowest, t = math.inf, starts[0].t
        for _ in range(_MOST_HUMPS):
            try:
                return finish(self._first(starts))
            except Exhausted:
                return self._given_up(starts[0])
            except HiddenMinimum as hidden:
                names, reached = hidden.names, hidden.path
                starts = self._starts(t, (reached.t, hidden.u))
            if not starts or reached.objective > lowest - grid.ACCURACY * reached.size / 10:
                break
            lowest = reached.objective
        raise InputError("control.not_convex", names=names)

    def _unrefined(self, rough: Path, guide: Path | None) -> Found:
        path, steps, error = self._solved(rough, _FINE), len(rough.t) - 1, math.inf
        if checked := grid.check(self.scheme, path, self.by_law):
            error = abs(checked.fine.objective - path.objective) * 16 / 15
            error = (error + self.by_law * checked.freedom.sum()) / self.ledger.size(path)
        if error <= 1e-2 and not self.by_law:
            # Only a grid that follows the switches can show what this one loses by missing them.
            aside = Search(self.scheme, replace(self.ledger, history=[], best=None), by_law=False)
            finer = guide or aside._refined(path).path
            error = max(error, (path.objective - finer.objective) / self.ledger.size(finer))
        adjoint = self.scheme.backward(path)
        if not error <= 1e-2:  # such costates say nothing of H's shape either
            return Found(path, adjoint, float(error), Message("control.too_coarse", steps=steps))
        return self._concluded(path, adjoint, float(error))

    def _starts(self, t: Array, guess: tuple[Array, Array] | None = None) -> list[Path]:
        """Runs with constant controls, or with the guess alone, the best first."""
        low, high = self.problem.low, self.problem.high
        levels = dict.fromkeys(map(tuple, (self.problem.clamp(0 * low), (low + high) / 2, high)))
        trials = [np.tile(level, (len(t), 1)) for level in levels]
        if guess is not None:
            trials = [grid.resampled(t, *guess)]
        paths = [path for u in trials if (path := self.scheme.forward(t, self.problem.clamp(u)))]
        if not paths and (path := self.scheme.forward(t, np.tile(low, (len(t), 1)))):
            paths = [path]
        if paths and not self.ledger.floor:
            self.ledger.floor = 1e-10 * min(path.size for path in paths)
        return sorted(paths, key=lambda path: path.objective)

    def _first(self, starts: Sequence[Path]) -> Path:
        """A rough optimum. A problem hard enough to need descent may have several."""
        best = self._solved(starts[0], _ROUGH)
        if self.by_law:
            return best
        others = [self._solved(start, _ROUGH / 4) for start in (best, *starts[1:])]
        return min(others, key=self._on_half_steps)

    def _on_half_steps(self, path: Path) -> float:
        t = grid.divided(path.t, 2)
        fine = self.scheme.forward(t, grid.resampled(t, path.t, path.u))
        return fine.objective if fine else math.inf

    def _solved(self, start: Path, tolerance: float) -> Path:
        if self.by_law and (path := mix(self.scheme, start, self.ledger, tolerance)):
            return path
        if self.by_law and self.ledger.best and self.ledger.best.objective < start.objective:
            start = self.ledger.best
        self.by_law = False
        descent = Descent(self.scheme, start, self.ledger, tolerance)
        self._stalled = not descent.run()
        return descent.best

    def _refined(self, path: Path) -> Found:
        previous = math.inf  # J on the last grid that was solved finely
        for number in range(_MOST_GRIDS):
            checked = grid.check(self.scheme, path, self.by_law)
            parts = np.full(len(path.t) - 1, 2)
            if checked:
                size, objective = self.ledger.size(path), checked.fine.objective
                # The law can promise far more than a finer grid delivers, as on a singular arc.
                freedom = min(float(checked.freedom.sum()), abs(previous - objective) / 2)
                bend, polish = freedom > grid.ACCURACY * size / 10, number < _POLISHED_GRIDS
                parts = grid.refinement(checked, size, bend=bend, polish=polish, anyway=not number)
                if number and parts.max() == 1:
                    error = (abs(objective - path.objective) / 7 + 2 * freedom) / size
                    return self._concluded(checked.fine, checked.adjoint, error)
                if number and not self.by_law:  # or chattering would be refined without end
                    self._look_beyond_humps(checked.fine, checked.adjoint, 10 * grid.ACCURACY)
                previous = objective if number else math.inf
            if parts.sum() > grid.most_steps(self.problem):
                break
            if (start := self._carried_over(path, checked, grid.divided(path.t, parts))) is None:
                break
            path = self._solved(start, _FINE)
        failure = Message("control.grid_not_found", steps=len(path.t) - 1)
        return self._concluded(path, self.scheme.backward(path), math.inf, failure)

    def _carried_over(self, path: Path, checked: grid.Check | None, t: Array) -> Path | None:
        """The start on a new grid. The check was a sweep too, so its law is tried first."""
        if checked and self.by_law:
            ahead = self.scheme.forward(t, grid.resampled(t, checked.fine.t, checked.law))
            if ahead and ahead.objective < checked.fine.objective + 1e-4 * self.ledger.size(path):
                return ahead
        return next(iter(self._starts(t, (path.t, path.u) if checked else None)), None)

    def _look_beyond_humps(self, path: Path, adjoint: Adjoint, share: float) -> None:
        look_beyond_humps(self.problem, path, adjoint, share * self.ledger.size(path))

    def _given_up(self, start: Path) -> Found:
        path, sweeps = self.ledger.best or start, len(self.ledger.history)
        key = "control.out_of_sweeps" if sweeps >= self.ledger.max_sweeps else "control.out_of_time"
        return Found(path, self.scheme.backward(path), math.inf, Message(key, sweeps=sweeps))

    def _concluded(
        self, path: Path, adjoint: Adjoint, error: float, failure: Message | None = None
    ) -> Found:
        self._look_beyond_humps(path, adjoint, grid.ACCURACY)
        if not self.by_law:
            path = self._ending_by_law(path, adjoint)
        stalled = Message("control.stalled") if self._stalled else None
        return Found(path, adjoint, error, failure or stalled)

    def _ending_by_law(self, path: Path, adjoint: Adjoint) -> Path:
        """Descent leaves the last value loose, as J hardly feels it; the end conditions fix it."""
        law, _ = law_at_nodes(self.scheme, path, adjoint)
        mended = self.scheme.forward(path.t, np.vstack([path.u[:-1], law[-1]]))
        harmless = path.objective + 1e-6 * self.ledger.size(path)
        return mended if mended and mended.objective <= harmless else path
