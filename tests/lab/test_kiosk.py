"""The shared account, as a learner meets it."""

import json
import shutil
from contextlib import asynccontextmanager

import pytest

from epitui.cli.preferences import saved_wording
from epitui.errors import InputError
from epitui.learning.progress import Progress
from epitui.model.reader import load_model
from epitui.present.wording import Wording
from epitui.storage.settings import remember, setting
from epitui.storage.workspace import BUILTIN_LESSONS, BUILTIN_MODELS, Workspace, enter, workspace
from epitui.ui.screens.kiosk import KioskScreen
from tests.lab.terminal import CURVE, ENTER, EPITUI, QUIT, Terminal, environment
from tests.ui.support import running

SECRET = (BUILTIN_MODELS / "10-sir.toml").read_text(encoding="utf-8") + "\nbudi's own words"
SITI, BUDI = Workspace("Siti", confined=True), Workspace("Budi", confined=True)


@asynccontextmanager
async def kiosk(name=None):
    enter(Workspace(confined=True))
    async with running(lambda: KioskScreen(lambda: saved_wording(Wording()))) as ui:
        if name:
            await ui.enter(name)
        yield ui


@pytest.fixture
def budis_model():
    BUDI.models.mkdir(parents=True)
    path = BUDI.models / "thesis.toml"
    path.write_text(SECRET, encoding="utf-8")
    return path


def files_outside(folder, home):
    found = (path for path in home.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in found if not path.is_relative_to(folder)}


async def test_before_a_name_nobodys_files_are_used(home):
    remember("theme", "light")
    before = files_outside(SITI.folder, home)
    async with kiosk() as ui:
        assert "A name is not a password" in ui.text and ui.app.shade == "dark"
        await ui.press("escape", "f2", "enter")
        assert "Nama bukan kata sandi" in ui.text and "Ketik dahulu" in ui.text
        await ui.enter(" .. ")
        assert "Ketik dahulu" in ui.text
    assert files_outside(SITI.folder, home) == before


async def test_a_name_brings_back_that_learners_settings():
    enter(SITI)
    for name, value in (("lang", "id"), ("theme", "light"), ("charset", "ascii")):
        remember(name, value)
    async with kiosk("  SITI ") as ui:
        assert "Selamat datang kembali, SITI" in ui.text and ui.text.isascii()
        assert ui.app.shade == "light"
    async with kiosk("Budi") as ui:
        assert "Nothing is saved under this name" in ui.text and ui.app.shade == "dark"


async def test_a_language_chosen_before_the_name_is_kept_for_that_learner():
    async with kiosk() as ui:
        await ui.press("f2")
        await ui.enter("Siti")
        assert "Selamat datang, Siti" in ui.text
    assert workspace() == SITI and setting("lang", ("id",)) == "id"


@pytest.mark.parametrize("name", ["../../x", "/tmp/x", "default", "李明", "[b]x" * 40])
async def test_any_name_gets_a_folder_of_its_own(home, name):
    async with kiosk(name) as ui:
        await ui.press("d")
    (saved,) = home.rglob("settings.json")
    assert saved.parent.parent == home / "learners" and saved.parent != Workspace().folder


@pytest.mark.parametrize("others", [["simulate", "sir"], ["--learner", "Budi"], ["open", "sir"]])
def test_the_kiosk_takes_no_command_and_no_learner(cli, others):
    for arguments in (["--kiosk", *others], [*others, "--kiosk"]):
        outcome = cli(*arguments)
        assert (outcome.status, outcome.out) == (2, "") and "takes no command" in outcome.err


async def test_exports_stay_in_the_learners_folder(home, budis_model, tmp_path):
    SITI.folder.mkdir()
    (SITI.folder / "link").symlink_to(BUDI.models)
    (SITI.folder / "link.csv").symlink_to(budis_model)
    before = files_outside(SITI.folder, home)
    beside = f"../{BUDI.folder.name}/models/thesis.toml"
    async with kiosk("Siti") as ui:
        await ui.press("enter")
        await ui.press("s", "enter")
        for typed in ("../run.csv", f"{tmp_path}/run.csv", beside, "link/run.csv", "link.csv"):
            await ui.press("ctrl+e", "ctrl+u", *typed, "enter")
            assert "outside your own folder" in ui.text
        await ui.press("ctrl+u", *"~/run.csv", "enter")
    assert [path.is_relative_to(SITI.folder) for path in home.rglob("run.csv")] == [True]
    assert files_outside(SITI.folder, home) == before and not list(tmp_path.iterdir())


@pytest.mark.parametrize("route", ["{path}", "../../{folder}/models/{name}", "link/{name}"])
def test_extends_cannot_tell_whether_another_learners_file_exists(budis_model, route):
    SITI.models.mkdir(parents=True)
    (SITI.models / "link").symlink_to(BUDI.models)
    enter(SITI)
    reference = route.format(path=budis_model, folder=BUDI.folder.name, name=budis_model.name)
    (SITI.models / "mine.toml").write_text(f"format = 1\nextends = {json.dumps(reference)}\n")

    def refusal():
        with pytest.raises(InputError) as caught:
            load_model("mine")
        return Wording().message(caught.value.message)

    while_it_exists = refusal()
    budis_model.unlink()
    assert "outside your own folder" in while_it_exists and refusal() == while_it_exists


def test_a_model_may_extend_a_built_in_one_or_the_learners_own():
    SITI.models.mkdir(parents=True)
    (SITI.models / "base.toml").write_text('format = 1\nextends = "sir"\nt_end = 7\n')
    (SITI.models / "mine.toml").write_text('format = 1\nextends = "base"\n')
    enter(SITI)
    assert load_model("mine").t_end == 7


async def test_home_shows_nothing_of_a_linked_model(budis_model):
    SITI.models.mkdir(parents=True)
    (SITI.models / "linked.toml").symlink_to(budis_model)
    async with kiosk("Siti") as ui:
        for _ in range(30):
            await ui.press("up")
            assert "budi" not in ui.text.lower() and "thesis" not in ui.text


async def test_a_bookmark_cannot_lead_to_a_lesson_outside_the_folder():
    shutil.copytree(BUILTIN_LESSONS / "foundations", BUDI.folder / "private")
    enter(SITI)
    Progress.load().visit("private", "aims", BUDI.folder / "private")
    async with kiosk("Siti") as ui:
        await ui.press("enter")
        assert "outside your own folder" in ui.text


async def test_the_editor_saves_any_name_among_the_learners_models(home):
    async with kiosk("Siti") as ui:
        await ui.press("up", "enter")
        await ui.press("ctrl+s")
        await ui.enter("../../../escaped")
    assert [path.parent for path in home.rglob("escaped*")] == [SITI.models]


async def test_the_record_leaves_by_the_clipboard():
    enter(SITI)
    Progress.load().answer("foundations", "r0", "3,45", correct=True)
    async with kiosk("Siti") as ui:
        await ui.press("s", "c")
        record = json.loads(ui.app.clipboard)
    assert record["learner"] == "Siti"
    assert record["lessons"]["foundations"]["steps"]["r0"]["answer"] == "3,45"


def test_textuals_developer_features_are_out_of_reach(home):
    variables = {
        "TEXTUAL": "debug,devtools",
        "TEXTUAL_DEBUG": "1",
        "TEXTUAL_LOG": str(home / "textual.log"),
        "TEXTUAL_SCREENSHOT": "1",
        "TEXTUAL_SCREENSHOT_LOCATION": str(home),
        "TEXTUAL_PRESS": "x,enter",
        "TEXTUAL_ALLOW_SIGNALS": "1",
    }
    with Terminal([*EPITUI, "--kiosk"], environment(home, **variables)) as terminal:
        terminal.wait_for("not a password")
        terminal.send("Siti" + ENTER)
        terminal.wait_for("Welcome, Siti")
        terminal.send("\x1a\x10\x1c" + ENTER)  # suspend, command palette, core dump
        terminal.wait_for(CURVE)
        terminal.send(QUIT)
        assert terminal.finish() == 0
    assert files_outside(SITI.folder, home) == {}
