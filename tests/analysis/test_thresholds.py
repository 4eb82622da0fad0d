import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitui.analysis.explore.thresholds import thresholds
from tests.analysis.explore_models import with_r0
from tests.support import scenario


@pytest.mark.parametrize(
    ("model", "name", "expected"),
    [
        ("sir", "beta", [0.11]),
        ("sir", "gamma", [0.49]),
        ("pertussis", "p", [0.844]),
        ("covid", "sigma", []),
        ("hepatitis-a", "c", [0.008 * 0.018 / (0.8 * 5.3)]),
        ("hepatitis-a-sanitation", "v", [1 - 0.008 * 0.018 / (0.48 * 5.3)]),
        ("hepatitis-a-sanitation", "H", [math.log(15900)]),
        ("diabetes", "A", [0.00132 * 1.00132 / 0.0009]),
        ("zika", "C1", []),
    ],
)
def test_the_whole_range_is_searched_to_full_precision(model, name, expected):
    assert thresholds(scenario(model), name) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("low", "high"), [(0.11, 1), (0, 0.11), (0, 0.22), (0, 1e90)])
def test_a_threshold_at_an_end_or_on_the_grid_is_found_once(low, high):
    assert thresholds(scenario("sir"), "beta", low, high) == pytest.approx([0.11], rel=1e-13)


@settings(max_examples=15)
@given(st.floats(-9, 9))
def test_a_threshold_many_decades_away_is_found(exponent):
    found = thresholds(scenario(with_r0("a/b"), b=10**exponent), "a")
    assert found == pytest.approx([10**exponent], rel=1e-12, abs=0)


def test_two_thresholds_within_one_step_are_both_found():
    hump = scenario(with_r0("1.000001/(1 + (a - 3.3)^2)"))
    assert thresholds(hump, "a", 0, 100) == pytest.approx([3.299, 3.301], rel=1e-10)


def test_a_threshold_beside_an_undefined_stretch_is_found():
    found = thresholds(scenario(with_r0("100*sqrt(a - 0.7)")), "a", 0, 10)
    assert found == pytest.approx([0.7001], rel=1e-12)


def test_a_jump_and_a_plateau_are_no_thresholds():
    assert thresholds(scenario(with_r0("1 + 0.5*(a - 0.7123)/abs(a - 0.7123)")), "a", 0, 2) == []
    assert thresholds(scenario(with_r0("b + 0*a")), "a", 0, 2) == []


def test_a_parameter_without_bounds_is_negative_only_on_request():
    square = scenario(with_r0("a^2/4"))
    assert thresholds(square, "a") == pytest.approx([2])
    assert thresholds(square, "a", -5, 5) == pytest.approx([-2, 2])
