import json

from epitui.storage.settings import remember, setting
from epitui.storage.workspace import workspace


def stored(text):
    path = workspace().folder / "settings.json"
    path.parent.mkdir(parents=True)
    path.write_text(text)
    return path


def test_format_1_opens_and_keeps_what_it_does_not_know():
    path = stored('{"format": 1, "lang": "id", "charset": "block", "later": [1]}')
    assert setting("charset", ("block", "ascii")) == "block"
    remember("lang", "en")
    kept = {"format": 1, "lang": "en", "charset": "block", "later": [1]}
    assert json.loads(path.read_text()) == kept


def test_a_damaged_file_is_set_aside_and_never_overwritten():
    path = stored('{"lang": "id"')
    assert setting("lang", ("id", "en")) is None
    remember("lang", "en")
    assert json.loads(path.read_text()) == {"format": 1, "lang": "en"}
    assert [aside.read_text() for aside in path.parent.glob("*.damaged-*")] == ['{"lang": "id"']
