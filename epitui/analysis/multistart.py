"""Newton's method from many starts at once, on every face of the orthant that can hold a point."""

from collections.abc import Sequence

import numpy as np

from epitui.analysis.system import Array, System, echelon
from epitui.model.codegen import array_function

_MOST_FACES = 40
_MOST_STARTS = 320
_ITERATIONS = 60


def faces(system: System) -> list[frozenset[int]]:
    """Sets of compartments that can be present while all others stay empty."""
    found = [system.closure(frozenset())]
    for face in found:
        for index in range(system.size):
            if index in face or len(found) >= _MOST_FACES:
                continue
            wider = system.closure(face | {index})
            if wider not in found and not system.only_drains(index, wider):
                found.append(wider)
    return list(dict.fromkeys([*found, frozenset(range(system.size))]))


def search(system: System, known: Sequence[Array]) -> list[Array]:
    """Points at which Newton's method came to rest: to be confirmed, and with repeats."""
    supports = [face for face in faces(system) if face]
    each = max(8, min(48, _MOST_STARTS // len(supports)))
    size = system.size
    present = np.repeat([[i in face for i in range(size)] for face in supports], each, axis=0)
    x = _starts(system, known, len(present)) * present
    # On each face, one equation per conserved total gives way to that total.
    laws = np.zeros((len(supports), size, size))
    for weights, face in zip(laws, supports, strict=True):
        rows, pivots = echelon(system.laws, sorted(face))
        weights[pivots] = rows
    return [np.zeros(size), *_newton(system, x, np.repeat(laws, each, axis=0))]


def _starts(system: System, known: Sequence[Array], count: int) -> Array:
    """Spread over many sizes of the whole, and many shares within it."""
    random = np.random.default_rng(0)
    typical = np.max([np.abs(system.start), *known], axis=0)
    typical = np.where(typical > 0, typical, typical.max() or 1.0)
    wild = random.random((count, 1)) < 0.5
    sizes = np.where(wild, typical.sum() * 10 ** random.uniform(-2, 5, (count, 1)), typical)
    return np.asarray(sizes * 10 ** random.uniform(-2.5, 0.5, (count, system.size)))


def _newton(system: System, x: Array, laws: Array) -> list[Array]:
    size = system.size
    function = array_function(system.linearised_exprs, system.model.states, system.scenario.values)
    identity = np.eye(size)
    found: list[Array] = []
    falling = np.zeros(len(x))
    for _ in range(_ITERATIONS):
        system.checkpoint()
        values = np.empty((size + size * size, len(x)))
        for row, value in zip(values, function(0.0, list(x.T.copy())), strict=True):
            row[:] = value
        rates, slopes = values[:size].T, values[size:].T.reshape(-1, size, size)
        if len(system.laws):
            replaced = np.asarray(laws.any(axis=2))
            rates = np.where(replaced, (laws @ (x - system.start)[..., None])[..., 0], rates)
            slopes = np.where(replaced[..., None], laws, slopes)
        # Steps are shares of x, so compartments of any size are treated alike.
        slopes = slopes * x[:, None, :]
        slopes = np.where(x[..., None] > 0, slopes, identity)
        units = np.abs(slopes).max(axis=2) + 1e-300
        matrices = np.nan_to_num(slopes / units[..., None]) - 1e-14 * identity
        try:
            step = np.linalg.solve(matrices, -(rates * (x > 0) / units)[..., None])[..., 0]
        except np.linalg.LinAlgError:
            break
        x = x * np.clip(1 + step, 0.1, 30)
        largest = np.abs(step).max(axis=1)
        found += list(x[largest < 1e-9])
        falling = np.where(step.min(axis=1) < -0.9, falling + 1, 0)
        going = (largest >= 1e-9) & (falling < 14) & np.isfinite(x).all(axis=1)
        if not going.any():
            break
        x, laws, falling = x[going], laws[going], falling[going]
    return found
