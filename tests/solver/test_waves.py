import numpy as np

from epitui.solver import lsoda
from epitui.solver.peaks import Peak, highest
from epitui.solver.simulate import simulate
from tests.analysis.literature import written


def test_two_hundred_waves_keep_their_phase():
    case = written("", "x = 3; y = 2", "", "x = 2 - y; y = x - 2").with_setting("t_end", 1300)
    run = simulate(case)
    assert np.abs(run.states["x"] - 2 - np.cos(run.t)).max() < 1e-7


def test_a_peak_at_the_start_needs_no_second_run(monkeypatch):
    run = simulate(written("", "x = 1", "", "x = -x"))
    monkeypatch.delattr(lsoda, "solve")
    assert highest(run, "x") == Peak(0, 1)
