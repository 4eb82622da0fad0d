"""Which parameter to edit, and the curves that the peer redraws in place of solving."""

from functools import cache

import numpy as np

from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.charts.strokes import strokes
from epitui.present.framing import Framing
from epitui.solver.simulate import simulate
from epitui.ui.fields import fields_of


@cache
def liveliest(name: str) -> tuple[int, Scenario, Scenario]:
    """The row of the parameter whose nudge moves the curves most, and the run before and after."""
    before = Scenario.of(load_model(name))
    shown = [before.model.states.index(state) for state in Framing().names(before.model)]
    base, moves = simulate(before).y[:, shown], []
    for row, field in enumerate(fields_of(before)[: len(before.model.parameters)]):
        runs = [before]
        for _ in range(4):
            runs.append(field.nudged(runs[-1], before, 1, False))
        if runs[-1] != runs[-2]:
            moves.append((np.abs(simulate(runs[1]).y[:, shown] - base).mean(), row, runs[1]))
    _, row, after = max(moves, key=lambda move: move[:2])
    return row, before, after


def thinned(scenario: Scenario) -> list[tuple[list[float], list[float]]]:
    """The curves that epitui shows, cut down to as few points as it draws."""
    run = simulate(scenario)
    curves = [run.curve(name) for name in Framing().names(scenario.model)]
    top = max(y.max() for _, y in curves)
    return [strokes(t / t[-1], y / top, (176, 116))[0] for t, y in curves]
