"""The five papers' models at 501 points, beside libRoadRunner.

An error is the largest distance from a tight Radau solution, as a share of that compartment's
peak. The peer's tolerance is tightened for as long as its error is no smaller than ours, and it
gets the faster of its two methods. Loading and compiling a model is timed for neither.
"""

from contextlib import suppress
from functools import partial
from statistics import geometric_mean

import numpy as np
import roadrunner
from scipy.integrate import solve_ivp

from benchmarks.figures import detail, judge, ms, side_by_side
from benchmarks.peers.sbml import sbml
from epitui.model.codegen import scalar_function
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.solver.simulate import simulate

MODELS = ("pertussis", "covid", "hepatitis-a", "diabetes", "zika")
POINTS = 501
_TOLERANCES = 10 ** np.arange(-5, -13, -0.25)


class Peer:
    def __init__(self, scenario: Scenario, stiff: bool) -> None:
        document, states = sbml(scenario)
        self.name, self._end = "BDF" if stiff else "Adams", scenario.t_end
        self._runner = roadrunner.RoadRunner(document)
        self._runner.timeCourseSelections = states
        self._runner.integrator.stiff = stiff
        self.error = np.inf

    def solve(self) -> np.ndarray:
        self._runner.reset()
        return self._runner.simulate(0, self._end, POINTS)

    def match(self, reference: np.ndarray, our_error: float) -> None:
        """Raises RuntimeError if the method cannot solve this model."""
        kept = _TOLERANCES[0]
        for tolerance in _TOLERANCES:
            self._use(tolerance)
            if (error := _error(self.solve(), reference)) < our_error:
                break
            kept, self.error = tolerance, error
        self._use(kept)

    def _use(self, tolerance: float) -> None:
        self._runner.integrator.relative_tolerance = float(tolerance)
        self._runner.integrator.absolute_tolerance = float(tolerance) * 1e-6  # as by default


def _reference(scenario: Scenario) -> np.ndarray:
    rates = scalar_function(scenario.model.rates, scenario.model.states, scenario.values)
    times = np.linspace(0, scenario.t_end, POINTS)
    options = {"method": "Radau", "t_eval": times, "rtol": 1e-11, "atol": 1e-16}
    return solve_ivp(
        lambda t, y: rates(t, y.tolist()), (0, scenario.t_end), scenario.start, **options
    ).y.T


def _error(states: np.ndarray, reference: np.ndarray) -> float:
    peaks = np.abs(reference).max(axis=0)
    return float((np.abs(np.asarray(states) - reference) / np.where(peaks, peaks, 1)).max())


def main(quick: bool = False) -> None:
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    ratios = []
    for name in MODELS:
        scenario = Scenario.of(load_model(name))
        reference, ours = _reference(scenario), partial(simulate, scenario, points=POINTS)
        our_error, peers = _error(ours().y, reference), []
        # Adams's method takes seconds on the stiff model.
        for stiff in (True,) if name == "hepatitis-a" else (True, False):
            with suppress(RuntimeError):
                peer = Peer(scenario, stiff)
                peer.match(reference, our_error)
                peers.append(peer)
        our_time, *times = side_by_side([ours, *(p.solve for p in peers)], 5 if quick else 60)
        best = peers[times.index(min(times))]
        assert best.error < 1e-4, "the peer has not solved the same model"
        ratios.append(our_time / min(times))
        detail(
            f"{name:12} {ms(our_time)}, error {our_error:.1e}; libRoadRunner ({best.name}) "
            f"{ms(min(times))}, error {best.error:.1e}; {ratios[-1]:.2f}×"
        )
    judge("solving, geometric mean against libRoadRunner", geometric_mean(ratios), "×", 1.5, 1)
