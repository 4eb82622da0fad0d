import numpy as np
import pytest

from epitui.analysis.explore.phase import phase_axes, phase_plane
from epitui.model.draft import builtin_ids
from tests.analysis.explore_models import VACCINE, vaccine_quadratic, with_r0
from tests.support import scenario


def test_orbits_of_sir_without_births_keep_their_first_integral_and_their_total():
    plane = phase_plane(scenario("sir", "no-births"), starts=12)
    assert (plane.x, plane.y, len(plane.runs)) == ("S", "I", 12)
    for run in plane.runs:
        s, i, _ = run.y.T
        assert np.ptp(i + s - 0.2 * np.log(s)) < 1e-6
        assert run.y.sum(axis=1) == pytest.approx(1) and run.y[0].min() >= 0


def test_the_default_starts_reach_both_attractors_of_a_bistable_model():
    ends = {round(run.y[-1, 1], 3) for run in phase_plane(scenario(VACCINE)).runs}
    assert ends == {0, round(np.roots(vaccine_quadratic(5)).max(), 3)}


@pytest.mark.parametrize("model", builtin_ids())
def test_every_model_gets_distinct_starts_with_its_own_first(model):
    plane = phase_plane(scenario(model))
    assert plane.runs[0].y[0].tolist() == scenario(model).start
    assert len({(run.states[plane.x][0], run.states[plane.y][0]) for run in plane.runs}) == 5


def test_a_start_that_fails_is_told_and_the_rest_are_kept():
    plane = phase_plane(scenario(with_r0("a*sqrt(2 - S)")), starts=[(3, 1), (0.5, 0.2)])
    assert [run.y[0].tolist() for run in plane.runs] == [[0.9, 0.1], [0.5, 0.2]]
    assert [note.key for note in plane.notes] == ["explore.start_failed"]


def test_an_axis_left_out_is_never_the_other_one():
    model = scenario("sir").model
    assert phase_axes(model, "I") == ("I", "S") and phase_axes(model, y="S") == ("I", "S")
