import csv
import io

import pytest

from epitui.cli.main import COMMANDS
from epitui.model.reader import load_model
from epitui.storage.settings import remember

MODELS = """sir pertussis covid covid-standard hepatitis-a hepatitis-a-sanitation diabetes
zika zika-per-capita"""


def test_models_lists_all_nine(cli):
    listed = cli("models", "--json").json
    assert [model["id"] for model in listed] == MODELS.split()
    assert "high-coverage" in listed[1]["presets"]
    assert "Pertusis" in cli("models", "--lang", "id").out


@pytest.mark.parametrize("name", MODELS.split())
def test_built_in_models_are_described_in_both_languages_and_every_preset_runs(cli, name):
    model = load_model(name)
    for text in [model.summary, *(quantity.label for quantity in model.quantities.values())]:
        assert text.en and text.id and text.en != text.id
    for preset in model.presets:
        assert (
            cli("simulate", name, "--preset", preset, "--points", 2, "--json").json["notes"] == []
        )


def test_simulate_takes_typed_numbers_and_exact_times(cli):
    result = cli(
        "simulate",
        "pertussis",
        "--set",
        "p=80%",
        "--set",
        "β= 0,5",
        "--at",
        10,
        "--at",
        0,
        "--json",
    )
    assert result.json["t"] == [10, 0]
    assert result.json["states"]["I"] == pytest.approx([0.2772644833, 0.2], rel=1e-6)


def test_json_is_the_same_in_both_languages(cli):
    command = ("simulate", "covid", "--method", "rkf45", "--tol", "1e-7", "--json")
    assert cli(*command, "--lang", "id").json == cli("--lang", "en", *command).json


def test_csv_has_decimal_points_in_both_languages(cli):
    out = cli("simulate", "sir", "--t-end", "2,5", "--points", 3, "--csv", "--lang", "id").out
    rows = list(csv.reader(io.StringIO(out)))
    assert rows[:2] == [["t", "S", "I", "R"], ["0.0", "0.99", "0.01", "0.0"]]
    assert [row[0] for row in rows[2:]] == ["1.25", "2.5"]


def test_output_for_a_person_is_plain_when_piped(cli):
    out = cli("simulate", "pertussis", "--set", "S=0.9").out
    assert "\x1b" not in out
    assert "t (days)" in out and "I infected" in out
    assert "V + S + I + R is 1.4" in out
    assert cli("simulate", "zika", "--charset", "ascii", "--lang", "id").out.isascii()


@pytest.mark.parametrize(
    ("arguments", "english", "indonesian"),
    [
        ("simulat sir", "Did you mean simulate?", "Mungkin maksud Anda simulate?"),
        ("simulate pertusis", "Did you mean pertussis?", "Tidak ada model bawaan"),
        ("simulate", "Missing: MODEL", "Belum diberikan: MODEL"),
        ("simulate sir --set bta=1", "Did you mean beta?", "tidak memiliki parameter"),
        ("simulate sir --set beta", "NAME=VALUE", "NAMA=NILAI"),
        ("simulate sir --set beta=10.000", "10 or 10000", "bisa 10, bisa 10000"),
        ("simulate pertussis --set p=nan", "from 0 to 1", "dari 0 sampai 1"),
        ("simulate zika --set u1=2", "from 0 to 1", "dari 0 sampai 1"),
        ("simulate zika --set N_H=2", "is a definition", "adalah definisi"),
        ("simulate sir --t-end -1e-3", "t_end cannot be -1e-3", "t_end tidak boleh -1e-3"),
        ("simulate sir --steps 1000001", "1000000", "1000000"),
        ("simulate sir --points 2,5", "whole number", "bilangan bulat"),
        ("simulate sir --points 5 --at 1", "together with --points", "bersama --points"),
        ("simulate sir --method rk5", "Choose from", "Pilihannya"),
        ("simulate sir --preset x", "dies-out", "skenario"),
        ("simulate sir --bogus", "Not understood: --bogus", "Tidak dikenali: --bogus"),
        ("open sir", "needs a terminal", "memerlukan terminal"),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(cli, arguments, english, indonesian):
    for lang, expected in (("en", english), ("id", indonesian)):
        result = cli(*arguments.split(), "--lang", lang)
        assert (result.status, result.out) == (2, "")
        assert expected in result.err


def test_a_failed_computation_exits_1(cli):
    result = cli("simulate", "hepatitis-a", "--method", "rk4", "--json")
    assert (result.status, result.out) == (1, "")
    assert "blows up" in result.err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_in_both_languages(cli, command):
    assert f"Usage: epitui {command}" in cli(command, "--help").out
    assert f"Cara pakai: epitui {command}" in cli(command, "--lang", "id", "-h").out
    assert f"\n{command} " in cli("--help").out


def test_version(cli):
    assert cli("--version").out.startswith("epitui 1.")


def test_language_is_the_flag_then_the_saved_choice_then_the_locale(cli, monkeypatch):
    assert "Usage" in cli("--help").out
    monkeypatch.setenv("LANG", "id_ID.UTF-8")
    assert "Cara pakai" in cli("--help").out
    remember("lang", "en")
    assert "Usage" in cli("--help").out
    assert "Cara pakai" in cli("--help", "--lang=id").out


def test_a_number_that_may_mean_thousands_is_pointed_out(cli, tmp_path):
    path = tmp_path / "m.toml"
    path.write_text('format = 1\nextends = "covid"\n[compartments]\nS = 10.000\n')
    result = cli("simulate", path, "--at", 0, "--json")
    assert result.json["states"]["S"] == [10]
    assert "m.toml:4" in result.err and "10000" in result.err
