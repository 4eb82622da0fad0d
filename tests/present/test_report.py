import json
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from epitui.model import expression as ex
from epitui.model.draft import builtin_ids
from epitui.present.document import Drawing, Formula, Heading, Matrix, Paragraph, Table
from epitui.present.lines import Span
from epitui.present.report import rendered, report_text
from epitui.present.report.maths import joined, typeset
from epitui.present.report.outline import Report
from epitui.present.report.symbols import SIGNS, math_text
from epitui.present.wording import Wording
from tests.support import model_from, scenario

needs_tex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex or pdftotext is not installed",
)
HOSTILE = [
    r"\input{nothing} \end{document} ^^5cbye",
    "100% of $5 & #1 {a_b} ~x^2 } \\",
    "[1cm] first",
    "* star",
    "two\n\nparagraphs\x00\x1b",
    "中文 😀 Ωμέγα Пр naïve Nguyễn ß",
    "<b>bold</b> [link](x.html) ![i](x.png) `code` a|b &amp;",
    "# heading",
    "1. item",
    "- item --- !` **strong** _emphasis_",
    "x" * 300,
]
ODD_NAMES = f"""
format = 1
title = {json.dumps(" ".join(HOSTILE[:-1]), ensure_ascii=False)}
t_end = 10
infected = ["感染"]
[compartments]
S_a_b = {{ value = 0.9, symbol = '\\input{{x}}$%' }}
"感染" = {{ value = 0.1, label = "[2cm] 😀", unit = "*" }}
[parameters]
"é_1" = {{ value = 0.5, symbol = "[a]^^_'" }}
__ = {{ value = 0.1, symbol = "`|#&~²²*" }}
[equations]
S_a_b = "__ - é_1*S_a_b*感染 - __*S_a_b"
"感染" = "é_1*S_a_b*感染 - 2*__*感染 + 0.01*é_1^2*__^2*感染"
"""


def parsed(text):
    names = "".join(f"{name} = 1\n" for name in ["a", "b", "c", "beta", "mu1", "Lambda_H", "rate"])
    head = f"format = 1\ntitle = 'x'\nt_end = 1\n[compartments]\nS = 1\n[parameters]\n{names}"
    return model_from(f"{head}[equations]\nS = '{text}'").equations["S"]


def compiled(tex, folder):
    """The text on the pages, all of which must keep within the margins."""
    (folder / "r.tex").write_text(tex, encoding="ascii")
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", "r"]
    run = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "r.log").read_text(encoding="latin-1")
    assert run.returncode == 0, log[-1500:]
    assert "Missing character" not in log
    assert [n for n in re.findall(r"Overfull \\.box \(([\d.]+)pt", log) if float(n) > 5] == []
    return subprocess.check_output(["pdftotext", "r.pdf", "-"], cwd=folder).decode()


def holding(texts):
    blocks = []
    for text in texts:
        blocks += [Heading(text), Paragraph(text), Paragraph(text, bullet="!")]
        blocks += [Table([text, text], [[text, 1.0], [text, Span(text)]])]
    return blocks


@pytest.mark.parametrize(
    ("typed", "tex"),
    [
        ("beta*S/(a + b)", r"\frac{\beta S}{a + b}"),
        ("a - (b - c)*mu1", r"a - ( b - c ) \mu_{1}"),
        ("a - (b + c)", "a - ( b + c )"),
        ("Lambda_H^2*2", r"\Lambda_{H}^{2} \cdot 2"),
        ("(a/b)^(c + 1)", r"\left( \frac{a}{b} \right)^{c + 1}"),
        ("(a^b)^c", "( a^{b} )^{c}"),
        ("(-a)^2", "( - a )^{2}"),
        ("2.5e-7^a", r"( 2.5\times 10^{-7} )^{a}"),
        ("2*(1/a)", r"2 \cdot \frac{1}{a}"),
        ("rate*S", r"\mathrm{rate} \cdot S"),
        ("sqrt(abs(a))*exp(-t)", r"\sqrt{\lvert a \rvert} \exp ( - t )"),
    ],
)
def test_formulas_are_set_as_in_a_textbook(typed, tex):
    written = joined(typeset(parsed(typed), 36, Wording())).tex
    assert written.replace(" ", "") == tex.replace(" ", "")


def test_indonesian_has_a_decimal_comma_and_semicolons_between_arguments():
    (only,) = typeset(parsed("min(0.5, a)"), 36, Wording("id"))
    assert only.tex == r"\min ( 0{,}5 ; a )"


@pytest.mark.parametrize(("symbol", "tex"), [("αγ", r"( \alpha \gamma )"), ("1-p", "( 1-p )")])
def test_a_symbol_of_several_signs_is_raised_as_a_whole(symbol, tex):
    model = replace(scenario("sir").model, symbols={"beta": symbol})
    (only,) = typeset(ex.power(ex.name("beta"), ex.TWO), 36, Wording(), model)
    assert only.tex.endswith("^{2}") and tex in only.tex


def _grown(parts):
    pairs = st.tuples(st.sampled_from([ex.add, ex.sub, ex.mul, ex.div]), parts, parts)
    return pairs.map(lambda pair: pair[0](*pair[1:]))


@given(st.recursive(st.sampled_from("abc").map(ex.name), _grown), st.sampled_from([5, 9, 36]))
def test_a_formula_keeps_its_value_however_it_is_broken(expr, room):
    values = {"a": 1.37, "b": 2.91, "c": 0.53}
    text = joined(typeset(expr, room, Wording())).tex.replace("\\cdot", "*").replace("}{", ")/(")
    text = re.sub(r"\\(left|right|bigl|bigr|big|frac)| ", "", text).translate(
        {123: "((", 125: "))"}
    )
    text = re.sub(r"(?<=[abc)])(?=[abc(])", "*", text)
    expected = ex.evaluate(expr, values)
    assert ex.evaluate(parsed(text), values) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("R₀", "R_{0}"),
        ("β\u0302₁", r"\hat{\beta }_{1}"),
        ("λ_S_H(T)", r"\lambda _{S_{H}}(T)"),
        ("u₁*", r"u_{1}^{\ast }"),
    ],
)
def test_symbols_become_mathematics(text, tex):
    assert math_text(text) == tex


@pytest.mark.parametrize("text", HOSTILE)
def test_labels_stay_text_in_markdown(text):
    written = rendered(Report("Title", "", holding([text])), Wording(), "md")
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(written)
    inline = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inline for child in children} == {"text"}
    expected = re.sub("[\0\x1b]", "\ufffd", " ".join(text.split())).replace("a_b", "$a_{b}$")
    shown = ["".join(child.content for child in children) for children in inline]
    assert shown == ["Title", *[expected] * 6, "1", expected, expected]


@needs_tex
def test_labels_stay_text_in_latex(tmp_path):
    everything = (
        "".join(SIGNS) + " " + " ".join(map(chr, [*range(1, 0x250), *range(0x2070, 0x20A0)]))
    )
    blocks = [
        *holding(HOSTILE),
        Paragraph(everything),
        Drawing([[Span(HOSTILE[0])], [], [Span("[")]]),
    ]
    blocks += [Formula(text[:12], ex.ONE, note=text) for text in HOSTILE]
    pages = compiled(rendered(Report(HOSTILE[0], HOSTILE[1], blocks), Wording(), "tex"), tmp_path)
    for literal in (r"\input{nothing}", "100% of $5 & #1", "[1cm] first", "* star", "[U+4E2D]"):
        assert pages.count(literal) >= 6, literal


@needs_tex
def test_a_model_with_odd_names_compiles(tmp_path):
    pages = compiled(report_text(scenario(ODD_NAMES), Wording(), "tex"), tmp_path)
    assert "Routh" in pages and "[U+611F]" in pages


@needs_tex
def test_whatever_is_too_large_is_broken_to_fit_the_page(tmp_path):
    long = parsed(" + ".join(f"{i}*beta*S*Lambda_H" for i in range(2, 30)))
    deep = ex.name("a")
    for _ in range(300):
        deep = ex.div(ex.name("b"), ex.add(ex.ONE, deep))
    wide = [ex.div(long, long), ex.call("sqrt", long), ex.power(long, long), ex.mul(long, long)]
    blocks = [
        *(Formula("x", expr) for expr in [long, *wide]),
        Formula("y", parsed("a^" * 20 + "b")),
        Matrix("J", [[long, ex.ZERO], [ex.ONE, long]]),
        Matrix("K", [[-1.234e-7 * (i + j + 1) for i in range(14)] for j in range(14)]),
        Matrix("I", [[float(i == j) for i in range(12)] for j in range(12)]),
        Table(["n", "text"], [[float(i), "many words " * (i % 25)] for i in range(150)]),
        Table((), [["rate", long]]),
    ]
    pages = compiled(rendered(Report("Large", "", blocks), Wording(), "tex"), tmp_path)
    assert "149" in pages and pages.count("text\n") > 2
    assert "\\frac" in joined(typeset(deep, 36, Wording())).tex


@needs_tex
@pytest.mark.parametrize(("index", "name"), list(enumerate(builtin_ids())))
def test_every_built_in_model_compiles(tmp_path, index, name):
    lang = ("en", "id")[index % 2]
    chosen = scenario(name)
    pages = compiled(report_text(chosen, Wording(lang, "ascii"), "tex"), tmp_path)
    assert ("Simulation", "Simulasi")[index % 2] in pages and "U+" not in pages
    if chosen.model.citation:
        assert chosen.model.citation.authors.split()[0] in pages
