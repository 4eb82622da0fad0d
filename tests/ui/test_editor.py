import asyncio
import random
from pathlib import Path

import pytest
from textual import events
from textual.widgets import TextArea

from epitui.model.reader import load_model
from epitui.storage.workspace import workspace
from epitui.ui.screens.editor import EditorScreen
from epitui.ui.screens.model import ModelScreen
from tests.ui.support import on_model, running

DECAY = """\
format = 1
title = "Decay"
[compartments]
X = 1
[parameters]
k = 2
[equations]
X = "-k*X"\
"""


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "decay.toml"
    path.write_text(DECAY, encoding="utf-8")
    return path


def editing(source, **options):
    return running(lambda: EditorScreen(source), **options)


async def test_a_built_in_model_is_copied_edited_saved_and_opened():
    async with on_model("sir") as app:
        await app.press("m")
        assert "No problems. Compartments: S, I, R" in app.text
        await app.press("down", "down", "end", "left", *" mine", "ctrl+s")
        assert "my-sir" in app.text
        await app.press("enter")
        assert isinstance(app.app.screen, ModelScreen)
        assert "SIR (copy) mine" in app.lines[0]
    assert load_model("my-sir").title.en == "SIR (copy) mine"
    assert list((workspace().folder / "drafts").glob("*")) == []


@pytest.mark.parametrize(
    ("lang", "error", "sound"),
    [
        ("en", "Line 8: Unknown name k2. Did you mean k?", "No problems"),
        ("id", "Baris 8: Nama k2 tidak dikenal. Mungkin maksud Anda k?", "Tidak ada masalah"),
    ],
)
async def test_it_checks_as_you_type(file, lang, error, sound):
    async with editing(file, lang=lang) as app:
        await app.press("pagedown", "end", *["left"] * 3, "2")
        assert error in app.text
        await app.press("ctrl+z")
        assert sound in app.text


async def test_a_burst_of_keys_keeps_its_order_and_is_all_saved(file):
    async with editing(file) as app:
        await app.press(*"#ab", "backspace", *"c", "left", *"lg?", "end", "ctrl+k", "ctrl+z")
        await app.press("home", "right", "right", "right", "right", "right", "right", "enter")
        await app.press("up", "end", "d", "ctrl+s")
    assert file.read_text() == "#alg?cd\n" + DECAY


async def test_a_broken_file_opens_at_its_error_and_may_be_saved_broken(file):
    file.write_text(DECAY.replace("k = 2", "k = 0,5"))
    async with editing(file) as app:
        assert "line 6 of 8" in app.lines[0] and 'Write "0,5"' in app.text
        await app.press("pageup", "enter", "ctrl+s")
        assert "line 7 of 9" in app.lines[0] and "once this error is mended" in app.text
    assert file.read_text().startswith("\nformat")


async def test_the_jump_key_walks_through_the_warnings(file):
    file.write_text(DECAY.replace("k = 2", "k = 2\na = 1\nb = 1"))
    async with editing(file) as app:
        await app.press("ctrl+g")
        assert "1/2 Line 7: No equation uses a" in app.text and "line 7 of" in app.lines[0]
        await app.press("ctrl+g")
        assert "2/2 Line 8: No equation uses b" in app.text and "line 8 of" in app.lines[0]


async def test_saving_in_place_updates_the_model_screen(file):
    async with on_model(file) as app:
        await app.press("m")
        await app.press("down", "end", "left", "!", "ctrl+s")
        assert "Decay!" in app.lines[0]
        await app.press("escape")
        assert not isinstance(app.app.screen, ModelScreen | EditorScreen)


async def test_escape_asks_and_only_an_explicit_choice_discards(file):
    async with editing(file) as app:
        await app.press(*"# note", "enter", "escape")
        assert "The changes are not saved" in app.text
        await app.press("escape")
        assert "# note" in app.text
        await app.press("escape", "up", "enter")
    async with editing(file) as app:
        assert "# note" not in app.text


@pytest.mark.parametrize("leaving", [("ctrl+q",), ("escape", "down", "down", "enter")])
async def test_unsaved_text_comes_back(file, leaving):
    async with editing(file) as app:
        app.send(*"# note", "enter", *leaving)
        await app.pilot.pause()
    assert file.read_text() == DECAY
    async with editing(file) as app:
        assert "# note" in app.text and "Your unsaved text is back" in app.text


async def test_the_draft_is_on_disk_while_the_editor_is_still_open(file):
    async with editing(file) as app, asyncio.timeout(60):
        await app.press(*"# note")
        while not any("# note" in p.read_text() for p in workspace().folder.glob("drafts/*.json")):
            await asyncio.sleep(0.05)
        assert isinstance(app.app.screen, EditorScreen)


async def test_a_change_made_elsewhere_is_not_overwritten_unasked(file):
    async with editing(file) as app:
        await app.press("enter")
        file.write_text(DECAY + "\n# theirs")
        await app.press("ctrl+s")
        assert "changed elsewhere" in app.text and "theirs" in file.read_text()
        await app.press("down", "enter")
    assert file.read_text() == "\n" + DECAY


async def test_a_name_in_use_is_not_overwritten_unasked():
    taken = workspace().models / "mine.toml"
    taken.parent.mkdir(parents=True)
    taken.write_text(DECAY)
    async with editing(None) as app:
        await app.press("ctrl+s")
        await app.enter("mine")
        assert "mine.toml already exists" in app.text
        await app.press("enter")
        await app.enter("../../Other One")
    assert taken.read_text() == DECAY
    assert load_model(workspace().models / "other-one.toml").states == ("S", "E", "I", "R")


async def test_a_failed_save_keeps_the_text_on_screen():
    workspace().folder.mkdir(parents=True)
    workspace().models.write_text("in the way")
    async with editing(None) as app:
        await app.press(*"# note", "ctrl+s")
        await app.press("enter")
        assert "Cannot write" in app.text and "# note" in app.text


async def test_pasted_text_is_only_ever_text(file):
    async with editing(file, charset="ascii") as app:
        app.app.post_message(events.Paste("# β [bold]\x1b[2J\r\n"))
        await app.settle()
        assert "# ? [bold]?[2J" in app.text and app.text.isascii()
        app.app.post_message(events.Paste("x" * 300_000))
        await app.settle()
        assert "limit of 256 KiB" in app.text and "xxx" not in app.text


async def test_the_cursor_stands_out(file):
    async with editing(file) as app:
        row = list(app.app.screen._compositor.render_strips()[1])
        cursor, beside = (next(s for s in row if s.text.startswith(t)) for t in ("f", "ormat"))
        assert cursor.style.reverse and cursor.style.bgcolor == beside.style.bgcolor


async def test_no_run_of_keys_breaks_it(file):
    chance = random.Random(0)
    bound = [key for binding in TextArea.BINDINGS for key in binding.key.split(",")]
    keys = [*bound, *'a="[β', "enter", "tab", "ctrl+g", "f2"]
    async with editing(file) as app:
        for _ in range(10):
            await app.press(*chance.choices(keys, k=25))
        await app.press("f7", *"# end")
        assert app.lines[1].split() == ["1", "#", "end"]


async def test_a_file_that_is_not_text_is_explained(tmp_path):
    path = Path(tmp_path / "word.toml")
    path.write_bytes(b"PK\x03\x04\x00\x81\x8d")
    async with editing(path) as app:
        assert "plain text" in " ".join(app.text.split())


@pytest.mark.parametrize(("lang", "heading"), [("en", "Flows between"), ("id", "Aliran antar")])
async def test_the_equations_tab_shows_the_flows(lang, heading):
    async with on_model("sir", lang=lang) as app:
        await app.press("e")
        assert "dI/dt = β·S·I − (γ + μ)·I" in app.text
        assert heading in app.text and "S → I  β·S·I" in app.text
