"""The examples in docs/model-files.md."""

import re
from pathlib import Path

import pytest

from epitui.errors import InputError
from epitui.model.draft import DECLARING, TOP_LEVEL
from epitui.model.numbers import read_number

PAGE = (Path(__file__).parents[2] / "docs" / "model-files.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_commands_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (commands,) = blocks("sh")
    for line in commands.splitlines():
        assert cli(*line.partition("#")[0].split()[1:]).status == 0


def test_the_models_are_sound_and_have_the_stated_r0(cli, tmp_path):
    for name, text in zip(("seir", "variant"), blocks("toml"), strict=True):
        path = tmp_path / f"{name}.toml"
        path.write_text(text, encoding="utf-8")
        assert cli("check", path).out == f"{path}: OK\n"
        assert cli("analyze", path, "--json").json["r0"] == pytest.approx(5)


def test_the_table_of_numbers_is_true():
    rows = re.findall(r"^\| (`.*`) \| ([0-9.]+|refused) \|$", PAGE, re.MULTILINE)
    assert len(rows) == 5
    for forms, reading in rows:
        for typed in re.findall("`(.*?)`", forms):
            if reading == "refused":
                with pytest.raises(InputError):
                    read_number(typed)
            else:
                assert read_number(typed) == float(reading)


def test_every_key_is_documented():
    keys = {*TOP_LEVEL, *(key for keys in DECLARING.values() for key in keys)}
    assert [key for key in keys if not re.search(rf"`\[?{key}\b", PAGE)] == []
