"""epitui new and epitui check."""

import pytest

from epitui.model.draft import builtin_ids
from epitui.model.reader import load_model
from epitui.model.warnings import model_warnings


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("lang", "word"), [("en", "susceptible"), ("id", "rentan")])
def test_the_starter_is_sound_and_has_the_r0_of_seir(cli, tmp_path, lang, word):
    assert cli("new", "m.toml", "--lang", lang).status == 0
    assert word in (tmp_path / "m.toml").read_text(encoding="utf-8")
    assert cli("check", "m.toml").out == "m.toml: OK\n"
    assert cli("analyze", "m.toml", "--json").json["r0"] == pytest.approx(0.5 * 0.2 / 0.205 / 0.105)


@pytest.mark.parametrize("lang", ["en", "id"])
def test_the_starters_advice_on_control_works(cli, tmp_path, lang):
    cli("new", "m.toml", "--lang", lang)
    *head, a, b, c, d = (tmp_path / "m.toml").read_text(encoding="utf-8").splitlines()
    text = "\n".join([*head, a[2:], b[2:], c[2:], d[2:]]).replace("beta*S", "(1 - u)*beta*S")
    (tmp_path / "m.toml").write_text(text, encoding="utf-8")
    model = load_model("m.toml")
    assert list(model.controls) == ["u"] and model.objective and model_warnings(model) == []


@pytest.mark.parametrize("lang", ["en", "id"])
@pytest.mark.parametrize("name", builtin_ids())
def test_a_copy_is_the_same_model_in_one_file(cli, name, lang):
    assert cli("new", "m.toml", "--from", name, "--lang", lang).status == 0
    original, copy = load_model(name), load_model("m.toml")
    assert len(copy.files) == 1 and copy.claims is None and model_warnings(copy) == []
    for part in ("states", "rates", "t_end", "infected", "new_infections", "disease_free"):
        assert getattr(copy, part) == getattr(original, part)
    assert (copy.objective, copy.symbols) == (original.objective, original.symbols)

    def described(model):
        return (
            [
                (q.name, q.value, q.low, q.high, q.label.get(lang))
                for q in model.quantities.values()
            ],
            [(n, p.values, p.run, p.method, p.label.get(lang)) for n, p in model.presets.items()],
        )

    assert described(copy) == described(original)


def test_a_copy_of_a_variant_leaves_out_what_no_longer_applies(cli, tmp_path):
    (tmp_path / "v.toml").write_text(
        'format = 1\nextends = "sir"\ntitle = "a \\"b\\""\n'
        '[definitions]\nR = "1 - S - I"\nbeta = "β0"\n'
        '[parameters]\nβ0 = "0,5"',
        encoding="utf-8",
    )
    cli("new", "m.toml", "--from", "v.toml")
    copy = load_model("m.toml")
    assert copy.rates == load_model("v.toml").rates and list(copy.presets) == ["no-births"]


def test_new_overwrites_only_with_force(cli, tmp_path):
    (tmp_path / "m.toml").write_text("mine")
    refused = cli("new", "m.toml")
    assert refused.status == 2 and "--force" in refused.err
    assert cli("new", "m.toml", "--force", "--from", "nothing").status == 2
    assert (tmp_path / "m.toml").read_text() == "mine"
    assert cli("new", "m.toml", "--force").status == 0


def test_check_reports_on_every_path_and_fails_on_any_error(cli, tmp_path):
    (tmp_path / "bad.toml").write_text("format = 1\nt_end = 0,5")
    (tmp_path / "odd.toml").write_text('format = 1\nextends = "sir"\n[parameters]\nz = 1')
    outcome = cli("check", "bad.toml", "missing.toml", "odd.toml", "sir")
    assert outcome.status == 2
    assert "bad.toml:2: " in outcome.err and "missing.toml" in outcome.err
    assert "odd.toml:4: Warning: No equation uses z" in outcome.out and "sir: OK" in outcome.out
    assert cli("check", "odd.toml").status == 0

    bad, odd = cli("check", ".", "--json").json
    assert (bad["path"], bad["ok"], bad["errors"][0]["line"]) == ("bad.toml", False, 2)
    assert (odd["kind"], odd["ok"], odd["warnings"][0]["line"]) == ("model", True, 4)


def test_check_reads_the_claims(cli, tmp_path):
    (tmp_path / "m.toml").write_text('format = 1\nextends = "sir"\nclaims = 3')
    outcome = cli("check", "m.toml")
    assert outcome.status == 2 and "m.toml:3: " in outcome.err


def test_check_fails_on_a_folder_with_nothing_to_check(cli):
    assert cli("check", ".").status == 2


def test_check_finds_a_broken_lesson_in_a_folder_of_lessons(cli, tmp_path):
    (tmp_path / "one").mkdir()
    (tmp_path / "one" / "lesson.toml").write_text("format = 99")
    outcome = cli("check", ".", "--json")
    assert outcome.status == 2
    assert [(found["kind"], found["ok"]) for found in outcome.json] == [("lesson", False)]
