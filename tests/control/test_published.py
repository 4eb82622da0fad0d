"""Problems as the literature states them. Each J is from a direct transcription in CasADi."""

import pytest

from epitui.control.optimize import optimize
from tests.control.problems import problem
from tests.support import scenario

# Lenhart and Workman, Optimal Control Applied to Biological Models.
VACCINATION = problem(
    "S = 1000;E = 100;I = 50;R = 15;N = 1165",
    "S=0.525*N - 0.5*S - 0.001*S*I - u*S;E=0.001*S*I - E;I=0.5*E - 0.8*I;"
    "R=0.1*I - 0.5*R + u*S;N=0.025*N - 0.2*I",
    "0.1*I + u^2",
    "u = {max = 0.9}",
    20,
)
A_WHOLE_COUNTRY = problem(
    "S = 1e8;E = 1000;I = 200",
    "S=-(1 - u)*0.5*S*I/1e8;E=(1 - u)*0.5*S*I/1e8 - 0.2*E;I=0.2*E - (0.1 + v)*I",
    "I + E + 10*u^2 + 20*v^2",
    "u = {max = 0.9};v = {max = 0.5}",
    200,
)
DISCOUNTED_HARVEST = problem(
    "x = 0.5", "x=x*(1 - x) - u*x", "-exp(-0.05*t)*(2*u*x - 0.3*u)", t_end=30
)
NEGATIVE_BOUNDS = problem(
    "x = {value = 1, min = -9};y = {value = -2, min = -9}",
    "x=y;y=-x + 0.3*y + u",
    "(x^2 + y^2 + 0.1*u^2)/2",
    "u = {min = -1.5, max = -0.1}",
    5,
    terminal="5*x^2 + x*y + 2*y^2",
)
DIMINISHING_RETURNS = problem(
    "I = 0.2", "I=0.5*I*(1 - I) - (0.1 + 0.6*sqrt(u))*I", "I + 0.5*u", t_end=30
)


@pytest.mark.parametrize(
    ("text", "objective"),
    [
        pytest.param(VACCINATION, 24.18567, id="vaccination"),
        pytest.param(A_WHOLE_COUNTRY, 8647.497, id="a whole country"),
        pytest.param(DISCOUNTED_HARVEST, -5.574621, id="discounted harvest"),
        pytest.param(NEGATIVE_BOUNDS, 36.94429, id="negative bounds"),
        pytest.param(DIMINISHING_RETURNS, 8.365738, id="diminishing returns"),
    ],
)
def test_j_agrees_with_an_independent_method(text, objective):
    optimum = optimize(scenario(text))
    assert optimum.converged and optimum.objective == pytest.approx(objective, rel=2e-5)
