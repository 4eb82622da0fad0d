import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from epitui.model.codegen import scalar_function
from epitui.model.draft import builtin_ids
from epitui.solver.peaks import crests, highest
from epitui.solver.runge_kutta import RKF45, Tableau, fixed_steps
from epitui.solver.simulate import simulate
from tests.support import REFERENCE, case_id, scenario

LOGISTIC = """
format = 1
t_end = 4
[compartments]
x = 0.1
[equations]
x = "(1 + cos(t))*x*(1 - x)"
"""


def logistic(t):
    return 1 / (1 + 9 * np.exp(-(t + np.sin(t))))


def single(rate, start, t_end):
    return scenario(
        f'format = 1\nt_end = {t_end}\n[compartments]\nx = {start}\n[equations]\nx = "{rate}"'
    )


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=case_id)
def test_reference_trajectories(case):
    chosen = scenario(case["model"], **case["set"])
    run = simulate(chosen, at=[float(t) for t in case["states"]])
    expected = [[state[name] for name in chosen.model.states] for state in case["states"].values()]
    assert (np.abs(run.y - expected) / run.mesh.y.max(axis=0)).max() < 1e-6


@pytest.mark.parametrize("name", builtin_ids())
def test_auto_needs_no_tuning_at_other_values(name):
    rng = random.Random(name)
    base = scenario(name)
    chosen = base.with_values(
        {n: min(q.high, q.value * rng.uniform(0.7, 1.4)) for n, q in base.model.parameters.items()}
    )
    run = simulate(chosen)
    f = scalar_function(chosen.model.rates, chosen.model.states, chosen.values)
    span = (0, chosen.t_end)
    tight = solve_ivp(
        f, span, chosen.start, "Radau", run.t, rtol=1e-9, atol=1e-30, first_step=1e-9
    ).y.T
    assert (np.abs(run.y - tight) / run.mesh.y.max(axis=0)).max() < 1e-6


@pytest.mark.parametrize(("method", "order"), [("euler", 1), ("rk4", 4)])
def test_order_of_the_fixed_step_methods(method, order):
    def error(steps):
        chosen = scenario(LOGISTIC).with_method(method).with_setting("steps", steps)
        mesh = simulate(chosen).mesh
        return np.abs(mesh.y[:, 0] - logistic(mesh.t)).max()

    assert math.log2(error(100) / error(200)) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize(("weights", "order"), [(RKF45.b, 4), (RKF45.b_check, 5)])
def test_order_of_each_half_of_fehlbergs_pair(weights, order):
    def error(steps):
        def rate(t, y):
            return ((1 + math.cos(t)) * y[0] * (1 - y[0]),)

        mesh, _ = fixed_steps(Tableau(RKF45.a, weights), rate, [0.1], 4, steps)
        return np.abs(mesh.y[:, 0] - logistic(mesh.t)).max()

    assert math.log2(error(200) / error(400)) == pytest.approx(order, abs=0.2)


def test_rkf45_steps_grow_as_the_fifth_root_of_the_tolerance():
    base = scenario(LOGISTIC).with_method("rkf45")
    loose, tight = (simulate(base.with_setting("tol", tol)) for tol in (1e-8, 1e-13))
    assert tight.statistics.steps / loose.statistics.steps == pytest.approx(10, rel=0.25)
    assert np.abs(loose.y[:, 0] - logistic(loose.t)).max() < 1e-4
    assert abs(tight.y[-1, 0] - logistic(4)) < 1e-10


def test_statistics_count_the_work():
    base = scenario("covid")
    counts = simulate(base.with_method("rkf45")).statistics
    assert counts.rejected > 0
    assert counts.evaluations == 6 * (counts.steps + counts.rejected)
    counts = simulate(base.with_method("rk4").with_setting("steps", 2000)).statistics
    assert (counts.steps, counts.rejected, counts.evaluations) == (2000, 0, 8000)


@pytest.mark.parametrize("method", ["auto", "rk4", "rkf45"])
def test_states_come_at_exactly_the_times_asked_for(method):
    times = [3.0, 0.0, 0.123, 3.0, 1e-300, 6.5]
    run = simulate(scenario(LOGISTIC).with_method(method), at=times)
    assert run.t.tolist() == times
    assert run.y[:, 0] == pytest.approx(logistic(np.array(times)), abs=2e-5)


def test_a_compartment_returns_from_a_deep_trough():
    run = simulate(single("(t - 15)*x", 1, 30))
    assert run.mesh.y.min() == pytest.approx(math.exp(-112.5), rel=0.01)
    assert run.y[-1, 0] == pytest.approx(1, rel=1e-5)


def test_a_short_pulse_in_time_is_not_stepped_over():
    run = simulate(single("exp(-(t - 700)^2)", 1, 1000))
    assert run.y[-1, 0] == pytest.approx(1 + math.sqrt(math.pi), rel=1e-6)


def test_a_faint_compartment_is_as_accurate_as_the_rest():
    text = """format = 1
    t_end = 20
    compartments = { x = 1e6, y = 0 }
    equations = { x = "0", y = "1e-14*(2 + cos(9*t))" }"""
    run = simulate(scenario(text))
    assert run.y[:, 1] * 1e14 == pytest.approx(2 * run.t + np.sin(9 * run.t) / 9, abs=4e-5)


def test_a_root_survives_reaching_zero():
    run = simulate(single("-sqrt(x)", 1, 3))
    assert run.y[:, 0] == pytest.approx(np.clip(1 - run.t / 2, 0, None) ** 2, abs=1e-6)


def test_peak_and_final_size_of_an_outbreak_match_their_closed_forms():
    run = simulate(scenario("sir", mu=0).with_setting("t_end", 5000), points=2)
    ratio = 0.1 / 0.5
    assert highest(run, "I").value == pytest.approx(
        1 - ratio + ratio * math.log(ratio / 0.99), 1e-7
    )
    assert run.value_at("S", highest(run, "I").t) == pytest.approx(ratio, rel=1e-4)
    assert run.y[-1, 0] == pytest.approx(-ratio * lambertw(-4.95 * math.exp(-5)).real, rel=1e-6)


def test_peaks_lie_on_the_solution_not_on_the_grid():
    run = simulate(single("exp(-t)*(1 - t)", 0, 10_000))
    peak = highest(run, "x")
    assert (peak.t, peak.value) == pytest.approx((1, 1 / math.e), rel=1e-5)
    assert run.y.max() < 1e-5


def test_crests_and_ends():
    run = simulate(single("cos(t)", 1, 15))
    assert [peak.t for peak in crests(run, "x")] == pytest.approx(
        np.pi * np.array([0.5, 2.5, 4.5]), 1e-4
    )
    assert highest(simulate(single("-x", 1, 5)), "x").t == 0
    assert highest(simulate(single("1 - x", 0, 500)), "x").t == 500
    assert crests(simulate(single("1 - x", 0, 500)), "x") == []


def test_threads_do_not_disturb_each_other():
    scenarios = [scenario(name) for name in builtin_ids()] * 2
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(simulate, scenarios))
    for chosen, run in zip(scenarios, together, strict=True):
        assert np.array_equal(run.y, simulate(chosen).y)
