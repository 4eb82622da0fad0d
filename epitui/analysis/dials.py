"""Ways to strengthen or weaken an invasion by one number κ, where κ = 1 is the real model."""

import math
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from epitui.analysis.infections import new_infections
from epitui.analysis.system import Array, Evaluator, System
from epitui.analysis.terms import Splitter
from epitui.errors import ComputationError
from epitui.model import expression as ex
from epitui.model.calculus import jacobian
from epitui.model.expression import Expr
from epitui.model.model import Model


class Turned(NamedTuple):
    rates: Array
    jacobian: Array
    by_dial: Array  # the rates' derivative by log κ


class Dial(Protocol):
    threshold: float  # the κ at which the block neither grows nor shrinks while it is rare
    mix: Array  # the block's proportions then

    def turned(self, x: Array, kappa: float) -> Turned: ...


def dial_for(system: System, base: Array, block: list[int]) -> Dial:
    slopes = system.linearised(base)[1][block][:, block]
    try:
        return Transmission(system, base, block, slopes)
    except (ArithmeticError, np.linalg.LinAlgError, ComputationError):
        return Growth(system, base, block, slopes)


class Transmission:
    """Multiplies the block's new infections by κ. Raises ArithmeticError if that cannot work."""

    def __init__(self, system: System, base: Array, block: list[int], slopes: Array) -> None:
        self._size = system.size
        contacts = _contacts(system.model, tuple(block))
        self._values = Evaluator(system.linearised_exprs + contacts, system.scenario)
        new = self._values(base).reshape(2, -1, self._size)[1, 1:][block][:, block]
        stays = np.linalg.inv(new - slopes)
        reproduction, self.mix = _leading(stays @ new)
        if not (1e-30 < reproduction < 1e9 and stays.min() >= -1e-9 * stays.max()):
            raise ArithmeticError
        self.threshold = 1 / reproduction

    def turned(self, x: Array, kappa: float) -> Turned:
        whole, contacts = self._values(x).reshape(2, -1, self._size)
        whole += (kappa - 1) * contacts
        return Turned(whole[0], whole[1:], kappa * contacts[0])


class Growth:
    """Adds log κ to the block's rate of growth per head. It suits any block, infected or not."""

    def __init__(self, system: System, base: Array, block: list[int], slopes: Array) -> None:
        self._system = system
        self._turnover = np.zeros(system.size)
        for index in block:
            probe = base.copy()
            probe[index] = 1e-30 * system.scale
            turnover = system.flows(probe)[index] / probe[index]
            self._turnover[index] = turnover if turnover > 0 else 1.0
        growth, self.mix = 0.0, np.ones(len(block))
        if np.isfinite(relative := slopes / self._turnover[block, None]).all():
            growth, self.mix = _leading(relative)
        self.threshold = math.exp(-max(-300, min(growth, 300)))

    def turned(self, x: Array, kappa: float) -> Turned:
        rates, slopes = self._system.linearised(x)
        extra = np.log(kappa) * self._turnover
        return Turned(rates + extra * x, slopes + np.diag(extra), self._turnover * x)


def _leading(matrix: Array) -> tuple[float, Array]:
    """The eigenvalue with the largest real part, and the sizes of its eigenvector's entries."""
    values, vectors = np.linalg.eig(matrix)
    index = values.real.argmax()
    return float(values[index].real), np.abs(vectors[:, index])


@lru_cache(maxsize=64)
def _contacts(model: Model, block: tuple[int, ...]) -> tuple[Expr, ...]:
    """The block's new infections, as gained and as lost by the susceptible; then their Jacobian.

    Scaling both keeps everybody accounted for, and so keeps the curve tame.
    """
    declared = new_infections(model)
    gained = {i: model.inline(declared.get(model.states[i], ex.ZERO)) for i in block}
    split = Splitter([*model.rates, *gained.values()], model.states)
    shapes = {split.shape(term) for gain in gained.values() for term in split.terms(gain)}
    contacts = [
        gained[index]
        if index in gained
        else ex.add(
            *(
                term.expr
                for term in split.terms(rate)
                if split.shape(term) in shapes and model.states[index] in split.states_in(*term.top)
            )
        )
        for index, rate in enumerate(model.rates)
    ]
    return (*contacts, *(entry for row in jacobian(contacts, model.states) for entry in row))
