import csv
import io

import pytest

from tests.control.problems import PROBLEMS


def test_control_as_json(cli):
    outcome = cli("control", "zika-per-capita", "--use", "u3", "--use", "u₂", "--json")
    found = outcome.json
    assert outcome.status == 0 and found["converged"] and found["use"] == ["u2", "u3"]
    assert found["objective"] == pytest.approx(1931.292, rel=1e-5)
    assert found["objective_uncontrolled"] == pytest.approx(25958.729, rel=1e-6)
    assert found["iterations"] == len(found["history"]) and set(found["controls"]["u1"]) == {0}
    for part in ("controls", "states", "uncontrolled", "costates"):
        assert {len(values) for values in found[part].values()} == {len(found["t"])}
    assert found["uncontrolled"]["I_H"][-1] == pytest.approx(309.0, abs=0.05)


def test_control_as_csv_on_the_papers_grid(cli):
    rows = list(csv.DictReader(io.StringIO(cli("control", "zika", "--steps", 7500, "--csv").out)))
    assert len(rows) == 7501 and float(rows[75]["t"]) == pytest.approx(1)
    assert float(rows[-1]["uncontrolled.I_H"]) == pytest.approx(38.7, abs=0.05)
    assert (float(rows[0]["u1"]), float(rows[-1]["costate.I_H"])) == (1, 0)


@pytest.mark.parametrize(
    ("lang", "expected"),
    [("en", ["without control", "1613.7", "bang"]), ("id", ["tanpa kontrol", "1613,7", "bang"])],
)
def test_control_for_a_person(cli, tmp_path, lang, expected):
    path = tmp_path / "mixed.toml"
    path.write_text(PROBLEMS["mixed"])
    text = cli("control", "zika-per-capita", "--lang", lang).out
    text += cli("control", path, "--conditions", "--t-end", 10, "--lang", lang).out
    assert all(words in text for words in expected)


def test_ascii_output_is_ascii(cli):
    text = cli("control", "zika", "--conditions", "--charset", "ascii").out
    text += cli("strategies", "zika", "--charset", "ascii").out
    assert text.isascii() and "?" not in text and "dlambda_I_H/dt" in text


def test_the_conditions_as_json(cli):
    found = cli("control", "zika", "--conditions", "--json", "--lang", "id").json["conditions"]
    assert found["laws"]["u3"] == "theta*(lambda_S_V*S_V + lambda_I_V*I_V)/C3"


@pytest.mark.parametrize("flags", [("--max-sweeps", 2), ("--steps", 8)])
def test_an_unconverged_run_is_never_shown_as_the_optimum(cli, flags):
    outcome = cli("control", "zika", *flags, "--json")
    assert outcome.status == 1 and outcome.json["converged"] is False
    assert "not the optimum" in outcome.err
    text = cli("control", "zika", *flags).out
    assert "not converged" in text and "with control" not in text


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("control", "sir"), "has no controls"),
        (("strategies", "sir"), "has no controls"),
        (("control", "zika", "--use", "u4"), "no control u4"),
        (("control", "zika", "--use", "u1", "--set", "u1=0"), "u1 is held"),
        (("control", "zika", "--steps", "0"), "from 1 to 20408"),
        (("control", "zika", "--steps", "20409"), "from 1 to 20408"),
        (("control", "zika", "--steps", "1000001"), "from 1 to 20408"),
    ],
)
def test_bad_input(cli, arguments, complaint):
    outcome = cli(*arguments)
    assert outcome.status == 2 and complaint in outcome.err and not outcome.out


def test_strategies_in_each_format(cli):
    rows = cli("strategies", "zika-per-capita", "--json").json
    assert len(rows) == 8 and rows[3]["icer"] == pytest.approx(31.49 / 1225.4, rel=5e-3)
    assert (rows[0]["use"], rows[0]["icer"], rows[0]["dominated"]) == ([], None, False)
    table = list(csv.DictReader(io.StringIO(cli("strategies", "zika-per-capita", "--csv").out)))
    assert [row["dominated"] == "true" for row in table] == [row["dominated"] for row in rows]
    assert "terdominasi" in cli("strategies", "zika-per-capita", "--lang", "id").out


def test_an_unconverged_strategy_fails_the_command(cli):
    outcome = cli("strategies", "zika", "--max-sweeps", 3, "--json")
    assert outcome.status == 1 and "u₁+u₂+u₃: Not converged" in outcome.err
    assert (outcome.json[-1]["converged"], outcome.json[-1]["icer"]) == (False, None)
