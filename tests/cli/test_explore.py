import csv

import pytest

from tests.analysis.explore_models import VACCINE, VACCINE_THRESHOLD, with_r0

COMMANDS = [
    ["sensitivity", "--prcc", "--samples", "20"],
    ["sweep", "a", "0", "2", "--points", "3"],
    ["map", "--points", "4"],
    ["phase", "--starts", "2"],
]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "model.toml").write_text(text, encoding="utf-8")
        return tmp_path / "model.toml"

    return save


def rows(outcome):
    return list(csv.DictReader(outcome.out.splitlines()))


def test_sensitivity_ranks_bars_and_gives_the_same_numbers_in_every_form(cli):
    expected = {"beta": 1, "gamma": -10 / 11, "mu": -1 / 11}
    assert cli("sensitivity", "sir", "--json").json["elasticities"] == pytest.approx(expected)
    listed = rows(cli("sensitivity", "sir", "--csv"))
    assert {row["parameter"]: float(row["elasticity"]) for row in listed} == pytest.approx(expected)
    bars = [line for line in cli("sensitivity", "pertussis").out.splitlines() if "│" in line]
    assert bars[0].startswith("μ₂ −1.6") and "■│" in bars[0] and "│■" in bars[1]


def test_prcc_follows_its_seed_and_states_its_ranges(cli):
    def sampled(seed):
        flags = ("--prcc", "--seed", seed, "--samples", 30, "--spread", "10%", "--json")
        return cli("sensitivity", "sir", *flags).json["prcc"]

    first = sampled(1)
    assert first == sampled(1) and first["r0"] != sampled(2)["r0"]
    assert first["r0"]["beta"] > 0.9 and first["peak"]["gamma"] < -0.9
    assert first["ranges"]["beta"] == [0.45, 0.55] and first["failed"] == {"r0": 0, "peak": 0}


def test_sensitivity_says_why_there_is_nothing_or_zero(cli):
    none = cli("sensitivity", "sir", "--set", "beta=0", "--json")
    assert (none.status, none.json["elasticities"]) == (0, {}) and "R₀ is 0" in none.json["notes"][
        0
    ]
    assert "μ: the value is 0" in cli("sensitivity", "sir", "--preset", "no-births").out


def test_sweep_reads_typed_numbers_and_finds_the_threshold_between_two_points(cli):
    found = cli("sweep", "pertussis", "p", "0,04", "100%", "--points", 2, "--json").json
    assert [point["value"] for point in found["points"]] == [0.04, 1]
    assert found["points"][0]["r0"] == pytest.approx(4.810427)
    assert found["points"][0]["equilibria"][1]["state"]["I"] == pytest.approx(0.48496, abs=1e-5)
    assert found["thresholds"] == pytest.approx([0.844], rel=1e-13)


def test_sweep_shows_both_branches_of_a_backward_bifurcation(cli, saved):
    command = ("sweep", saved(VACCINE), "β", 0, 10, "--points", 3)
    assert f"β = {VACCINE_THRESHOLD:g}: a backward bifurcation" in cli(*command).out
    middle = [row for row in rows(cli(*command, "--csv")) if row["beta"] == "5.0"]
    assert sorted((row["kind"], row["stability"]) for row in middle) == [
        ("disease-free", "stable"),
        ("endemic", "stable"),
        ("endemic", "unstable"),
    ]


def test_sweep_says_when_r0_stays_on_one_side_or_there_is_no_equilibrium(cli):
    assert "R₀ > 1 throughout" in cli("sweep", "covid", "sigma", 0, 5).out
    found = cli("sweep", "zika-per-capita", "epsilon", 0, 1, "--points", 2, "--json").json
    assert len(found["thresholds"]) == 1 and found["notes"]


def test_map_gives_r0_by_rows_of_y_and_its_contour(cli):
    command = ("map", "sir", "beta", "gamma", "--x-range", 0, "0,6", "--y-range", 0.09, 0.19)
    found = cli(*command, "--points", 3, "--json").json
    assert found["r0"][0] == pytest.approx([0, 3, 6])
    assert sorted(x for x, _ in found["contour"][0]) == pytest.approx([0.1, 0.15, 0.2])
    assert float(rows(cli(*command, "--points", 3, "--csv"))[-1]["r0"]) == pytest.approx(3)
    assert "R0=1" in cli(*command, "--charset", "ascii").out


def test_phase_takes_starts_and_marks_equilibria_without_colour(cli):
    found = cli("phase", "sir", "I", "R", "--start", "0,5", "1/4", "--json").json
    assert [(one["states"]["I"][0], one["states"]["R"][0]) for one in found["trajectories"]] == [
        (0.01, 0),
        (0.5, 0.25),
    ]
    picture = cli("phase", "sir").out
    assert picture.count("●") == picture.count("○") == 2  # in the plane and in the legend


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
@pytest.mark.parametrize("r0", ["3*a/b", "a*b*(2 + sin(t))", "max(0, a*b - 9)", "b*sqrt(a - 0.9)"])
def test_every_command_answers_in_every_form_whatever_r0_does(cli, saved, command, r0):
    words = (command[0], saved(with_r0(r0)), *command[1:])
    plain = cli(*words, "--lang", "id", "--charset", "ascii")
    assert plain.status == 0 and plain.out.isascii() and "nan" not in plain.out.split()
    assert cli(*words, "--json", "--lang", "id").json.keys() == cli(*words, "--json").json.keys()
    assert "nan" not in cli(*words, "--csv").out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("sweep pertussis p 0 2", "from 0 to 1"),
        ("sweep sir beta 1 0.5", "from a lower value to a higher one"),
        ("sweep sir beta 0 1,000", "1000"),
        ("sweep sir beta 0 1e300", "within"),
        ("sweep sir beta 0 1 --log", "above 0"),
        ("sweep sir bta 0 1", "Did you mean beta?"),
        ("sweep sir beta 0 1 --points 1", "from 2 to"),
        ("sweep sir beta 0 1 --show beta", "not a compartment"),
        ("sensitivity sir --prcc --seed -1", "from 0 to"),
        ("sensitivity zika --samples 10", "at least 24 samples"),
        ("map sir beta β", "Both axes are beta"),
        ("phase sir I I", "Both axes are I"),
        ("phase sir --start 2 0", "from 0 to 1"),
    ],
)
def test_bad_input_is_explained(cli, words, said):
    outcome = cli(*words.split())
    assert (outcome.status, outcome.out) == (2, "") and said in outcome.err


@pytest.mark.parametrize("value", ["1.7e308", "5e-324", "-3", "0"])
@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_extreme_values_get_an_answer_or_an_explanation(cli, saved, command, value):
    outcome = cli(command[0], saved(with_r0("a/b")), *command[1:], "--set", f"a={value}")
    assert outcome.out if outcome.status == 0 else len(outcome.err.splitlines()) == 1
