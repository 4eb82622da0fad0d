"""Numbers read from a Jacobian, each with the error that the Jacobian's own errors cause."""

from collections.abc import Sequence

import numpy as np

from epitui.evidence.precise import Estimate
from epitui.solver.run import Array


def of_jacobian(term: str, entries: Sequence[Sequence[Estimate]], argument: float) -> Estimate:
    """`argument` is the k of a term that counts, or the value of the polynomial's variable."""
    matrix = np.array([[float(entry) for entry in row] for row in entries])
    errors = np.array([[float(entry.error) for entry in row] for row in entries])
    errors += 1e-13 * np.abs(matrix)
    if not (np.abs(matrix) + errors).max() < 1e300:
        return Estimate.of(np.nan)
    shakes = np.random.default_rng(0).uniform(-1, 1, (4, *matrix.shape))
    with np.errstate(all="ignore"):
        value = _read(term, matrix, argument)
        drift = max(abs(_read(term, matrix + errors * shake, argument) - value) for shake in shakes)
    return Estimate.of(value, 1e-12, 20 * drift)


def _read(term: str, matrix: Array, argument: float) -> float:
    if term == "trace":
        return float(np.trace(matrix))
    if term == "determinant":
        return float(np.linalg.det(matrix))
    if term == "charpoly":
        return float(np.linalg.det(argument * np.eye(len(matrix)) - matrix))
    roots = np.linalg.eigvals(matrix)
    if term == "coefficient":
        return float(np.poly(roots)[int(argument)].real)
    ordered = sorted(roots.astype(complex), key=lambda root: (-root.real, -root.imag))
    root = ordered[0 if term == "max_real" else int(argument) - 1]
    return float(root.imag if term == "eigen_im" else root.real)
