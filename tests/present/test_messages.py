import re
from pathlib import Path
from string import Formatter

import pytest

import epitui
from epitui.present.catalog import FOLDER, area

AREAS = sorted(path.stem for path in FOLDER.glob("*.toml"))
SOURCE = "\n".join(
    p.read_text(encoding="utf-8") for p in Path(epitui.__file__).parent.rglob("*.py")
)


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


@pytest.mark.parametrize("name", AREAS)
def test_every_message_is_in_both_languages_with_the_same_placeholders(name):
    for key, texts in area(name).items():
        assert set(texts) == {"en", "id"}, key
        assert texts["en"].strip() and texts["id"].strip(), key
        assert placeholders(texts["en"]) == placeholders(texts["id"]), key


@pytest.mark.parametrize("name", AREAS)
def test_every_key_in_the_source_has_a_message(name):
    used = set(re.findall(rf"""["']{name}\.(\w+)["']""", SOURCE))
    file_endings = {"toml", "json", "csv", "txt", "md", "tex", "log", "lock", "tcss"}
    assert used - file_endings - set(area(name)) == set()


@pytest.mark.parametrize("name", AREAS)
def test_no_message_is_left_unused(name):
    stems = re.findall(rf"""f["']{name}\.(\w*){{""", SOURCE)
    unused = [
        key
        for key in area(name)
        if not re.search(rf"""["']{name}\.{key}["']""", SOURCE) and not key.startswith(tuple(stems))
    ]
    assert unused == []
