"""Curves cut down to the few points that a terminal can show, all inside the unit square."""

from itertools import pairwise

import numpy as np

from epitui.present.charts.scale import Array

Stroke = tuple[list[float], list[float]]
_TOLERANCE = 0.3  # of a dot


def strokes(x: Array, y: Array, dots: tuple[int, int], dashed: bool = False) -> list[Stroke]:
    """The visible pieces of a curve whose coordinates are 0 to 1 inside the chart."""
    pieces = []
    for piece_x, piece_y in _visible(x, y):
        across, up = piece_x * dots[0], piece_y * dots[1]
        kept = _simplified(across, up)
        if dashed:
            pieces += _dashes(piece_x[kept], piece_y[kept], dots)
        else:
            pieces.append((piece_x[kept].tolist(), piece_y[kept].tolist()))
    return pieces


def _visible(x: Array, y: Array) -> list[tuple[Array, Array]]:
    """Split at gaps, and where the curve leaves the square (Liang and Barsky's clipping)."""
    slack = 1e-6
    inside = (np.minimum(x, y) >= -slack) & (np.maximum(x, y) <= 1 + slack)
    if inside.all():
        return [(x.clip(0, 1), y.clip(0, 1))] if len(x) else []
    points = np.column_stack([x, y]).clip(-1e6, 1e6)
    start, move = points[:-1], np.diff(points, axis=0)
    with np.errstate(all="ignore"):
        move = np.where(move == 0, 1e-300, move)
        near, far = (-slack - start) / move, (1 + slack - start) / move
        enter = np.minimum(near, far).max(axis=1).clip(0, None)
        leave = np.maximum(near, far).min(axis=1).clip(None, 1)
    shown = np.flatnonzero(enter <= leave)
    pieces = []
    for run in np.split(shown, np.flatnonzero((np.diff(shown) > 1) | (leave[shown][:-1] < 1)) + 1):
        if len(run):
            first = start[run[0]] + enter[run[0]] * move[run[0]]
            path = np.vstack([first, start[run] + leave[run, None] * move[run]]).clip(0, 1)
            pieces.append((path[:, 0], path[:, 1]))
    return pieces


def _simplified(x: Array, y: Array) -> list[int]:
    """Indices of the points to keep (Douglas and Peucker), which never loses a spike."""
    # Of a run of points within the same half dot, the first stands for all.
    moved = (np.diff(np.floor(2 * x)) != 0) | (np.diff(np.floor(2 * y)) != 0)
    candidates = np.flatnonzero(np.concatenate([[True], moved[:-1], [True]]))[: len(x)]
    if len(candidates) > 3000 and (np.diff(x) >= 0).all():
        return _column_extremes(x, y)
    z = x[candidates] + 1j * y[candidates]
    kept, spans = [0, len(z) - 1], [(0, len(z) - 1)]
    while spans and len(kept) < 1500:
        first, last = spans.pop(0)
        if last - first < 2:
            continue
        chord = complex(z[last] - z[first]) or 1e-9
        # In these coordinates the chord runs from 0 to 1.
        relative = (z[first + 1 : last] - z[first]) / chord
        distances = np.abs(relative - np.minimum(np.maximum(relative.real, 0), 1))
        worst = int(distances.argmax())
        if distances[worst] * abs(chord) > _TOLERANCE:
            kept.append(first + 1 + worst)
            spans += [(first, kept[-1]), (kept[-1], last)]
    return [int(candidates[index]) for index in sorted(kept)]


def _column_extremes(x: Array, y: Array) -> list[int]:
    """For a curve that oscillates faster than the dots can follow."""
    edges = np.flatnonzero(np.diff(np.floor(x), prepend=-1, append=np.inf)).tolist()
    kept = {0, len(x) - 1}
    for first, end in pairwise(edges):
        kept |= {first + int(y[first:end].argmin()), first + int(y[first:end].argmax())}
    return sorted(kept)


def _dashes(x: Array, y: Array, dots: tuple[int, int]) -> list[Stroke]:
    """Single dots, evenly spaced along the curve."""
    length = np.concatenate([[0], np.hypot(np.diff(x) * dots[0], np.diff(y) * dots[1]).cumsum()])
    stops = np.arange(0, length[-1] + 1e-9, max(3.0, length[-1] / 300))
    across, up = np.interp(stops, length, x).tolist(), np.interp(stops, length, y).tolist()
    return [([a], [b]) for a, b in zip(across, up, strict=True)]
