import numpy as np
import pytest
from pytest import approx

from epitui.analysis import system
from epitui.analysis.analyze import analyze
from epitui.analysis.reproduction import next_generation, r0_of
from epitui.model.draft import builtin_ids
from epitui.work import Cancelled, watched
from tests.analysis.literature import written
from tests.support import REFERENCE, case_id, scenario

SIR = "S = -beta*S*I; I = beta*S*I - gamma*I; R = gamma*I"
OPEN = "S = 20 - 0.01*S - cases; I = cases - 0.11*I"


def keys(analysis):
    return [note.key.removeprefix("analysis.") for note in analysis.notes]


def states(analysis):
    return np.array([list(point.state.values()) for point in analysis.equilibria])


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=case_id)
def test_the_reference_cases_are_reproduced(case):
    analysis = analyze(scenario(case["model"], **case["set"]))
    assert analysis.r0 == approx(case["r0"], rel=1e-8)
    for point, expected in zip(analysis.equilibria, case["equilibria"], strict=True):
        assert (point.kind, point.stability) == (expected["kind"], expected["stability"])
        assert point.state == approx(expected["state"], rel=1e-8, abs=0)
        eigenvalues = [complex(*pair) for pair in expected["eigenvalues"]]
        assert point.eigenvalues == approx(eigenvalues, rel=1e-7)


def test_f_and_v_are_those_of_the_textbook():
    found = next_generation(scenario("diabetes"))
    assert found.disease_free == approx({"N": 2 / 0.00132, "E": 0, "I": 0, "I_T": 0})
    assert found.F[0].tolist() == approx([0.0009 * 2 / 0.00132, 0, 0])
    assert found.V[:, 0].tolist() == approx([1.00132, -0.004, -0.996])
    assert (found.K @ found.V).ravel().tolist() == approx(found.F.ravel())


@pytest.mark.parametrize("excess", [1e-3, 1e-6, 1e-9])
def test_the_endemic_point_is_found_barely_above_the_threshold(excess):
    free, endemic = analyze(scenario("sir", beta=0.11 * (1 + excess))).equilibria
    assert (free.stability, endemic.stability) == ("unstable", "stable")
    assert endemic.state["I"] == approx(0.01 * excess / (0.11 * (1 + excess)), rel=1e-5, abs=0)
    assert len(analyze(scenario("sir", beta=0.11 * (1 - excess))).equilibria) == 1


@pytest.mark.parametrize("case", [scenario("sir", beta=0.11), scenario("pertussis", p=0.844)])
def test_r0_of_exactly_one_leaves_one_non_hyperbolic_point(case):
    analysis = analyze(case)
    assert analysis.outlook == "threshold"
    assert [point.stability for point in analysis.equilibria] == ["non-hyperbolic"]


@pytest.mark.parametrize("people", [1e-2, 1e3, 2.8e8])
@pytest.mark.parametrize("r0", [1.5, 17666, 1e8])
def test_no_size_of_population_or_of_r0_is_special(people, r0):
    values = f"A = {people * 4e-5!r}; beta = {r0 * 0.1 / people!r}"
    equations = "S = A - beta*S*I - 4e-5*S; I = beta*S*I - 0.1*I"
    analysis = analyze(written("I", "S = 1; I = 1", values, equations))
    expected = [[people, 0], [people / r0, 4e-4 * people * (1 - 1 / r0)]]
    assert states(analysis) == approx(np.array(expected), rel=1e-8, abs=0)
    assert analysis.equilibria[0].eigenvalues[0] == approx(-4e-5)
    assert analysis.equilibria[1].stability == "stable"


def test_without_births_r0_is_taken_at_the_start_and_the_equilibria_are_a_line():
    analysis = analyze(written("I", "S = 890; I = 10; R = 100", "beta = 5e-4; gamma = 0.1", SIR))
    assert analysis.r0 == approx(4.45)
    assert keys(analysis) == ["origin_many", "line"]
    assert states(analysis).tolist() == [[890, 0, 100]]


def test_births_that_balance_deaths_conserve_the_starting_total():
    equations = "S = 0.01*N - cases - 0.01*S; I = cases - 0.11*I; R = 0.1*I - 0.01*R"
    definitions = "N = S + I + R; cases = 0.55*S*I/N"
    analysis = analyze(written("I", "S = 9e7; I = 5e6; R = 5e6", "", equations, definitions))
    assert states(analysis)[:, 0] == approx([1e8, 2e7])
    assert [law.value for law in analysis.conserved] == approx([1e8])


def test_a_count_of_deaths_does_not_move_the_disease_free_state():
    case = written("I", "S = 9; I = 1; D = 0", "", f"{OPEN}; D = 0.1*I", "cases = S*I/1000")
    analysis = analyze(case)
    assert analysis.r0 == approx(2 / 0.11)
    assert "counters" in keys(analysis)


def test_with_an_allee_effect_r0_is_taken_at_the_living_population():
    equations = "S = 0.1*S*(1 - S/1000)*(S/100 - 1) - S*I/1000; I = S*I/1000 - 0.6*I"
    analysis = analyze(written("I", "S = 20; I = 1", "", equations))
    assert analysis.r0 == approx(1 / 0.6)
    assert states(analysis) == approx(np.array([[1000, 0], [100, 0], [0, 0], [600, 200]]))


def test_standard_incidence_has_no_equilibrium_at_an_empty_population():
    equations = "S = 0.1*N*(1 - N/1000) - cases - 0.02*S; I = cases - 0.1*I"
    analysis = analyze(written("I", "S = 2; I = 1", "", equations, "N = S + I; cases = 0.12*S*I/N"))
    assert states(analysis).sum(axis=1) == approx([800, 2000 / 3])
    assert keys(analysis) == ["undefined_when_empty"]


def test_incidence_of_second_order_has_r0_zero_and_two_endemic_points():
    analysis = analyze(written("I", "S = 9; I = 1", "", OPEN, "cases = 1e-5*S*I^2"))
    assert analysis.r0 == 0
    assert states(analysis)[1:, 1] == approx(sorted(np.roots([0.11, -20, 110])))


def test_an_immune_response_invades_the_endemic_point():
    equations = "x = 10 - 0.01*x - 0.01*x*y; y = 0.01*x*y - 0.5*y - 0.05*y*z; z = 0.01*y*z - 0.1*z"
    analysis = analyze(written("y", "x = 1; y = 1; z = 1", "", equations))
    expected = [[1000, 0, 0], [1000 / 11, 10, 90 / 11], [50, 19, 0]]
    assert states(analysis) == approx(np.array(expected))


def test_imported_cases_leave_one_endemic_point_and_no_r0():
    analysis = analyze(written("I", "S = 9; I = 1", "", OPEN, "cases = S*I/2000 + S/1000"))
    assert (analysis.r0, keys(analysis)) == (None, ["imported"])
    assert [(point.kind, point.stability) for point in analysis.equilibria] == [
        ("endemic", "stable")
    ]


def test_without_infected_compartments_the_equilibria_are_still_found():
    analysis = analyze(written("", "x = 1; y = 1", "", "x = x - 0.1*x*y; y = 0.05*x*y - y"))
    assert (analysis.r0, keys(analysis)) == (None, ["no_infected"])
    assert states(analysis) == approx(np.array([[0, 0], [20, 10]]))
    assert [point.shape for point in analysis.equilibria] == ["saddle", "centre"]


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (scenario("sir", mu=0, gamma=0), "singular_v"),
        (scenario("covid-standard", pi=0), "undefined_when_free"),
        (written("I", "S = 9; I = 1", "", OPEN, "cases = (1 + sin(t))*S*I"), "uses_time"),
        (written("I", "S = 9; I = 1", "", OPEN, "cases = S*sqrt(I)"), "undefined_when_free"),
        (written("I", "S = 9; I = 1", "", OPEN, "cases = 9^9^9^9*S*I"), "undefined_when_free"),
        (written("I", "S = 9; I = 1", "", "S = 1 - S; I = -I"), "no_new_infections"),
    ],
)
def test_an_undefined_r0_comes_with_its_reason(case, reason):
    analysis = analyze(case)
    assert analysis.r0 is r0_of(case) is None
    assert keys(analysis)[0] == reason


@pytest.mark.parametrize("model", builtin_ids())
@pytest.mark.parametrize("value", [0, 1e-300, 1e300])
def test_extreme_values_give_confirmed_points_or_a_note(model, value):
    base = scenario(model)
    for name, quantity in base.model.parameters.items():
        analysis = analyze(base.with_values({name: max(quantity.low, min(value, quantity.high))}))
        assert (analysis.r0 is not None and analysis.equilibria) or analysis.notes, name
        for point in analysis.equilibria:
            assert point.residual <= 1e-10 and min(point.state.values()) >= 0, name


def test_fifty_compartments_get_their_r0_and_endemic_point():
    stages = [f"I{i}" for i in range(49)]
    onward = "".join(f"; I{i} = I{i - 1} - 1.01*I{i}" for i in range(1, 49))
    case = written(
        " ".join(stages),
        "S = 1" + "".join(f"; {stage} = 0" for stage in stages),
        "",
        "S = 0.01 - cases - 0.01*S; I0 = cases - 1.01*I0" + onward,
        f"cases = 0.1*S*({' + '.join(stages)})",
    )
    r0 = sum(0.1 / 1.01**i for i in range(1, 50))
    analysis = analyze(case)
    assert analysis.r0 == approx(r0)
    assert states(analysis)[:, 0] == approx([1, 1 / r0])


def test_definitions_that_double_at_each_level_are_analysed():
    doubling = "".join(f"; d{i + 1} = (d{i} + d{i})/2" for i in range(60))
    case = written("I", "S = 9; I = 1", "", OPEN, "cases = S*d60/1000; d0 = I" + doubling)
    assert states(analyze(case))[:, 0] == approx([2000, 110])


def test_a_search_that_runs_out_of_time_says_so_and_keeps_r0(monkeypatch):
    monkeypatch.setattr(system, "SEARCH_SECONDS", -1)
    analysis = analyze(scenario("sir"))
    assert analysis.r0 == approx(0.5 / 0.11)
    assert keys(analysis) == ["cut_short"]


def test_the_search_can_be_cancelled():
    def cancel(_):
        raise Cancelled

    with watched(cancel), pytest.raises(Cancelled):
        analyze(scenario("sir"))


def test_a_closed_populations_r0_empties_the_infected_and_its_equilibria_keep_them():
    text = """format = 1
    infected = ["I"]
    compartments = { S = 900, I = 100 }
    parameters = { beta = 0.000105, gamma = 0.1 }
    equations = { S = "gamma*I - beta*S*I", I = "beta*S*I - gamma*I" }"""
    analysis = analyze(scenario(text))
    assert analysis.r0 == pytest.approx(0.945)
    assert keys(analysis)[:2] == ["origin_conserved", "whole_total"]
    assert analysis.notes[1].args["r0"] == pytest.approx(1.05)
    assert [point.state["S"] for point in analysis.equilibria] == pytest.approx([1000, 1e5 / 105])
    assert analysis.outlook == "persists_anyway"
    declared = analyze(scenario(text + '\ndisease_free = { S = "S + I" }'))
    assert (declared.r0, declared.outlook) == (pytest.approx(1.05), "persists")
