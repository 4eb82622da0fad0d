import pytest

from epitui.analysis.analyze import analyze
from epitui.model.draft import builtin_ids
from epitui.present.analysis.sections import analysis_document, summary_lines
from epitui.present.layout import lay_out
from epitui.present.lines import text_of, width_of
from epitui.present.wording import Wording
from tests.analysis.literature import SOLUTIONS, literature, written
from tests.support import scenario

SEASONAL = written("I", "I = 1", "", "I = (1 + sin(t))*I*(1 - I) - I")
CASES = {
    **{name: scenario(name) for name in builtin_ids()},
    **{name: literature(name) for name in SOLUTIONS},
    "threshold": scenario("sir", beta=0.11),
    "no births": scenario("sir", mu=0),
    "no exits": scenario("sir", mu=0, gamma=0),
    "nobody": scenario("covid-standard", pi=0),
    "seasonal": SEASONAL,
    "cycles": written("", "x = 1; y = 1", "", "x = x - x*y; y = x*y - y"),
}


def summary(case, lang="en"):
    lines = summary_lines(analyze(case), 55, Wording(lang))
    return [" ".join(text_of(line).split()) for line in lines]


def test_the_usual_summary():
    assert summary(scenario("pertussis", p=0.8)) == [
        "R₀ 1.209 > 1: the disease persists",
        "disease-free unstable λmax +0.0209",
        "endemic stable λmax −0.0251 I* 0.02654",
    ]
    assert summary(scenario("pertussis", p=0.9), "id")[0] == "R₀ 0,7346 < 1: penyakit akan hilang"


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (CASES["threshold"], "R₀ = 1: exactly at the threshold"),
        (scenario("sir", beta=0.110000011), "R₀ 1.0000001 > 1"),
        (CASES["saturated-treatment"], "< 1: yet the disease can persist"),
        (CASES["zika-per-capita"], "an outbreak can start no equilibrium"),
        (CASES["no births"], "line of equilibria"),
        (CASES["no exits"], "no finite R₀"),
        (CASES["superinfection"], "and 2 more"),
        (SEASONAL, "the equations use t"),
    ],
)
def test_unusual_cases_get_honest_words(case, words):
    assert words in " ".join(summary(case))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("lang", ["en", "id"])
def test_everything_fits_beside_the_form(name, lang):
    analysis = analyze(CASES[name])
    lines = summary_lines(analysis, 55, Wording(lang))
    assert 1 <= len(lines) <= 4
    assert not any("…" in text_of(line) for line in lines)
    assert all(
        text_of(line).isascii() for line in summary_lines(analysis, 55, Wording(lang, "ascii"))
    )
    for wording in (Wording(lang), Wording(lang, "ascii")):
        page = lay_out(analysis_document(analysis, wording), 54, wording)
        assert max(map(width_of, page)) <= 54
    assert all(text_of(line).isascii() for line in page)


def test_the_document_shows_each_step():
    wording = Wording()
    page = lay_out(analysis_document(analyze(scenario("sir", beta=0.11)), wording), 200, wording)
    text = " ".join(" ".join(map(text_of, page)).split())
    for step in [
        "inferred from the equations",
        "β·S·I into I",
        "V = [ γ + μ ]",
        "Eigenvalues: −0.01, −0.01, 0",
        "λ³ + 0.02·λ² + 0.0001·λ",
        "was all zeros",
        "linearisation cannot decide",
    ]:
        assert step in text
