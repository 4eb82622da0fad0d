import subprocess
import sys

import pytest
from pytest import approx

from epitui.analysis.algebra import formula as algebra
from epitui.analysis.algebra import process as algebra_process
from epitui.analysis.algebra.formula import algebra_of, r0_formula
from epitui.analysis.reproduction import next_generation
from epitui.model.expression import evaluate
from epitui.present.wording import Wording
from epitui.work import Cancelled, watched
from tests.analysis.literature import literature, randomised, solved
from tests.support import scenario

SIR_R0 = "β/(γ + μ)"


@pytest.fixture(autouse=True)
def forgetful():
    algebra_of.cache_clear()
    yield
    algebra_of.cache_clear()


@pytest.fixture
def children(monkeypatch):
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *args, **options):
            super().__init__(*args, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


def shown(expr):
    return Wording().formula(expr)


@pytest.mark.parametrize(
    "name",
    ["host-vector", "treatment", "leaky-vaccine", "superinfection", "logistic", "two-groups"],
)
def test_the_formula_is_the_known_r0_at_other_values_too(name):
    formula = r0_formula(literature(name).model)
    for seed in range(3):
        case = randomised(name, seed)
        assert evaluate(formula, case.values) == approx(solved(name, case)[0])


def test_a_formula_is_factored_as_in_a_textbook():
    expected = "π·β·(μ + σ·(1 − φ))/(μ·(μ + σ)·(α + θ))"
    assert shown(r0_formula(scenario("covid").model)) == expected


def test_a_long_formula_gets_abbreviations():
    found = algebra_of(scenario("zika").model)
    assert shown(found.short_r0) == "(a + √(a² + 4·q))/2"
    assert shown(found.parts["a"]) == "β_a·c·(1 − u₁)/Q₁ + β_s·k·α_H·(1 − u₁)/(Q₁·Q₂)"
    assert shown(found.disease_free["S_V"]) == "Λ_V/(μ_V + θ·u₃)"


def test_a_formula_is_withheld_at_values_where_it_does_not_hold():
    case = scenario("sir", mu=0)
    found = algebra_of(case.model)
    assert shown(found.r0) == SIR_R0
    assert found.valid_for(case, next_generation(case)).r0 is None


def test_a_formula_is_remembered_on_disk_and_a_damaged_record_is_derived_again(home, children):
    for _ in range(2):
        assert shown(r0_formula(scenario("sir").model)) == SIR_R0
        algebra_of.cache_clear()
    assert len(children) == 1
    [record] = home.rglob("algebra-*.json")
    record.write_text('{"format": 1, "answer": {"state": [99], "r0"')
    assert shown(r0_formula(scenario("sir").model)) == SIR_R0


def test_slow_algebra_is_cut_off(monkeypatch, children):
    monkeypatch.setattr(algebra_process, "WALL_SECONDS", 0)
    assert algebra_of(scenario("sir").model) == algebra.Algebra()
    assert children[0].returncode is not None


def test_cancelling_ends_the_child(children):
    def cancel(_):
        raise Cancelled

    with watched(cancel), pytest.raises(Cancelled):
        r0_formula(scenario("sir").model)
    assert children[0].returncode is not None


def test_the_child_ends_when_its_parent_is_gone():
    command = [sys.executable, "-m", "epitui.analysis.algebra.process"]
    # Its input closes at once, as when the parent dies; an empty request would raise an error.
    ended = subprocess.run(command, input=b"{}\n", capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (1, b"")


def test_sympy_stays_out_of_the_process_that_asks():
    script = (
        "import sys; from epitui.cli.main import main; main(['analyze', 'sir']);"
        "sys.exit(bool({'sympy', 'scipy'} & set(sys.modules)))"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.returncode == 0
    assert "γ + μ" in ended.stdout.partition("In closed form")[2]
