"""Cumulative counts, such as deaths, must not hide where the other compartments settle."""

import pytest
from pytest import approx

from epitui.analysis.algebra.formula import algebra_of
from epitui.analysis.analyze import analyze
from epitui.analysis.explore.phase import phase_plane
from epitui.analysis.explore.sweep import sweep
from epitui.analysis.explore.varying import Interval
from epitui.present.analysis.as_json import analysis_json
from epitui.present.analysis.sections import analysis_document, formulas_section, summary_lines
from epitui.present.explore.sweep import sweep_chart, sweep_csv, sweep_document
from epitui.present.layout import lay_out
from epitui.present.lines import text_of
from epitui.present.wording import Wording
from tests.analysis.literature import written

ENGLISH = Wording("en", "ascii")
COUNTS = ["0.1*I", "0.1*I + 0.01*(S + I)"]  # the second rises even with nobody infected
ENDEMIC = {"S": 110, "I": (20 - 1.1) / 0.11}


def counting(deaths):
    equations = f"D = {deaths}; S = 20 - 0.01*S - b*S*I; I = b*S*I - 0.11*I"
    return written("I", "D = 3; S = 9; I = 1", "b = 0.001", equations)


def text(document):
    return " ".join(map(text_of, lay_out(document, 200, ENGLISH)))


@pytest.mark.parametrize("deaths", COUNTS)
def test_the_other_compartments_settle(deaths):
    case = counting(deaths)
    analysis = analyze(case)
    assert analysis.r0 == approx(2 / 0.11)
    assert analysis.outlook == "persists"
    assert all(point.kind == "disease-free" for point in analysis.equilibria)
    free, endemic = analysis_json(analysis, ENGLISH)["without_counters"]
    assert (free["state"], free["stability"]) == (approx({"S": 2000, "I": 0}), "unstable")
    assert (endemic["state"], endemic["stability"]) == (approx(ENDEMIC), "stable")
    assert "Equilibria without D" in text(analysis_document(analysis, ENGLISH))
    assert "171.8" in " ".join(map(text_of, summary_lines(analysis, 70, ENGLISH)))
    assert analyze(case.with_values({"b": 1e-5})).outlook == "dies_out"


@pytest.mark.parametrize("deaths", COUNTS)
def test_the_phase_plane_marks_where_they_settle(deaths):
    plane = phase_plane(counting(deaths), "S", "I")
    assert plane.analysis.equilibria[-1].state == approx(ENDEMIC)
    assert len(plane.runs) == 5
    assert phase_plane(counting(deaths), "D", "I").analysis.without_counters


def test_a_count_of_all_deaths_leaves_r0_its_formula():
    case = counting(COUNTS[1])
    algebra = algebra_of(case.model)
    assert algebra.r0 is not None
    assert " D = 3 " in text(formulas_section(analyze(case), ENGLISH, algebra))


def test_counters_tied_to_the_infected_stay_at_their_start():
    equations = "S = 20 - 0.01*S - S*I/1000; E = S*I/1000 - E; I = E - 0.11*I; C = E; D = 0.1*I"
    case = written("E I", "S = 9; E = 0; I = 1; C = 7; D = 0", "", equations)
    (point,) = analyze(case).equilibria
    assert point.state == approx({"S": 2000, "E": 0, "I": 0, "C": 7, "D": 0})


@pytest.mark.parametrize("vaccination", [0, 0.1])
def test_the_recovered_of_a_closed_population_hide_nothing(vaccination):
    equations = "S = -S*I/100 - v*S; I = S*I/100 - I; R = I + v*S"
    case = written("I", "S = 990; I = 10; R = 0", f"v = {vaccination}", equations)
    assert analyze(case).without_counters is None


@pytest.mark.parametrize("deaths", COUNTS)
def test_a_sweep_draws_the_endemic_branch(deaths):
    result = sweep(counting(deaths), Interval("b", 0, 0.001), 3)
    assert [(one.kind, one.value) for one in result.bifurcations] == [("forward", approx(5.5e-5))]
    (branch,) = (one for one in result.branches if one.kind == "endemic")
    assert branch.states[-1] == approx(list(ENDEMIC.values()))
    for shown in ("I", "D"):
        assert sweep_chart(result, shown, ENGLISH).y.high == approx(1.05 * ENDEMIC["I"])
        assert "running count" in text(sweep_document(result, shown, ENGLISH, list_points=True))
    assert ",endemic,stable,," in sweep_csv(result).splitlines()[-1]
