"""R0 over two parameters, and its contours by marching squares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from epitui.analysis.explore.sizes import MAP_POINTS
from epitui.analysis.explore.thresholds import ROUNDING, crossing
from epitui.analysis.explore.varying import Interval, r0_at
from epitui.errors import InputError
from epitui.model.scenario import Scenario
from epitui.solver.run import Array
from epitui.work import stage

Node = tuple[int, int]  # row and column
Edge = tuple[Node, Node]
Point = tuple[float, float]


@dataclass(frozen=True)
class R0Map:
    """`r0[j, i]` is at `xs[i]` and `ys[j]`, and NaN where it is not defined.

    `contour` holds the pieces (m, 2) of the curve R0 = 1; each of their points is a true root.
    """

    scenario: Scenario = field(repr=False)
    x: Interval
    y: Interval
    xs: list[float]
    ys: list[float]
    r0: Array
    contour: list[Array]

    @property
    def is_defined(self) -> bool:
        return bool(np.isfinite(self.r0).any())

    def level(self, r0: float) -> list[Array]:
        """Any other contour, interpolated on the grid, in logarithms where R0 allows."""

        def locate(edge: Edge) -> Point:
            ends = np.array([self.r0[edge[0]], self.r0[edge[1]], r0])
            first, second, wanted = np.log(ends) if ends.min() > 0 else ends
            share = float((wanted - first) / (second - first))
            (j0, i0), (j1, i1) = edge
            geometric = ends.min() > 0
            return (
                _part_way(self.xs[i0], self.xs[i1], share, geometric),
                _part_way(self.ys[j0], self.ys[j1], share, geometric),
            )

        return _contour(self.r0 - r0, locate)


def _part_way(first: float, second: float, share: float, geometric: bool) -> float:
    if geometric and first > 0:
        return float(first * (second / first) ** share)
    return first + share * (second - first)


def r0_map(
    scenario: Scenario, x: Interval, y: Interval, points: int = int(MAP_POINTS.value)
) -> R0Map:
    x, y = x.checked(scenario), y.checked(scenario)
    if x.name == y.name:
        raise InputError("explore.same_twice", name=x.name)
    xs, ys = (one.grid(int(MAP_POINTS.checked(points))) for one in (x, y))

    def excess(across: float, up: float, done: float) -> float:
        with stage(done, done):
            return r0_at(scenario, {x.name: across, y.name: up}) - 1

    def locate(edge: Edge) -> Point | None:
        (j0, i0), (j1, i1) = edge
        for j, i in edge:
            if abs(r0[j, i] - 1) <= ROUNDING:
                return xs[i], ys[j]
        if j0 == j1:
            root = crossing(lambda across: excess(across, ys[j0], 0.9), xs[i0], xs[i1])
            return None if root is None else (root, ys[j0])
        root = crossing(lambda up: excess(xs[i0], up, 0.9), ys[j0], ys[j1])
        return None if root is None else (xs[i0], root)

    r0 = np.empty((points, points))
    for j, i in np.ndindex(points, points):
        done = 0.8 * (j * points + i) / r0.size
        with stage(done, done):
            r0[j, i] = r0_at(scenario, {x.name: xs[i], y.name: ys[j]})
    return R0Map(scenario, x, y, xs, ys, r0, _contour(r0 - 1 - ROUNDING, locate))


def _segments(excess: Array) -> Iterator[tuple[Edge, Edge]]:
    """For each cell of the grid, the pairs of its edges between which the sign changes."""
    for j, i in np.ndindex(excess.shape[0] - 1, excess.shape[1] - 1):
        a, b, c, d = (j, i), (j, i + 1), (j + 1, i + 1), (j + 1, i)
        cut = [
            (first, second)
            for first, second in ((a, b), (b, c), (d, c), (a, d))
            if excess[first] > 0 >= excess[second] or excess[second] > 0 >= excess[first]
        ]
        # At a saddle, the sign in the middle decides which corners are cut off.
        if len(cut) == 4 and (excess[j : j + 2, i : i + 2].mean() > 0) != (excess[a] > 0):
            cut = [*cut[1:], cut[0]]
        yield from zip(cut[::2], cut[1::2], strict=False)


def _contour(excess: Array, locate: Callable[[Edge], Point | None]) -> list[Array]:
    segments = list(_segments(excess))
    places = {edge: locate(edge) for edge in {edge for pair in segments for edge in pair}}
    neighbours: dict[Edge, list[Edge]] = {}
    for first, second in segments:
        if places[first] and places[second]:
            neighbours.setdefault(first, []).append(second)
            neighbours.setdefault(second, []).append(first)
    pieces = []
    # Open curves are walked from an end; whatever is left is a loop.
    for start in sorted(neighbours, key=lambda edge: (len(neighbours[edge]), edge)):
        path = [start]
        while neighbours[path[-1]]:
            path.append(neighbours[path[-1]].pop())
            neighbours[path[-1]].remove(path[-2])
        if len(path) > 1:
            pieces.append(np.array([places[edge] for edge in path]))
    return pieces
