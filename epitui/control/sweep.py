"""Sweeps on one grid, repeated until the controls obey their own law."""

import math
import time
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import Bounds, minimize

from epitui.control.passes import Adjoint, Path, Scheme
from epitui.control.problem import finite
from epitui.solver.run import Array
from epitui.work import checkpoint

_MEMORY = 5  # how many earlier sweeps Anderson's mixing draws on
_PATIENCE = 6  # sweeps without progress before it is given up


@dataclass(frozen=True)
class Sweep:
    """`gap` is the share of J that the control law promises to save still: 0 at an optimum."""

    objective: float
    gap: float
    steps: int


class Exhausted(Exception):
    """The sweeps or the time allowed are used up."""


@dataclass
class Ledger:
    """The record of all sweeps, on whatever grid, which also enforces their cap."""

    max_sweeps: int
    deadline: float  # in processor time, so that a busy server does not make a sound run fail
    floor: float = 0.0  # a J below this is as good as zero
    history: list[Sweep] = field(default_factory=list)
    best: Path | None = None  # on the latest grid

    def size(self, path: Path) -> float:
        return max(path.size, self.floor)

    def record(self, path: Path, gain: float) -> float:
        """Note a sweep after which J could fall by `gain`, and return its gap."""
        if len(self.history) >= self.max_sweeps or time.thread_time() > self.deadline:
            raise Exhausted
        gap = gain / self.size(path) if math.isfinite(gain) else math.inf
        self.history.append(Sweep(path.objective, gap, len(path.t) - 1))
        if self.best is None or self.best.t is not path.t or path.objective < self.best.objective:
            self.best = path
        # The number of sweeps is not known beforehand; most runs need a few dozen.
        checkpoint(len(self.history) / (len(self.history) + 60))
        return gap


def node_weights(t: Array) -> Array:
    """The length of time that each point of the grid stands for."""
    return np.convolve(t[1:] - t[:-1], [0.5, 0.5])


def amplitudes(u: Array) -> Array:
    """Each control's own scale. Its bounds may be far too wide to serve as one."""
    return np.asarray(np.maximum(np.abs(u).max(axis=0), 1e-280))


def law_at_nodes(scheme: Scheme, path: Path, adjoint: Adjoint) -> tuple[Array, Array]:
    """What the control law asks for at each time of the grid, and how much J gains there."""
    problem = scheme.problem
    slopes = problem.slopes(path.t, path.x, path.u, adjoint.costates[:, :-1])
    law, gains = problem.best_response(path.u, *slopes)
    return law, gains * node_weights(path.t)


def mix(scheme: Scheme, path: Path, ledger: Ledger, tolerance: float) -> Path | None:
    """The forward-backward sweep with Anderson's mixing, or None if it does not settle.

    Walker and Ni, Anderson acceleration for fixed-point iterations, 2011.
    """
    laws: list[Array] = []
    residuals: list[Array] = []
    root = np.sqrt(node_weights(path.t))[:, None]
    scale = root / amplitudes(np.array([scheme.problem.low, scheme.problem.high]))
    least_gap, idle, first = math.inf, 0, path
    while idle < _PATIENCE:
        law, gains = law_at_nodes(scheme, path, scheme.backward(path))
        gap = ledger.record(path, float(gains.sum()))
        settled = (np.abs(law - path.u) <= tolerance / 2 * amplitudes(law)).all()
        if gap <= tolerance**2 / 50 and (settled or idle > 2):
            # A fixed point that is worse than the start is a saddle or a poor local minimum.
            return path if path.objective <= first.objective + 1e-2 * ledger.size(path) else None
        least_gap, idle = (gap, 0) if gap < least_gap / 2 else (least_gap, idle + 1)
        laws = [*laws[-_MEMORY:], law.ravel()]
        residuals = [*residuals[-_MEMORY:], ((law - path.u) * scale).ravel()]
        if not math.isfinite(gap):
            return None
        mixed = scheme.problem.clamp(_extrapolated(laws, residuals).reshape(law.shape))
        if (following := scheme.forward(path.t, mixed)) is None:
            return None
        path = following
    return None


def _extrapolated(laws: list[Array], residuals: list[Array]) -> Array:
    """The blend of the recent laws whose residuals most nearly cancel."""
    if len(laws) == 1:
        return laws[0]
    changes = residuals[-1] - np.array(residuals[:-1])
    shares = np.linalg.lstsq(changes.T, residuals[-1], rcond=1e-8)[0]
    blend: Array = laws[-1] - shares @ (laws[-1] - np.array(laws[:-1]))
    return blend


class _Settled(Exception):
    """Ends SciPy's search from inside."""


class Descent:
    """Sweeps steered by L-BFGS-B, for singular arcs and laws that overshoot. J only ever falls."""

    def __init__(self, scheme: Scheme, path: Path, ledger: Ledger, tolerance: float) -> None:
        self._scheme, self._ledger, self._tolerance = scheme, ledger, tolerance
        self._weights = node_weights(path.t)[:, None]
        self.best, self._gain, self._gap = path, math.inf, math.inf
        self._lowest: list[float] = []

    def run(self) -> bool:
        """False if it stalls short of an optimum."""
        for _ in range(40):
            before = self.best.objective
            try:
                self._search()
            except _Settled:
                break
            if before - self.best.objective <= 1e-12 * self._ledger.size(self.best):
                break
        return self._gap <= 5 * self._tolerance

    def _search(self) -> None:
        start, problem = self.best, self._scheme.problem
        size = self._ledger.size(start)
        _, slope, curvature = self._derivatives(start)
        # In these units J has a curvature near 1 in every variable, as L-BFGS-B first assumes.
        reach = np.where(problem.free, problem.high - problem.low, 1.0)
        steepness = (np.abs(slope) * self._weights).sum(axis=0) / start.t[-1] / reach
        own = np.maximum(np.diagonal(curvature, axis1=1, axis2=2), steepness)
        own = np.maximum(own, 1e-6 * size / start.t[-1] / reach**2)
        units = np.sqrt(self._weights * own / size)

        def objective(z: Array) -> tuple[float, Array]:
            path = self._scheme.forward(start.t, problem.clamp(z.reshape(units.shape) / units))
            if path is None:
                checkpoint()
                return start.objective / size + 10, np.zeros_like(z)
            value, gradient = path.objective / size, self._visit(path) / size / units
            rise = value - start.objective / size
            if rise > 1:  # the line search copes badly with the steep side of an exponential
                return value - rise + 1 + math.log(rise), gradient.ravel() / rise
            return value, gradient.ravel()

        minimize(
            objective,
            (start.u * units).ravel(),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds((problem.low * units).ravel(), (problem.high * units).ravel()),
            options={"maxcor": 20, "ftol": 0, "gtol": 0, "maxfun": 400},
        )

    def _derivatives(self, path: Path) -> tuple[Array, Array, Array]:
        """∂J/∂u, the same per unit of time, and ∂²H/∂u²."""
        adjoint = self._scheme.backward(path)
        gradient = finite(self._scheme.gradient(path, adjoint))
        _, curvature = self._scheme.problem.slopes(path.t, path.x, path.u, adjoint.costates[:, :-1])
        return gradient, gradient / self._weights, curvature

    def _visit(self, path: Path) -> Array:
        gradient, slope, curvature = self._derivatives(path)
        _, gains = self._scheme.problem.best_response(path.u, slope, curvature)
        size = self._ledger.size(self.best)
        if path.objective <= self.best.objective + 1e-13 * size:
            self.best, self._gain = path, float(gains @ self._weights[:, 0])
        self._gap = self._ledger.record(self.best, self._gain)
        self._lowest.append(self.best.objective)
        # On a singular arc the gap is of first order in the error, and J of second.
        recent = self._lowest[-25] - self._lowest[-1] if len(self._lowest) >= 25 else math.inf
        stalled = recent <= self._tolerance**2 * size / 5 and self._gap <= 5 * self._tolerance
        if stalled or self._gap <= self._tolerance**2 / 100:
            raise _Settled
        return gradient
