import pytest
from pytest import approx

from epitui.analysis.infections import infected_compartments, new_infections
from epitui.analysis.reproduction import r0_of
from epitui.present.wording import Wording
from tests.analysis.literature import literature, written


def read(case):
    wording = Wording("en", "ascii")
    return {name: wording.formula(term) for name, term in new_infections(case.model).items()}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("host-vector", {"E_h": "force_h*S_h", "E_v": "force_v*S_v"}),
        ("ross-macdonald", {"x": "m*a*b*y*(1 - x)", "y": "a*c*x*(1 - y)"}),
        ("treatment", {"E": "beta1*S*I/N + beta2*T*I/N"}),
        ("vertical", {"E": "beta*I*S + p*b*E + q*b*I"}),
        ("reinfection", {"E": "force*S + sigma*force*T"}),
        ("superinfection", {"I1": "beta1*I1*S", "I2": "beta2*I2*S"}),
        ("reservoir", {"I": "a*S*B/(K + B) + beta*S*I"}),
        ("logistic", {"I": "I*beta*S/(1 + alpha*I)"}),
        ("within-host", {"I": "beta*T*V"}),
    ],
)
def test_only_terms_that_make_another_infected_are_new_infections(name, expected):
    assert read(literature(name)) == expected


@pytest.mark.parametrize(
    "equation",
    [
        "(1 - u)*beta*S*I - gamma*I",
        "I*((1 - u)*beta*S - gamma)",
        "beta*S*I - u*beta*S*I - gamma*I",
        "-(gamma*I - (beta - u*beta)*I*S)",
        "-(u - 1)*beta*S*I - gamma*I",
        "(1 - u)*beta*(1 - I)*I - gamma*I",
        "beta*(1 - u - I)*I - gamma*I",
        "(1 - u)*beta*I - beta*I^2 - gamma*I",
        "(1 - u)*S*(1 - exp(-beta*I)) - gamma*I",
        "(1 - u)*beta*S*I*exp(-I) - gamma*I",
        "(1 - u)*S*log(1 + beta*I) - gamma*I",
        "(1 - u)*(beta - 0.1*I/(1 + I))*S*I - gamma*I",
    ],
)
def test_r0_does_not_depend_on_how_the_incidence_is_written(equation):
    values = "beta = 0.8; gamma = 0.1; u = 0.25"
    assert r0_of(written("I", "S = 1; I = 0", values, f"S = 1 - S; I = {equation}")) == approx(6)


def test_vectors_counted_as_a_remainder_are_not_a_reservoir():
    equations = "S = 1 - S - 2*S*V; I = 2*S*V - I; V = I*(m*N - V) - V"
    case = written("I V", "S = 1; I = 0; V = 0", "m = 4; N = 2", equations)
    assert r0_of(case) == approx(4)


def test_moving_between_patches_is_no_new_infection():
    equations = "S = 1 - S; I = b*S*I - g*I - m*I + n*J; J = c*S*J - g*J + m*I - n*J"
    case = written("I J", "S = 1; I = 0; J = 0", "b = 1; c = 2; g = 1; m = 1; n = 2", equations)
    assert read(case) == {"I": "b*S*I", "J": "c*S*J"}


def test_a_relapsing_class_joins_the_infected_but_a_waning_one_does_not():
    assert infected_compartments(literature("relapse").model) == ("I", "R")
    assert infected_compartments(literature("closed-sirs").model) == ("I",)


def test_spillover_does_not_make_the_susceptible_infected():
    equations = "S = I - S*I - 0.01*S; I = S*I + 0.01*S - I"
    assert infected_compartments(written("I", "S = 9; I = 1", "", equations).model) == ("I",)
