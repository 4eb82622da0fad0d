import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.errors import InputError
from epitui.evidence.queries import Absent, agrees, equivalent, formula_vocabulary, parse_query
from epitui.model.names import Vocabulary
from epitui.model.parser import parse
from tests.support import scenario


def same(a, b):
    names = Vocabulary("abcp")
    return equivalent(parse(a, names, loose=True), parse(b, names, loose=True))


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("(a + b)^2", "a a + 2a b + b^2"),
        ("a/(b + c)", "1/(b/a + c/a)"),
        ("(a + b)^2 - a^2 - 2a b - b^2", "0"),
        ("0,1a + 0,2a", "0,3a"),
        ("(a + 1e30) - 1e30", "a"),
        ("(a - b)^(-1)", "-1/(b - a)"),
        ("log(a/b)", "log(a) - log(b)"),
        ("exp(-a)^(1/a)", "exp(-1)"),
        ("sqrt(a^2 b)", "a b^(1/2)"),
        ("sqrt(1 - p) sqrt(1 - p)", "1 - p"),
        ("sqrt(a^2 - 4b)/2", "sqrt(a^2/4 - b)"),
        ("max(a, b)", "(a + b + abs(a - b))/2"),
        ("sin(2pi t)", "2sin(pi t) cos(pi t)"),
    ],
)
def test_rearranged_formulas_are_equivalent(a, b):
    assert same(a, b)
    assert same(b, a)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("a/3", "0,3333333333333a"),
        ("a + 1e-40 b", "a"),
        ("1e-200 a", "1e-200 b"),
        ("1e-200 a", "0"),
        ("(a + 1e200) - 1e200", "b"),
        ("abs(a - b)", "a - b"),
        ("min(a, 5000)", "a"),
        ("a/b + c", "a/(b + c)"),
        ("a t", "a"),
        ("sqrt(-1 - a)", "a"),
        ("1/(a - a)", "a"),
        ("1/((a + b)^2 - a^2 - 2a b - b^2)", "a"),
        ("9^9^9^9", "a"),
        ("a^a^a^a^a^a", "a"),
        ("sin(1e300 a)", "a"),
    ],
)
def test_near_misses_and_nonsense_are_not(a, b):
    assert not same(a, b)
    assert not same(b, a)


FORMULAS = st.recursive(
    st.sampled_from(["a", "b", "c", "2", "0.1"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+*/"), inner),
    max_leaves=5,
)


@given(FORMULAS, FORMULAS, FORMULAS)
def test_expanding_keeps_a_formula_and_a_slip_does_not(x, y, z):
    assert same(f"{x}*({y} - {z})", f"{y}*{x} - {z}*{x}")
    assert not same(f"{x}*({y} - {z})", f"{y}*{x} + {z}*{x}")


ZIKA = {
    "K1": "alpha_H + mu_H",
    "K2": "phi + tau*u2 + mu_H + delta_H",
    "K3": "mu_V + theta*u3",
    "a": "beta_a*c*(1 - u1)/K1 + alpha_H*beta_s*k*(1 - u1)/(K1*K2)",
    "q": "alpha_H*beta1*beta2*(epsilon*rho)^2*Lambda_V*mu_H/(Lambda_H*K1*K2*K3^2)",
}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("(a + sqrt(a^2 + 4*q))/2", True),
        ("(a + sqrt(a^2 + 4*q*Lambda_H))/2", False),
        ("(a + sqrt(a^2 + 4*q*K2/(K2 - delta_H)))/2", False),
        ("(a + sqrt(a^2 + 4*q*K3^2/mu_V^2))/2", False),
        ("(a + sqrt(a^2 + 4.00001*q))/2", False),
        ("1.020752", False),
    ],
)
def test_small_slips_in_zikas_r0_are_caught(formula, expected):
    zika = scenario("zika")
    expr = parse(formula, formula_vocabulary(zika.model, ZIKA))
    assert agrees(expr, parse_query("R0", zika.model, ZIKA), zika) is expected


QUADRATIC = "x^2 + (mu2 + alpha + beta*endemic(I))*x + (alpha + mu2)*(mu2 + gamma)*(R0 - 1)"
TOTAL = "rate(V) + rate(S) + rate(I) + rate(R)"
SANITARY = "c_max*exp(-alpha2*H)*beta*(1 - v)*mu*N/(m*(m + gamma))"


@pytest.mark.parametrize(
    ("model", "formula", "query", "assuming", "expected"),
    [
        (
            "pertussis",
            f"(x + mu2)*(x + b*alpha + mu2)*({QUADRATIC})",
            "endemic(charpoly(x))",
            "",
            True,
        ),
        (
            "pertussis",
            f"(x + mu1)*(x + b*alpha + mu2)*({QUADRATIC})",
            "endemic(charpoly(x))",
            "",
            False,
        ),
        ("pertussis", "0", TOTAL, "mu1 = mu2 and R = 1 - V - S - I", True),
        ("pertussis", "0", TOTAL, "R = 1 - V - S - I", False),
        ("pertussis", "0", "endemic(jacobian(I, I))", "", True),
        ("pertussis", "0", "dfe(jacobian(I, I))", "", False),
        ("sir", "beta - gamma - mu", "dfe(max_real)", "R0 > 1", True),
        ("sir", "beta - gamma - mu", "dfe(max_real)", "", False),
        ("sir", "1/(gamma + mu)", "d(R0, beta)", "", True),
        ("sir", "1/gamma", "d(R0, beta)", "", False),
        ("sir", "-gamma/(gamma + mu)", "elasticity(gamma)", "", True),
        ("hepatitis-a", "mu*N/(m + gamma) - m/(c*beta)", "endemic(I)", "", True),
        ("hepatitis-a", "mu*N/(m + gamma)", "endemic(I)", "", False),
        ("hepatitis-a-sanitation", SANITARY, "R0", "alpha1 = 0", True),
        ("hepatitis-a-sanitation", SANITARY, "R0", "", False),
        ("diabetes", "(beta*A - mu*(mu + 1))/(beta*(1 + mu))", "endemic(E)", "", True),
        ("zika", "-d(hamiltonian, I_H)", "costate_rate(I_H)", "", True),
    ],
)
def test_formulas_are_proved_against_the_model(model, formula, query, assuming, expected):
    assert agrees(formula, query, scenario(model), assuming) is expected


def test_nothing_is_proved_without_points():
    sir = scenario("sir")
    assert not agrees("sqrt(-beta)", "R0", sir)
    with pytest.raises(Absent, match="too_few_points"):
        agrees("1", "R0", sir, "beta < 0")
    with pytest.raises(Absent, match="no_endemic"):
        agrees("1", "endemic(I)", sir, "beta = gamma")
    with pytest.raises(InputError, match="unknown_value"):
        agrees("1", "R0", sir, "R0 = 1")
