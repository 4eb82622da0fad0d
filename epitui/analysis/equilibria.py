"""Every non-negative equilibrium of a scenario, with its stability."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from epitui.analysis import multistart
from epitui.analysis.branch import Branch, invading_blocks
from epitui.analysis.disease_free import healthy_part, settled_state
from epitui.analysis.infections import infected_compartments
from epitui.analysis.reproduction import NextGeneration
from epitui.analysis.stability import (
    RouthTable,
    Shape,
    Stability,
    characteristic_polynomial,
    eigenvalues_of,
    routh_table,
    verdict,
)
from epitui.analysis.system import Array, System, support_of
from epitui.errors import ComputationError, Message

Kind = Literal["disease-free", "endemic"]

_MOST_BRANCHES = 100
_LARGEST_R0 = 1e9  # beyond it, finding no endemic point may be the fault of rounding


@dataclass(frozen=True)
class Equilibrium:
    kind: Kind
    state: Mapping[str, float]
    eigenvalues: tuple[complex, ...]  # of the whole Jacobian, sorted by (re, im)
    stability: Stability
    shape: Shape
    jacobian: Array = field(compare=False)
    deciding: tuple[complex, ...]  # the eigenvalues, less one 0 for each conserved total
    residual: float
    isolated: bool  # False when it stands for a whole line of equilibria

    @property
    def growth(self) -> float:
        """The largest real part among the eigenvalues that decide stability."""
        return max((value.real for value in self.deciding), default=0.0)

    @property
    def polynomial(self) -> tuple[float, ...]:
        """The characteristic polynomial, less a factor λ for each conserved total."""
        return characteristic_polynomial(self.deciding)

    @property
    def routh(self) -> RouthTable | None:
        """None where rounding has spoiled it, so that it contradicts the eigenvalues."""
        if not np.isfinite(self.polynomial).all():
            return None
        table = routh_table(self.polynomial)
        growing = sum(value.real > 0 for value in self.deciding)
        sound = table.sign_changes == growing and table.stable == (self.stability == "stable")
        return table if sound else None


class Search:
    def __init__(self, system: System, generation: NextGeneration | None) -> None:
        self.system, self.generation = system, generation
        self.infected = [system.model.states.index(n) for n in infected_compartments(system.model)]
        self.points: list[Array] = []
        self.found: list[Equilibrium] = []
        self.notes: list[Message] = []
        self.finished = False
        self._lines: set[frozenset[int]] = set()
        self._followed = self._branches = 0

    def run(self) -> tuple[Equilibrium, ...]:
        """Disease-free points first, R0's leading; then the endemic ones by rising infection."""
        try:
            self._search()
        except (ComputationError, ArithmeticError, ValueError):  # out of time, or of range
            self.finished = False
        leading = [point for point in self.found[:1] if point.kind == "disease-free"]

        def order(point: Equilibrium) -> tuple[bool, bool, float, float]:
            x = np.array(list(point.state.values()))
            return point.kind == "endemic", point not in leading, x[self.infected].sum(), -x.sum()

        return tuple(sorted(self.found, key=order))

    def _search(self) -> None:
        self._add_disease_free()
        complete = self._follow_branches()
        # One strain entering a linear population has all its equilibria on the one curve.
        plain = self.infected and healthy_part(self.system.model).is_linear and self._branches <= 1
        if not (self.found and complete and plain):
            for x in multistart.search(self.system, self.points):
                self._add(x)
            self._follow_branches()
        extreme = self.generation is not None and self.generation.r0 > _LARGEST_R0
        missing = extreme and not any(point.kind == "endemic" for point in self.found)
        self.finished = self._branches <= _MOST_BRANCHES and not missing

    def _add_disease_free(self) -> None:
        """Counters stay at their start, even where some total ties them to the infected."""
        if self.generation is not None:
            x = np.array(list(self.generation.disease_free.values()))
            self._add(x, any_totals=self.generation.origin not in ("conserved", "none"))
        if not self.found and (self.generation is None or self.generation.origin != "none"):
            settled, origin = settled_state(self.system.scenario, self.system.start)
            if settled is not None:
                counts = bool(healthy_part(self.system.model).counters)
                self._add(settled, any_totals=counts or origin == "many")

    def _follow_branches(self) -> bool:
        """Depth first, so that the point with every strain present is reached before the limit."""
        complete = True
        waiting: list[tuple[Array, list[int], list[int]]] = []
        while True:
            for point in self.found[self._followed :]:
                base = np.array(list(point.state.values()))
                complete &= point.isolated
                if point.isolated:
                    waiting += [(base, *block) for block in invading_blocks(self.system, base)]
            self._followed = len(self.found)
            self._branches += bool(waiting)
            if not waiting or self._branches > _MOST_BRANCHES:
                return complete and not waiting
            branch = Branch(self.system, *waiting.pop())
            complete &= branch.follow()
            for x in branch.roots:
                self._add(x, certain=True)

    def _add(self, x: Array, *, any_totals: bool = False, certain: bool = False) -> None:
        """Keep `x` if it is a new equilibrium. `certain` says that no entry is rounding error."""
        system = self.system
        system.checkpoint()
        if support_of(x) in self._lines or self._is_known(x) or not system.is_equilibrium(x):
            return
        if not (any_totals or system.keeps_totals(x)):
            return
        if not certain and self._is_known_but_for_dust(x):
            return
        jacobian = system.linearised(x)[1]
        if not np.isfinite(jacobian).all():
            self.notes.append(Message("analysis.no_jacobian", state=x.tolist()))
            self.points.append(x)
            return
        deciding = eigenvalues_of(jacobian, system.laws, system.turnover(x))
        kind = self._kind(x)
        if 0 in deciding and any(not e.isolated and e.kind == kind for e in self.found):
            self._lines.add(support_of(x))  # one point stands for them all
            return
        isolated = bool(deciding) and not (0 in deciding and _has_neighbour(system, x, jacobian))
        self.points.append(x)
        self.found.append(
            Equilibrium(
                kind,
                dict(zip(system.model.states, x.tolist(), strict=True)),
                _sorted([*deciding, *[0j] * len(system.laws)]),
                *verdict(deciding),
                jacobian,
                _sorted(deciding),
                system.residual(x),
                isolated,
            )
        )

    def _kind(self, x: Array) -> Kind:
        """With no infected compartments named, a point counts as endemic if none is empty."""
        is_endemic = x[self.infected].any() if self.infected else x.all()
        return "endemic" if is_endemic else "disease-free"

    def _is_known(self, x: Array) -> bool:
        known = np.array(self.points).reshape(-1, len(x))
        return bool((np.abs(x - known) <= 2e-7 * known).all(axis=1).any())

    def _is_known_but_for_dust(self, x: Array) -> bool:
        """At a threshold Newton's method stalls just short of a known point."""
        return any(
            (np.abs(x - known) <= np.where(known > 0, 1e-5 * known, 1e-9 * known.sum())).all()
            for known in self.points
            if support_of(known) <= support_of(x)
        )


def _sorted(values: list[complex]) -> tuple[complex, ...]:
    return tuple(sorted(values, key=lambda value: (value.real, value.imag)))


def _has_neighbour(system: System, x: Array, jacobian: Array) -> bool:
    """Whether a short step along a null direction, then corrected, is an equilibrium as well."""
    scale = float(x.max()) or system.scale
    directions = np.linalg.svd(np.vstack([jacobian, system.laws]))[2]
    moves = [directions[-1], -directions[-1], *np.eye(system.size)]
    for move in moves:
        y = np.maximum(x + 1e-2 * scale * move, 0)
        for _ in range(6):
            system.checkpoint()
            y[y < 1e-12 * scale] = 0
            rates, slopes = system.linearised(y)
            if not np.isfinite(slopes).all() or not np.isfinite(rates).all():
                break
            gap = np.concatenate([rates, system.laws @ (y - x), [0.0]])
            if np.abs(gap[system.size :]).max() < 1e-9 * scale and system.is_equilibrium(y):
                if np.abs(y - x).max() > 1e-3 * scale:
                    return True
                break
            y = y - np.linalg.lstsq(np.vstack([slopes, system.laws, move]), gap)[0]
    return False
