import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitui.errors import InputError
from epitui.model import expression as ex
from epitui.model.calculus import derivative
from epitui.model.codegen import array_function, scalar_function
from epitui.model.names import Vocabulary
from epitui.model.parser import parse
from epitui.model.text import LANGUAGES
from epitui.present.wording import Wording

VALUES = {"x": 0.7, "y": 1.9, "beta": 3.0, "mu_1": 5.0, "E": 11.0}
NAMES = Vocabulary(VALUES)


def value_of(text, **options):
    return ex.evaluate(parse(text, NAMES, **options), VALUES, t=2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("8/4/2", 1),
        ("8/4*2", 4),
        ("1 - 2 - 3", -4),
        ("1 - -2", 3),
        ("2E-1", 0.2),
        ("β·μ₁ − 2×E", -7),
        ("beta² + beta⁻¹", 9 + 1 / 3),
        ("[1 + 2]*t", 6),
        ("cos(pi) + ln(exp(2)) + √(9)", 4),
        ("max(1, 7, 3) + min(4, abs(-2))", 9),
        ("(" * 50 + "1" + ")" * 50, 1),
        ("1" + "/1.5*1.5" * 499, 1),
    ],
)
def test_the_grammar(text, expected):
    assert value_of(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2x", 1.4), ("beta E", 33), ("betaE", 33), ("0,5(E+1)", 6), ("2E-1", 21), ("max(1,5)", 5)],
)
def test_an_answer_may_be_loose(text, expected):
    assert value_of(text, loose=True) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["1/0", "log(-1)", "(-1)^0.5", "9^9^9^9", "max(0, sqrt(-x))"])
def test_what_is_undefined_is_nan_and_spares_its_neighbours(text):
    undefined, sound = ex.evaluate_all([parse(text, NAMES), ex.name("x")], VALUES)
    assert math.isnan(undefined) and sound == 0.7


@pytest.mark.parametrize("text", ["__import__('os')", "x.real", "x if y else E", "lambda: 1"])
def test_python_is_not_the_grammar(text):
    with pytest.raises(InputError):
        parse(text, NAMES)


# Every form is defined everywhere, so that no example is wasted.
FORMS = [
    *("({} + {})", "({} - {})", "({} * {})", "({} / (1 + {}^2))", "(1 + {}^2)^sin({})"),
    *("min({}, {} + 0.0123)", "max({}, {} + 0.0123)", "exp(sin({}))", "log(1 + {}^2)"),
    *("sqrt(1 + {}^2)", "cos({})", "abs({} + 0.0123)", "(-{})", "({}^3)"),
]
FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "x", "t", "2", "0", "1", "pi"]),
    lambda inner: st.builds(
        lambda form, a, b: f"({form.format(a, b)})", st.sampled_from(FORMS), inner, inner
    ),
    max_leaves=8,
)


@given(FORMULAS)
def test_evaluation_agrees_with_python(text):
    known = {name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos", "pi")}
    expected = eval(text.replace("^", "**"), known | VALUES | {"t": 2})
    assert value_of(text) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@settings(max_examples=300)
@given(FORMULAS)
def test_derivatives_agree_with_finite_differences(text):
    expr, step = parse(text, NAMES), 1e-6
    above, below = (ex.evaluate(expr, VALUES | {"x": 0.7 + h}, t=2) for h in (step, -step))
    exact = ex.evaluate(derivative(expr, "x"), VALUES, t=2)
    assert exact == pytest.approx(
        (above - below) / (2 * step), rel=1e-4, abs=1e-6 * (1 + abs(above))
    )


@given(FORMULAS)
def test_generated_code_agrees_with_evaluation(text):
    exprs = [parse(text, NAMES), derivative(parse(text, NAMES), "x")]
    expected = pytest.approx(ex.evaluate_all(exprs, VALUES, t=2), rel=1e-9, abs=1e-9)
    assert list(scalar_function(exprs, ["x"], VALUES)(2.0, [0.7])) == expected
    arrays = array_function(exprs, ["x"], VALUES)(2.0, [np.array([0.1, 0.7])])
    assert [np.broadcast_to(column, 2)[1] for column in arrays] == expected


def test_generated_code_takes_long_sums_and_deep_chains():
    deep = ex.name("x")
    for _ in range(3000):
        deep = ex.add(deep, ex.ONE)
    long = parse("+".join(["x"] * 2000), NAMES)
    assert scalar_function([deep, long], ["x"], {})(0, [2.0]) == (3002, 4000)


@settings(max_examples=400)
@given(
    st.text(max_size=20)
    | st.lists(st.sampled_from([*"xyEte01.,;()+-*/^² ", "max", "exp", "β"]), max_size=12).map(
        "".join
    ),
    st.booleans(),
)
def test_arbitrary_text_gives_an_expression_or_our_error(text, loose):
    try:
        assert isinstance(value_of(text, loose=loose), float)
    except InputError as error:
        assert all(Wording(lang).message(error.message) for lang in LANGUAGES)
