import numpy as np
import pytest
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import brentq

from epitui.analysis.analyze import analyze
from epitui.analysis.reproduction import r0_of
from epitui.model.codegen import scalar_function
from tests.analysis.literature import SOLUTIONS, literature, randomised, solved


def endemic(analysis, name):
    return sorted(point.state[name] for point in analysis.equilibria if point.kind == "endemic")


@pytest.mark.parametrize("spread", [0.3, 2.0])
@pytest.mark.parametrize("name", SOLUTIONS)
def test_r0_and_every_endemic_point_match_the_closed_forms(name, spread):
    for seed in range(12):
        case = randomised(name, seed, spread)
        r0, compartment, expected = solved(name, case)
        analysis = analyze(case)
        assert analysis.r0 == r0_of(case) == approx(r0, rel=1e-8), seed
        assert endemic(analysis, compartment) == approx(expected, rel=1e-6, abs=0), seed
        assert analysis.equilibria[0].stability == ("stable" if r0 < 1 else "unstable"), seed


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_long_run_ends_at_a_point_called_stable(name):
    case = literature(name)
    rates = scalar_function(case.model.rates, case.model.states, case.values)
    end = odeint(rates, case.start, [0, 1e6], tfirst=True, atol=1e-20, mxstep=100_000)[-1]
    stable = [list(p.state.values()) for p in analyze(case).equilibria if p.stability == "stable"]
    assert any(np.allclose(end, point, rtol=1e-3, atol=1e-9) for point in stable)


@pytest.mark.parametrize("name", ["leaky-vaccine", "reinfection", "saturated-treatment"])
def test_a_backward_bifurcation_has_an_unstable_and_a_stable_endemic_point(name):
    analysis = analyze(literature(name))
    assert analysis.r0 < 1
    assert [point.stability for point in analysis.equilibria] == ["stable", "unstable", "stable"]
    assert analysis.outlook == "bistable"


@pytest.mark.parametrize("name", ["leaky-vaccine", "reinfection", "saturated-treatment"])
@pytest.mark.parametrize("distance", [1e-2, 1e-5, 1e-8, 1e-11])
def test_both_points_are_found_close_to_the_fold_and_neither_beyond_it(name, distance):
    beta = literature(name).values["beta"]
    fold = brentq(
        lambda b: len(solved(name, literature(name, beta=b))[2]) - 0.5, beta / 10, beta, xtol=1e-18
    )
    inside = literature(name, beta=fold * (1 + distance))
    assert endemic(analyze(inside), "I") == approx(solved(name, inside)[2], rel=1e-6)
    assert endemic(analyze(literature(name, beta=fold * (1 - distance))), "I") == []


def test_at_r0_one_a_backward_bifurcation_keeps_only_its_upper_point():
    case = literature("saturated-treatment", beta=0.1 * 1.21 / 16)
    analysis = analyze(case)
    assert [point.stability for point in analysis.equilibria] == ["non-hyperbolic", "stable"]
    assert endemic(analysis, "I") == approx(solved("saturated-treatment", case)[2][-1:])


def test_logistic_births_list_the_empty_population_after_the_point_of_r0():
    points = analyze(literature("logistic", S=0)).equilibria
    assert [point.kind for point in points] == ["disease-free", "disease-free", "endemic"]
    assert [point.state["S"] for point in points[:2]] == approx([1000, 0])


def test_a_closed_population_keeps_its_total_and_is_judged_within_it():
    analysis = analyze(literature("closed-sirs"))
    assert [sum(point.state.values()) for point in analysis.equilibria] == approx([1000, 1000])
    assert analysis.equilibria[1].stability == "stable"
    assert analysis.equilibria[1].eigenvalues[-1] == 0
    assert [note.key for note in analysis.notes] == [
        "analysis.origin_conserved",
        "analysis.whole_total",
        "analysis.conserved",
    ]
