import json

import pytest

from epitui.errors import InputError
from epitui.model.own import own_models
from epitui.model.reader import load_model
from epitui.model.saved_presets import save_preset
from epitui.model.scenario import Scenario
from epitui.model.warnings import model_warnings
from epitui.storage.workspace import Workspace, enter, workspace
from tests.support import scenario

DECAY = 'format = 1\n[compartments]\nX = 1\n[parameters]\nk = 2\n[equations]\nX = "-k*X"\n'


def stored():
    return sorted(workspace().folder.glob("presets/*/*"))


def test_a_saved_preset_is_found_again_by_the_commands(cli):
    edited = scenario("zika", "costly", beta1=0.25, u1=0).with_setting("t_end", 7)
    save_preset(edited.with_method("rk4").with_setting("steps", 70), "mine")
    again = scenario("zika", "mine")
    assert again.values == edited.values and again.held == {"u1"}
    assert (again.t_end, again.method, again.steps) == (7, "rk4", 70)
    assert cli("simulate", "zika", "--preset", "mine", "--json").json["t"][-1] == 7
    listed = {model["id"]: model["presets"] for model in cli("models", "--json").json}
    assert listed["zika"][-1] == "mine" and "mine" not in listed["zika-per-capita"]


@pytest.mark.parametrize("name", ["../../x", "a/b", "CON", "日本", "a\0b", "\ud800", ".", "-" * 60])
def test_any_name_is_safe(name, home):
    save_preset(scenario("sir", beta=0.3), name)
    save_preset(scenario("sir", beta=0.4), "x")
    assert scenario("sir", name).values["beta"] == 0.3
    assert sorted(path for path in home.rglob("*") if path.is_file()) == stored()


@pytest.mark.parametrize("name", [" ", "x" * 61, "dies-out"])
def test_some_names_are_refused(name):
    with pytest.raises(InputError):
        save_preset(scenario("sir"), name, overwrite=True)


def test_a_name_is_replaced_only_on_request():
    save_preset(scenario("sir", beta=0.3), "mine")
    with pytest.raises(InputError, match=r"presets\.exists"):
        save_preset(scenario("sir", beta=0.4), "mine")
    assert scenario("sir", "mine").values["beta"] == 0.3
    assert save_preset(scenario("sir", beta=0.4), "mine", overwrite=True).values["beta"] == 0.4


def test_learners_do_not_share_presets():
    save_preset(scenario("sir"), "mine")
    enter(Workspace("another", confined=True))
    assert "mine" not in load_model("sir").presets


def test_a_preset_that_no_longer_fits_waits_until_it_does(tmp_path):
    path = tmp_path / "decay.toml"
    path.write_text(DECAY)
    save_preset(scenario(path, k=5), "fast")
    assert path.read_text() == DECAY
    path.write_text(DECAY.replace("k", "r"))
    assert load_model(path).presets == {}
    assert [warning.key for warning in model_warnings(load_model(path))] == ["presets.unusable"]
    path.write_text(DECAY)
    assert scenario(path, "fast").values["k"] == 5


@pytest.mark.parametrize(
    "damage",
    ["", "{", "[]", "[" * 100_000, {"format": 2}, {"values": {"beta": "x"}}, {"name": 1}],
    ids=range(7),
)
def test_a_damaged_file_breaks_nothing_and_is_never_overwritten(damage):
    save_preset(scenario("sir"), "mine")
    (path,) = stored()
    text = damage if isinstance(damage, str) else json.dumps(json.loads(path.read_text()) | damage)
    path.write_text(text)
    assert "mine" not in load_model("sir").presets
    save_preset(Scenario.of(load_model("sir")), "mine", overwrite=True)
    assert text in [file.read_text() for file in stored()]


def test_own_models_lists_a_broken_file_with_its_error():
    assert own_models() == []
    workspace().models.mkdir(parents=True)
    (workspace().models / "a.toml").write_text('title = "Decay"\n' + DECAY)
    (workspace().models / "b.toml").write_text(DECAY.replace("-k", "-q"))
    (workspace().models / "notes.txt").write_text("")
    good, broken = own_models()
    assert (good.title.en, good.error) == ("Decay", None)
    assert (broken.path.name, broken.error.place.line) == ("b.toml", 7)
