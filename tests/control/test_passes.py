import math

import numpy as np
import pytest

from epitui.control.passes import Explicit, Implicit
from epitui.control.problem import Problem
from tests.control.problems import TWO, sir
from tests.support import scenario

SOURCES = {
    "zika": "zika-per-capita",
    "everything": sir(
        "exp(-t/50)*I + S*u^2 + 9*u*v + v^4", TWO, 30, "0.3*(1 + sin(t/5))", terminal="I^2/9"
    ),
}


def scheme_for(method, source, **values):
    chosen = scenario(SOURCES[source], **values)
    return method(Problem(chosen, list(chosen.model.controls)))


def wavy_pass(scheme, steps=40):
    t = scheme.problem.scenario.t_end * np.linspace(0, 1, steps + 1) ** 1.3
    return scheme.forward(t, 0.25 + 0.2 * np.sin(t[:, None] / 7 + np.arange(scheme.problem.m)))


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("method", [Explicit, Implicit])
def test_the_costates_give_the_finite_difference_gradient(method, source):
    scheme = scheme_for(method, source)
    path = wavy_pass(scheme)
    gradient = scheme.gradient(path, scheme.backward(path))
    for where in [(0, 0), (7, 1), (20, 0), (33, 1), (40, 0), (40, 1)]:
        nudge = np.zeros_like(path.u)
        nudge[where] = 1e-4
        up, down = (scheme.forward(path.t, path.u + sign * nudge).objective for sign in (1, -1))
        assert gradient[where] == pytest.approx((up - down) / 2e-4, rel=1e-5)


@pytest.mark.parametrize("method", [Explicit, Implicit])
def test_a_costate_is_what_one_more_in_its_compartment_adds_to_j(method):
    scheme = scheme_for(method, "zika")
    costates = scheme.backward(wavy_pass(scheme)).costates[0]
    chosen = scheme.problem.scenario
    for name, start, costate in zip(chosen.model.states, chosen.start, costates, strict=False):
        up, down = (
            wavy_pass(scheme_for(method, "zika", **{name: start + step})).objective
            for step in (0.01, -0.01)
        )
        assert costate == pytest.approx((up - down) / 0.02, rel=1e-5)


@pytest.mark.parametrize("method", [Explicit, Implicit])
def test_both_methods_are_of_fourth_order(method):
    scheme = scheme_for(method, "everything")
    grids = [np.linspace(0, 30, steps + 1) for steps in (60, 120, 240)]
    a, b, c = (scheme.forward(t, np.column_stack([t / 90, t / 70])).objective for t in grids)
    assert math.log2((a - b) / (b - c)) == pytest.approx(4, abs=0.4)
