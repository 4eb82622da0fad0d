import csv
import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.model import expression as ex
from epitui.model.names import Vocabulary
from epitui.model.numbers import read_number
from epitui.model.parser import parse
from epitui.present.csv_text import csv_text
from epitui.present.document import Formula, Matrix, Paragraph, Table
from epitui.present.layout import lay_out
from epitui.present.lines import text_of, width_of, wrap
from epitui.present.numbers import exact, rounded
from epitui.present.wording import Wording

NAMES = Vocabulary(["beta", "gamma", "mu1", "S", "I", "N"])
VALUES = dict(zip(NAMES.names, (0.7, 1.3, 0.4, 2.1, 0.9, 3.7), strict=True))


def laid_out(block, width=60):
    return [text_of(line).rstrip() for line in lay_out([block], width, Wording())]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("beta*S*I/N - (gamma + mu1)*I", "β·S·I/N − (γ + μ₁)·I"),
        ("-(S + I)^2/(N*beta)", "−(S + I)²/(N·β)"),
        ("S - (I - N)", "S − (I − N)"),
        ("(-S)^2 + I^(1/2) + sqrt(abs(N))", "(−S)² + I^(1/2) + √(|N|)"),
    ],
)
def test_formulas_are_set_as_in_a_textbook(source, shown):
    assert Wording().formula(parse(source, NAMES)) == shown


expressions = st.recursive(
    st.sampled_from([*map(ex.name, NAMES.names), ex.number(2), ex.number(-0.5)]),
    lambda inner: st.one_of(
        st.builds(ex.neg, inner),
        st.builds(ex.power, inner, st.sampled_from([ex.TWO, ex.number(-1)])),
        *(st.builds(build, inner, inner) for build in (ex.add, ex.sub, ex.mul, ex.div)),
    ),
    max_leaves=10,
)


@given(expressions, st.sampled_from([Wording("en"), Wording("id"), Wording("en", "ascii")]))
def test_a_printed_formula_means_the_same(expr, wording):
    value = ex.evaluate(expr, VALUES)
    if math.isfinite(value) and abs(value) < 1e9:
        again = parse(wording.formula(expr), NAMES, loose=True)
        assert ex.evaluate(again, VALUES) == pytest.approx(value, abs=1e-9)


def test_fractions_are_stacked_where_they_fit():
    formula = Formula("R₀", parse("beta/(gamma + mu1)", NAMES), value=2.5)
    assert laid_out(formula) == ["        β", " R₀ = ────── = 2.5", "      γ + μ₁"]


def test_a_wide_matrix_lists_its_entries():
    rows = [[1.5, 0.0], [parse("beta*S*I/N - gamma", NAMES), -2.0]]
    assert laid_out(Matrix("J", rows))[1].endswith("⎣ β·S·I/N − γ  −2 ⎦")
    assert " J[2,2] = −2" in laid_out(Matrix("J", rows), 20)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["en", "id"]))
def test_an_exact_number_reads_back(value, lang):
    assert read_number(exact(value, lang)) == value


def test_rounding():
    assert [rounded(x, "id") for x in (4.81043, -0.0, 17666.67, -1.2e-8)] == [
        "4,81",
        "0",
        "17667",
        "−1,2e−8",
    ]


@given(st.text(), st.integers(16, 60), st.sampled_from([Wording(), Wording("id", "ascii")]))
def test_any_text_stays_text_and_within_the_width(text, width, wording):
    safe = wording.plain(text)
    assert "\x1b" not in safe and "\x9b" not in safe and "\r" not in safe
    assert safe.isascii() or wording.charset != "ascii"
    blocks = [Paragraph(safe, bullet="•"), Table((safe, "x"), [(safe, 1.5)])]
    assert all(width_of(line) <= width for line in lay_out(blocks, width, wording))
    assert "".join("".join(map(text_of, wrap(safe, width))).split()) == "".join(safe.split())


def test_csv_cells_stay_text_and_numbers_stay_numbers():
    rows = list(csv.reader(io.StringIO(csv_text(["=1+1", "a,b"], [[" @x", -0.5]]))))
    assert rows == [["'=1+1", "a,b"], ["' @x", "-0.5"]]
