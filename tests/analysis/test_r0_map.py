import numpy as np
import pytest

from epitui.analysis.explore.r0_map import r0_map
from epitui.analysis.explore.varying import Interval
from tests.analysis.explore_models import with_r0
from tests.support import scenario


def square(r0, points=11):
    return r0_map(scenario(with_r0(r0)), Interval("a", 0, 2), Interval("b", 0, 2), points)


def test_the_grid_and_the_contours_follow_the_closed_form():
    result = r0_map(scenario("sir"), Interval("beta", 0, 1), Interval("gamma", 0.05, 0.5), 9)
    assert result.r0 == pytest.approx(np.array(result.xs) / (np.array(result.ys)[:, None] + 0.01))
    (contour,), (double,) = result.contour, result.level(2)
    assert contour[:, 0] == pytest.approx(contour[:, 1] + 0.01, rel=1e-12)
    assert sorted(contour[[0, -1], 1]) == [0.05, 0.5]
    assert double[:, 0] == pytest.approx(2 * (double[:, 1] + 0.01), rel=0.01)


def test_a_closed_contour_is_one_loop_in_order():
    (loop,) = square("3*((a - 1)^2 + (b - 1)^2)").contour
    assert ((loop - 1) ** 2).sum(axis=1) == pytest.approx(1 / 3)
    assert (loop[0] == loop[-1]).all() and np.abs(np.diff(loop, axis=0)).max() <= 0.2 + 1e-9


def test_a_contour_through_the_grid_points_is_unbroken():
    (line,) = square("(a + 1)/(b + 1)").contour
    assert line[:, 0] == pytest.approx(line[:, 1]) and np.ptp(line[:, 0]) == 2


@pytest.mark.parametrize("sign", "+-")
def test_the_arms_of_a_saddle_are_not_joined_across_it(sign):
    arms = square(f"1.01 {sign} (a - 1)*(b - 1)", points=4).contour
    assert [len({bool(a > 1) for a in arm[:, 0]}) for arm in arms] == [1, 1]


def test_the_contour_stops_where_r0_is_not_defined():
    result = square("2*b*sqrt(a - 0.5)")
    assert np.isnan(result.r0[:, :3]).all() and np.isfinite(result.r0[:, 3:]).all()
    (curve,) = result.contour
    assert 4 * curve[:, 1] ** 2 * (curve[:, 0] - 0.5) == pytest.approx(1)
