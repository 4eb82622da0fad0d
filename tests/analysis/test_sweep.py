import numpy as np
import pytest
from scipy.optimize import brentq

from epitui.analysis.analyze import analyze
from epitui.analysis.explore.sweep import sweep
from epitui.analysis.explore.sweep_defaults import telling_interval, telling_pair
from epitui.analysis.explore.thresholds import thresholds
from epitui.analysis.explore.varying import Interval
from epitui.model.draft import builtin_ids
from epitui.work import watched
from tests.analysis.explore_models import (
    BRUSSELATOR,
    VACCINE,
    VACCINE_THRESHOLD,
    vaccine_quadratic,
    with_r0,
)
from tests.support import scenario


def by_style(result):
    found = {(branch.kind, branch.stability): branch for branch in result.branches}
    assert len(found) == len(result.branches), "a branch is in pieces"
    return found


def events(result):
    return {event.kind: event.value for event in result.bifurcations}


def test_a_forward_bifurcation_follows_the_closed_form():
    result = sweep(scenario("sir"), Interval("beta", 0, 0.55), 6)  # a point lands on R0 = 1
    assert [point.value for point in result.points] == [0, 0.11, 0.22, 0.33, 0.44, 0.55]
    assert events(result) == pytest.approx({"forward": 0.11})
    branches = by_style(result)
    assert len(branches) == 3
    endemic = branches["endemic", "stable"]
    assert endemic.states[:, 1] == pytest.approx(0.01 * (1 / 0.11 - 1 / endemic.values), abs=1e-9)
    assert endemic.values[[0, -1]] == pytest.approx([0.11, 0.55], rel=1e-4)


@pytest.mark.parametrize("interval", [(0, 10), (0.1, 1000, True), (0, 1000)])
def test_a_backward_bifurcation_is_whole_even_on_two_points(interval):
    def discriminant(beta):
        a, b, c = vaccine_quadratic(beta)
        return b * b - 4 * a * c

    fold = brentq(discriminant, 2, 6)
    result = sweep(scenario(VACCINE), Interval("beta", *interval), 2)
    assert events(result) == pytest.approx({"fold": fold, "backward": VACCINE_THRESHOLD}, rel=1e-10)
    upper, lower = (by_style(result)["endemic", one] for one in ("stable", "unstable"))
    for branch, pick in ((upper, max), (lower, min)):
        expected = [pick(np.roots(vaccine_quadratic(beta)).real) for beta in branch.values]
        assert branch.states[:, 1] == pytest.approx(expected, abs=1e-6)
    assert upper.states[0] == pytest.approx(lower.states[0])
    assert lower.states[-1, 1] == pytest.approx(0, abs=1e-4)


def test_the_direction_does_not_depend_on_which_way_r0_moves():
    assert "backward" in events(sweep(scenario(VACCINE), Interval("gamma", 0.2, 2), 2))
    assert list(events(sweep(scenario("pertussis"), Interval("p", 0, 1), 2))) == ["forward"]


def test_a_fold_in_six_dimensions_is_where_two_endemic_equilibria_appear():
    result = sweep(scenario("zika"), Interval("epsilon", 0.3, 0.6), 2)
    assert list(events(result)) == ["fold", "backward"] and len(by_style(result)) == 4
    sides = [events(result)["fold"] * factor for factor in (1 - 1e-6, 1 + 1e-6)]
    assert [len(analyze(scenario("zika", epsilon=side)).equilibria) for side in sides] == [1, 3]


def test_a_hopf_bifurcation_splits_its_branch():
    result = sweep(scenario(BRUSSELATOR), Interval("b", 1, 4), 2)
    assert events(result) == pytest.approx({"hopf": 2.44}, rel=1e-6)
    assert [branch.stability for branch in result.branches] == ["stable", "unstable"]


def test_equations_in_time_give_empty_points():
    result = sweep(scenario(with_r0("a*(2 + sin(t))")), Interval("a", 0, 1), 3)
    assert [(p.r0, p.equilibria, p.failed) for p in result.points] == [(None, (), False)] * 3
    assert not (result.branches or result.thresholds)


def test_progress_only_rises():
    seen = []
    with watched(lambda done: done is None or seen.append(round(done, 9))):
        sweep(scenario(VACCINE), Interval("beta", 0, 10))
    assert seen == sorted(seen) and 0.75 < seen[-1] <= 1


@pytest.mark.parametrize("model", builtin_ids())
def test_the_default_range_holds_the_current_value_and_a_threshold(model):
    chosen = scenario(model)
    name = telling_pair(chosen)[0]
    interval = telling_interval(chosen, name)
    assert interval.low <= chosen.values[name] <= interval.high
    assert 0.02 < interval.position(thresholds(chosen, name)[0]) < 0.98
