import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from epitui.analysis.explore.prcc import correlations, hypercube, prcc
from epitui.analysis.explore.sensitivity import elasticities
from epitui.analysis.explore.varying import Interval
from epitui.errors import InputError
from epitui.work import Cancelled, watched
from tests.analysis.explore_models import with_r0
from tests.support import scenario

RATES = st.floats(-5, 2).map(lambda exponent: 10**exponent)


@settings(max_examples=25)
@given(RATES, RATES, RATES)
def test_elasticities_of_sir_are_the_closed_forms(beta, gamma, mu):
    found = elasticities(scenario("sir", beta=beta, gamma=gamma, mu=mu))
    expected = {"beta": 1, "gamma": -gamma / (gamma + mu), "mu": -mu / (gamma + mu)}
    assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("p", [0.04, 0.999999, 1])
def test_an_elasticity_is_right_at_the_edge_of_the_range(p):
    expected = -p * 0.06 / (0.33 * 0.01 + (1 - p) * 0.06)
    assert elasticities(scenario("pertussis", p=p))["p"] == pytest.approx(expected, rel=1e-7)


def test_elasticities_of_rates_sum_to_zero_since_r0_has_no_unit():
    found = elasticities(scenario("zika"))
    rates = "epsilon c k alpha_H phi tau phi_H Lambda_H mu_H delta_H Lambda_V mu_V theta"
    assert sum(found[name] for name in rates.split()) == pytest.approx(0, abs=1e-7)
    assert found["C1"] == 0 and "u1" not in found
    assert elasticities(scenario("zika", u1=0.5))["u1"] < 0


def test_a_steep_r0_gets_a_shorter_step():
    steep = scenario(with_r0("1/(1 - a)", "a = { value = 0.9999, max = 1 }"))
    assert elasticities(steep)["a"] == pytest.approx(9999, rel=1e-6)


def test_there_is_no_elasticity_at_a_kink_or_without_a_positive_r0():
    assert math.isnan(elasticities(scenario(with_r0("max(a, b)")))["a"])
    assert elasticities(scenario("sir", beta=0)) == {}
    assert elasticities(scenario(with_r0("a*(2 + sin(t))"))) == {}


def textbook_prcc(table, outcome, column):
    """The correlation between two sets of residuals, each from its own regression on the rest."""
    ranks = np.argsort(np.argsort(np.column_stack([table, outcome]), axis=0), axis=0)
    rest = np.column_stack([np.ones(len(table)), np.delete(ranks[:, :-1], column, axis=1)])
    pair = ranks[:, [column, -1]]
    return np.corrcoef((pair - rest @ np.linalg.lstsq(rest, pair)[0]).T)[0, 1]


def test_prcc_agrees_with_the_definition_on_closed_form_outcomes():
    result = prcc(scenario("sir", "no-births"), samples=60, seed=3)
    table = hypercube(result.ranges, 60, 3)
    ratio = table[:, 0] / table[:, 1]
    peak = 1 - (1 + np.log(0.99 * ratio)) / ratio
    assert result.fixed == ("mu",)
    for column, name in enumerate(["beta", "gamma"]):
        assert result.r0.coefficients[name] == pytest.approx(textbook_prcc(table, ratio, column))
        assert result.peak.coefficients[name] == pytest.approx(textbook_prcc(table, peak, column))


def test_with_one_parameter_prcc_is_spearmans_coefficient_and_p_value():
    x, noise = np.random.default_rng(1).random((2, 40))
    found, expected = (
        correlations(["x"], x[:, None], x + 2 * noise),
        stats.spearmanr(x, x + 2 * noise),
    )
    assert found.coefficients["x"] == pytest.approx(expected.statistic)
    assert found.p_values["x"] == pytest.approx(expected.pvalue)


def test_an_outcome_of_one_parameter_alone_gives_the_others_nothing():
    table = np.random.default_rng(2).random((50, 3))
    found = correlations("abc", table, -(table[:, 1] ** 3)).coefficients
    assert found == pytest.approx({"a": 0, "b": -1, "c": 0}, abs=1e-6)


def test_the_hypercube_is_latin_and_seeded():
    ranges = [Interval("a", 0, 1), Interval("b", 10, 30)]
    table = hypercube(ranges, 20, 7)
    assert sorted((table[:, 1] - 10).astype(int)) == list(range(20))
    assert (table == hypercube(ranges, 20, 7)).all() and (table != hypercube(ranges, 20, 8)).any()


def test_ranges_stay_within_bounds_and_leave_out_what_moves_nothing():
    ranges = {one.name: one for one in prcc(scenario("zika", beta1=0.9), samples=25).ranges}
    assert (ranges["beta1"].low, ranges["beta1"].high) == (0.675, 1)
    assert not {"C1", "u1"} & ranges.keys()


def test_failed_samples_are_counted_and_a_constant_peak_is_told():
    result = prcc(scenario(with_r0("b*sqrt(a - 0.875)")), samples=40)
    assert result.r0.failed == result.peak.failed == 10  # the lowest quarter of a's range
    assert result.r0.coefficients["a"] > 0.8
    assert result.peak.constant and not result.peak.coefficients


def test_prcc_refuses_too_few_samples_and_can_be_cancelled():
    with pytest.raises(InputError, match="too_few_samples"):
        prcc(scenario("zika"), samples=10)

    def impatient(done):
        if done and done > 0.02:
            raise Cancelled

    with watched(impatient), pytest.raises(Cancelled):
        prcc(scenario("sir"))
