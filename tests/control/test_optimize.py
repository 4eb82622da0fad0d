import math
from itertools import product

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epitui.control.optimize import optimize
from epitui.errors import ComputationError, InputError
from epitui.model.codegen import scalar_function
from epitui.work import Cancelled, watched
from tests.control.problems import PROBLEMS, REGULATOR, TWO, problem, sir
from tests.support import REFERENCE, case_id, scenario


def replayed(chosen, t, controls):
    """J of the given controls by SciPy, with none of the sweep's code."""
    model = chosen.model
    rates = [*model.rates, model.inline(model.objective.running)]
    f = scalar_function(rates, [*model.states, *controls], chosen.values)

    def slope(time, y):
        return f(time, [*y[:-1], *(np.interp(time, t, u) for u in controls.values())])

    options = {"method": "LSODA", "rtol": 1e-9, "atol": 1e-30, "max_step": t[-1] / 500}
    *end, total = solve_ivp(slope, (0, t[-1]), [*chosen.start, 0], first_step=1e-9, **options).y[
        :, -1
    ]
    terminal = scalar_function(
        [model.inline(model.objective.terminal)], model.states, chosen.values
    )
    return total + terminal(t[-1], end)[0]


def assert_no_nudge_helps(optimum, tries):
    chosen, t, rng = optimum.scenario, optimum.t, np.random.default_rng(3)
    best = replayed(chosen, t, optimum.controls)
    assert optimum.objective == pytest.approx(best, rel=1e-4)
    for _ in range(tries):
        nudged = {}
        for name, u in optimum.controls.items():
            bump = np.exp(-(((t / t[-1] - rng.random()) / rng.uniform(0.03, 0.5)) ** 2))
            bounds = chosen.model.controls[name]
            nudged[name] = np.clip(u + rng.normal(0, 0.03) * bump, bounds.low, bounds.high)
        assert replayed(chosen, t, nudged) >= best - 1e-6 * abs(best)


@pytest.mark.parametrize("case", REFERENCE["control"], ids=case_id)
def test_the_reference_answers(case):
    optimum = optimize(scenario(case["model"]), case["use"])
    assert optimum.converged
    assert optimum.objective == pytest.approx(case["objective"], rel=1e-5)
    assert optimum.cost == pytest.approx(case["cost"], rel=5e-3)
    assert optimum.averted == pytest.approx(case["averted"], rel=5e-3)
    assert optimum.peak("I_H")[1] == pytest.approx(case["peak_I_H"], abs=0.1)


def test_the_shape_of_the_zika_controls():
    optimum = optimize(scenario("zika-per-capita"))
    expected = {"u1": (29.9, 0.106), "u2": (38.5, 0.318), "u3": (21.8, 0.050)}
    for name, (leaves_bound, on_day_60) in expected.items():
        u = optimum.controls[name]
        assert optimum.t[np.argmax(u < 0.9999)] == pytest.approx(leaves_bound, abs=0.6)
        assert np.interp(60, optimum.t, u) == pytest.approx(on_day_60, abs=0.003)
        assert (u[0], u[-1]) == pytest.approx((1, 0), abs=1e-3)


def test_perturbing_the_zika_optimum_never_lowers_j():
    assert_no_nudge_helps(optimize(scenario("zika-per-capita")), tries=12)


@pytest.mark.parametrize("name", PROBLEMS)
def test_problems_of_every_kind_reach_an_optimum(name):
    optimum = optimize(scenario(PROBLEMS[name]))
    assert optimum.converged
    assert optimum.method == ("lobatto" if name in ("stiff", "fast stage") else "rk4")
    assert_no_nudge_helps(optimum, tries=2)


@pytest.mark.parametrize(("weight", "t_end"), list(product((0.01, 1000), (10, 1000))))
@pytest.mark.parametrize("model", ["zika", "zika-per-capita"])
def test_extreme_weights_and_horizons_need_no_tuning(model, weight, t_end):
    chosen = scenario(model, C1=weight, C2=2 * weight, C3=1.5 * weight)
    optimum = optimize(chosen.with_setting("t_end", t_end))
    assert optimum.converged and optimum.error < 1e-4
    assert_no_nudge_helps(optimum, tries=1)


@pytest.mark.parametrize("bound", ["5", "1e6"])
def test_the_regulator_has_its_closed_form(bound):
    optimum = optimize(scenario(REGULATOR.replace("5", bound)))
    exact = np.sinh(1 - optimum.t) / math.cosh(1)
    assert optimum.objective == pytest.approx(math.tanh(1) / 2, rel=1e-5)
    assert optimum.controls["u"] == pytest.approx(-exact, abs=2e-3)
    assert optimum.costates["x"] == pytest.approx(exact, abs=2e-3)
    assert optimum.states["x"] == pytest.approx(np.cosh(1 - optimum.t) / math.cosh(1), abs=2e-3)


def test_a_terminal_cost_has_its_closed_form():
    """u is constant, and minimises u² + 3·(1 + u)²."""
    optimum = optimize(scenario(problem("x = 1", "x=u", "u^2", "u = {min = -2}", terminal="3*x^2")))
    assert optimum.objective == pytest.approx(0.75, rel=1e-5)
    assert optimum.controls["u"] == pytest.approx(-0.75, abs=2e-3)
    assert optimum.totals.terminal == pytest.approx(3 / 16, rel=1e-2)


def test_a_bang_bang_control_switches_when_it_should():
    """Invest until one unit of time before the end, then consume: J = −e²."""
    optimum = optimize(scenario(problem("x = 1", "x=u*x", "-(1 - u)*x", t_end=3)))
    assert optimum.objective == pytest.approx(-math.exp(2), rel=2e-5)
    away = np.abs(optimum.t - 2) > 0.03
    assert optimum.controls["u"][away] == pytest.approx(1.0 * (optimum.t[away] < 2), abs=1e-3)


def test_a_singular_arc_is_followed():
    """Drive x to zero at full speed, then hold it there with u strictly inside its bounds."""
    optimum = optimize(scenario(problem("x = 1", "x=u", "x^2", "u = {min = -1}", t_end=2)))
    assert optimum.converged and optimum.objective == pytest.approx(1 / 3, rel=1e-5)
    assert np.interp([0.5, 1.5], optimum.t, optimum.controls["u"]) == pytest.approx(
        [-1, 0], abs=0.02
    )


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (sir("I + 50*sqrt(u)"), ["u"]),
        (sir("I + 100*u*(2 - u)"), ["u"]),
    ],
)
def test_a_hamiltonian_with_a_hidden_minimum_is_refused(text, names):
    with pytest.raises(InputError) as refusal:
        optimize(scenario(text))
    assert refusal.value.message.key == "control.not_convex"
    assert refusal.value.message.args["names"] == names


def test_two_controls_that_multiply_do_at_least_as_well_as_either():
    """By symmetry a sweep keeps them equal, which is a saddle of H."""
    chosen = scenario(PROBLEMS["two barriers"])
    assert optimize(chosen).objective <= optimize(chosen, ["u"]).objective * (1 + 1e-5)


def test_the_parts_of_j_add_up():
    optimum = optimize(scenario(sir("I + 100*(u^2 + v^2 + u*v)", TWO, terminal="I")))
    u, v = optimum.controls.values()
    integrals = [np.trapezoid(f, optimum.t) for f in (100 * u * u, 100 * v * v, 100 * u * v)]
    parts = [*optimum.costs.values(), optimum.totals.joint_cost]
    assert parts == pytest.approx(integrals, rel=5e-3)
    assert optimum.illness == pytest.approx(np.trapezoid(optimum.states["I"], optimum.t), rel=5e-3)
    assert optimum.totals.terminal == pytest.approx(optimum.states["I"][-1])


def test_averted_counts_new_infections_unless_cases_are_declared():
    def averted(**more):
        return optimize(scenario(sir("I + 25*u^2", **more))).averted

    assert averted() is None
    assert averted(infected=["I"]) == pytest.approx(averted(cases="0.5*S*I/(S + I + R)"))


def test_a_held_control_keeps_its_value_in_both_runs():
    chosen = scenario("zika-per-capita", u2=0.4)
    optimum = optimize(chosen)
    assert optimum.use == ("u1", "u3") and set(optimum.controls["u2"]) == {0.4}
    held = {"u1": [0, 0], "u2": [0.4, 0.4], "u3": [0, 0]}
    assert optimum.objective_uncontrolled == pytest.approx(replayed(chosen, [0, 100], held))
    assert optimum.costs["u2"] == pytest.approx(2 * 0.4**2 / 2 * 100)


def test_the_error_estimate_on_equal_steps_is_truthful():
    chosen = scenario("zika-per-capita")
    for steps in (20, 40):
        optimum = optimize(chosen, steps=steps)
        assert optimum.t == pytest.approx(np.linspace(0, 100, steps + 1))
        error = abs(optimum.objective / 1613.7375 - 1)
        assert error < 2 * optimum.error < 30 * max(error, 1e-4)
        assert [note.key for note in optimum.notes] == ["control.coarse"] * (optimum.error > 1e-4)


@pytest.mark.parametrize("steps", [5, 15, 30])
def test_the_error_on_equal_steps_counts_the_switches_that_they_miss(steps):
    chosen = scenario(PROBLEMS["distancing, linear"])
    optimum = optimize(chosen, steps=steps)
    error = optimum.objective / optimize(chosen).objective - 1
    assert optimum.error > error / 2 and optimum.converged == (error < 1e-2)
    assert {sweep.steps for sweep in optimum.history} == {steps}


@pytest.mark.parametrize("name", ["quartic", "exponential", "saturating"])
def test_too_few_steps_are_not_blamed_on_the_hamiltonian(name):
    assert optimize(scenario(PROBLEMS[name]), steps=3).notes[0].key == "control.too_coarse"


@pytest.mark.parametrize(
    ("limit", "key"),
    [({"max_sweeps": 3}, "control.out_of_sweeps"), ({"max_seconds": -1}, "control.out_of_time")],
)
def test_a_search_that_is_cut_short_says_so(limit, key):
    optimum = optimize(scenario("zika"), **limit)
    assert not optimum.converged and optimum.notes[0].key == key and optimum.iterations <= 3


@pytest.mark.parametrize(
    ("equations", "running", "key"),
    [
        ("x=x^2 - 2*u*x^2", "x + u^2", "control.uncontrolled_fails"),
        ("x=-u*x", "x - log(u)", "control.objective_undefined"),
    ],
)
def test_a_problem_that_cannot_be_run_names_the_cause(equations, running, key):
    with pytest.raises(ComputationError) as failure:
        optimize(scenario(problem("x = 1", equations, running, t_end=5)))
    assert failure.value.message.key == key


def test_a_search_reports_progress_and_can_be_cancelled():
    seen = []

    def watch(done):
        seen.append(done)
        if done and done > 0.6:
            raise Cancelled

    with watched(watch), pytest.raises(Cancelled):
        optimize(scenario(PROBLEMS["linear"]))
    assert len(seen) > 50 and seen[-50:] == sorted(seen[-50:])
