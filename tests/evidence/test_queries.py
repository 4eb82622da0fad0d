import math
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.errors import ComputationError, EpituiError, InputError
from epitui.evidence import courses, point, terms
from epitui.evidence.queries import Absent, answer, holds, parse_query
from epitui.present.wording import Wording
from tests.support import scenario

SPRING = """
format = 1
t_end = 20
compartments = { X = { value = 0, min = -9 }, Y = { value = 1, min = -9 } }
parameters = { w = 1 }
equations = { X = "w*Y", Y = "-w*X" }
"""
DECAY = """
format = 1
t_end = 1
compartments = { X = 1 }
parameters = { k = 2 }
equations = { X = "-k*X" }
"""
# u = 1 − t and λ = t − 1, so X(1) = 1/2 and J = 1/6 − 1/3.
PUSH = """
format = 1
t_end = 1
compartments = { X = 0 }
controls = { u = { min = 0, max = 5 } }
equations = { X = "u" }
objective = { running = "u^2/2 - X" }
"""
BACKWARD = """
format = 1
t_end = 1
infected = ["I"]
compartments = { I = 0.5 }
equations = { I = "(0.92 + 0.6*I - I^2)*I - I" }
new_infections = { I = "(0.92 + 0.6*I - I^2)*I" }
"""
R0 = 0.5 / 0.11


@pytest.mark.parametrize(
    ("source", "query", "expected"),
    [
        ("sir", "R0", R0),
        ("sir", "β*S", 0.495),
        ("sir", "dfe(S) + dfe(I)", 1),
        ("sir", "endemic(I)", 0.01 * (R0 - 1) / 0.5),
        ("sir", "rate(R)", 0.001),
        ("sir", "jacobian(S, I)", -0.495),
        ("sir", "dfe(max_real)", 0.39),
        ("sir", "dfe(trace)", 0.37),
        ("sir", "dfe(coefficient(1))", -0.37),
        ("sir", "dfe(determinant)", 0.39e-4),
        ("sir", "dfe(charpoly(1))", 1.01**2 * 0.61),
        ("sir", "given(dfe(charpoly(x)), lambda = 1)", 1.01**2 * 0.61),
        ("sir", "endemic(eigen_re(2))", -0.01 * R0 / 2),
        ("sir", "matrix_F(I, I)", 0.5),
        ("sir", "matrix_V(I, I)", 0.11),
        ("sir", "new_infections(I)", 0.00495),
        ("sir", "threshold(beta)", 0.11),
        ("sir", "elasticity(gamma)", -0.1 / 0.11),
        ("sir", "d(R0, gamma)", -0.5 / 0.11**2),
        ("sir", "d(endemic(S), beta)", -0.11 / 0.25),
        ("sir", "root(R0 - 2, beta, 0, 1)", 0.22),
        ("sir", "given(R0, beta = 2*gamma, mu = 0.1)", 1),
        ("sir", "given(given(beta, beta = 3*gamma), gamma = 1)", 3),
        ("sir", "given(peak(I), mu = 0)", 1 - 0.2 * (1 + math.log(0.99 / 0.2))),
        ("sir", "given(at(S, peak_time(I)), mu = 0)", 0.2),
        ("sir", "peak(I/peak(I))", 1),
        ("sir", "(0 - beta)^(-2)", 4),
        ("zika", "matrix_K(A_H, I_V)", 0.02 / 0.071),
        (
            "zika",
            "given(costate_rate(R_H), l_SH = 0, l_AH = 0, l_RH = 1, l_SV = 0, l_IV = 0)",
            0.020046,
        ),
        (BACKWARD, "endemic_count", 2),
        (BACKWARD, "endemic(I)", 0.4),
        (BACKWARD, "nth_endemic(I, 1) + nth_endemic(I, 2)", 0.6),
        (SPRING, "eigen_im(1) - eigen_im(2)", 2),
        (SPRING, "at(X, 1)", math.sin(1)),
        (SPRING, "at(X + t, 30)", math.sin(30) + 30),
        (SPRING, "final(Y)", math.cos(20)),
        (SPRING, "crest_time(X, 2)", 2.5 * math.pi),
        (SPRING, "crest(X + Y, 1)", math.sqrt(2)),
        (SPRING, "given(trough_time(X), t_end = 7)", 1.5 * math.pi),
        (SPRING, "trough(X)", -1),
        (SPRING, "peak_between(X, 2, 5)", math.sin(2)),
        (SPRING, "peak_time_between(X, 5, 10)", 2.5 * math.pi),
        (SPRING, "crossing(X, 0)", math.pi),
        (SPRING, "crossing(rate(X), 0.5)", math.pi / 3),
        (SPRING, "integral(X^2)", 10 - math.sin(40) / 4),
        (DECAY, "given(error_in(X), method = euler, steps = 10)", math.exp(-2) - 0.8**10),
        (DECAY, "given(error, method = euler, steps = 2)", math.exp(-1)),
        (DECAY, "given(evaluations + steps_rejected, method = rk4, steps = 10)", 40),
        (DECAY, "given(goes_negative - breaks_down, method = euler, steps = 1)", 1),
        ("hepatitis-a", "given(breaks_down, method = rk4) - breaks_down", 1),
        ("hepatitis-a", "given(breakdown_time, method = rk4)", 3),
        (PUSH, "given(J, u = 2)", 1),
        (PUSH, "given(hamiltonian, u = 2, lambda_X = 3)", 8),
    ],
)
def test_terms_meet_closed_forms(source, query, expected):
    assert answer(query, scenario(source)) == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("optimal(J)", -1 / 6),
        ("using(cost, u)", 1 / 6),
        ("optimal(at(u, 0.25))", 0.75),
        ("optimal(at(lambda_X, 0.25))", -0.75),
        ("optimal(at(control_law(u), 0.25))", 0.75),
        ("optimal(peak(X))", 0.5),
        ("optimal(crest(u*t, 1))", 0.25),
        ("optimal(integral(u))", 0.5),
        ("optimal(crossing(u, 0.4))", 0.6),
    ],
)
def test_terms_follow_a_known_optimum(query, expected):
    assert answer(query, scenario(PUSH)) == pytest.approx(expected, rel=1e-3)


def test_zika_strategies():
    zika = scenario("zika-per-capita")
    for control, day in {"u1": 29.9, "u2": 38.5, "u3": 21.8}.items():
        assert answer(f"optimal(leaves_bound({control}))", zika) == pytest.approx(day, abs=0.15)
    assert holds("optimal(J) < using(J, u1, u2) < using(J, u1) < J", zika)
    assert holds("optimal(icer) > 0 and optimal(dominated) < 1 and optimal(averted) > 0", zika)


def test_the_error_of_rk4_is_measured_finely_enough_to_show_its_order():
    ratio = "given(error, steps = 100)/given(error, steps = 200)"
    assert answer(f"given({ratio}, method = rk4)", scenario(DECAY)) == pytest.approx(16, rel=0.03)


def test_a_declared_name_wins_over_a_term():
    source = DECAY.replace("k = 2", "k = 2, R_0 = 3, error = 5, d = 7, x = 11")
    assert answer("R0*error*d*x + partial(k*x, k)", scenario(source)) == 3 * 5 * 7 * 11 + 11


def test_abbreviations():
    sir = scenario("sir")
    query = parse_query("beta/K2", sir.model, {"K1": "gamma + mu", "K2": "2*K1"})
    assert answer(query, sir) == pytest.approx(R0 / 2)
    with pytest.raises(InputError, match="name_taken"):
        parse_query("R0", sir.model, {"R0": "1"})


@pytest.mark.parametrize(
    ("condition", "expected"),
    [("R0 > 1", True), ("4 < R0 ≤ 4.5", False), ("R0 >= 1 and given(R0, beta = 0.1) < 1", True)],
)
def test_conditions(condition, expected):
    assert holds(condition, scenario("sir")) is expected


@pytest.mark.parametrize("gamma", [0.1, 0.2, 0.35, 0.7])
def test_rounding_does_not_decide_at_the_threshold(gamma):
    sir = scenario("sir", gamma=gamma, beta=round(gamma + 0.01, 2))
    assert holds("1 <= R0 <= 1 and 0 <= dfe(max_real) <= 0", sir)
    assert not holds("R0 < 1", sir)
    assert holds("given(R0, beta = 0.999999*beta) < 1", sir)


def test_a_condition_must_compare():
    with pytest.raises(InputError, match="no_comparison"):
        holds("R0 > 1 and R0", scenario("sir"))


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ("rate(beta)", "bad_argument"),
        ("rate(S + I)", "bad_argument"),
        ("matrix_F(S, I)", "bad_argument"),
        ("given(R0, R0 = 1)", "bad_argument"),
        ("given(R0, method = 4)", "bad_argument"),
        ("given(R0, beta)", "given_pairs"),
        ("rk4", "method_misplaced"),
        ("optimal(J)", "no_objective"),
        ("peak(max_real)", "not_a_curve"),
        ("endemik(I)", "unknown_name"),
        ("at(I)", "argument_count"),
    ],
)
def test_malformed_queries_are_refused_before_computing(query, key):
    with pytest.raises(InputError, match=key):
        parse_query(query, scenario("sir").model)


@pytest.mark.parametrize(
    ("source", "query", "key"),
    [
        ("sir", "given(endemic(I), beta = 0.01)", "no_endemic"),
        ("sir", "eigen_re(4)", "no_such"),
        ("sir", "crest(I, 90)", "no_such"),
        ("sir", "crossing(I, 2)", "no_crossing"),
        ("sir", "peak_between(I, 5, 5)", "outside_run"),
        ("sir", "at(I, -1)", "outside_run"),
        ("sir", "root(R0, beta, 1, 2)", "no_root"),
        ("sir", "breakdown_time", "no_breakdown"),
        ("sir", "1/R", "undefined"),
        ("sir", "9^9^9^9", "undefined"),
        ("covid", "threshold(sigma)", "no_threshold"),
        (DECAY, "R0", "no_r0"),
        (PUSH, "optimal(leaves_bound(u))", "never_leaves"),
    ],
)
def test_what_does_not_exist_is_said_in_both_languages(source, query, key):
    with pytest.raises(Absent, match=key) as raised:
        answer(query, scenario(source))
    assert len({Wording(lang).message(raised.value.message) for lang in ("en", "id")}) == 2


def test_a_run_is_solved_once_and_only_when_asked_for(monkeypatch):
    runs, simulate = [], courses.simulate
    monkeypatch.setattr(courses, "simulate", lambda *a, **k: runs.append(a) or simulate(*a, **k))
    sir = scenario("sir", beta=0.4321)
    answer("R0 + endemic(I)", sir)
    assert not runs
    first = answer("peak(I) + integral(S)", sir)
    assert answer("peak(I) + integral(S)", sir.with_values({"beta": 0.4321})) == first
    assert len(runs) == 1
    assert answer("peak(I) + integral(S)", sir.with_setting("t_end", 5)) < first


def test_nested_searches_are_cut_off(monkeypatch):
    monkeypatch.setattr(point, "_SECONDS", 0.2)
    with pytest.raises(ComputationError, match="too_slow"):
        answer("d(" * 40 + "R0" + ", beta)" * 40, scenario("sir"))


def test_reading_queries_and_claims_needs_no_numpy():
    code = "import sys, epitui.present.claims; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def _calls(inner):
    names = {"compartment": ["X"], "control": ["u"], "variable": ["k", "X", "u", "x"]}
    names |= {"infected": ["X"], "quantity": ["k", "u"]}
    calls = [
        st.tuples(*(st.sampled_from(names[k]) if k in names else inner for k in kinds)).map(
            lambda args, term=term: f"{term}({', '.join(args)})"
        )
        for term, kinds in terms.SIGNATURES.items()
    ]
    changed = st.sampled_from(["k", "X", "u", "t_end", "x"])
    return st.one_of(
        *calls,
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner),
        st.builds("given({}, {} = {})".format, inner, changed, inner),
    )


LEAVES = st.sampled_from([*terms.NAMES, "X", "k", "u", "x", "t", "0", "1", "-1", "1e300"])
SMALL = scenario("""
format = 1
t_end = 1
infected = ["X"]
compartments = { X = 0.1 }
parameters = { k = 2 }
controls = { u = { min = 0, max = 1 } }
equations = { X = "k*X*(1 - X) - (1 + u)*X" }
new_infections = { X = "k*X*(1 - X)" }
objective = { running = "X + u^2" }
""")


@given(st.recursive(LEAVES, _calls, max_leaves=5) | st.text(max_size=20))
def test_any_query_gives_a_finite_number_or_our_own_error(query):
    try:
        assert math.isfinite(answer(query, SMALL))
    except EpituiError as error:
        assert Wording().message(error.message)
