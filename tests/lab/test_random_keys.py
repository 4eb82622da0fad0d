"""Mashing keys, pasting, clicking and resizing on every screen, without waiting for solves.

EPITUI_TEST_SEEDS=0:50 tries more seeds than the usual one for each screen.
"""

import asyncio
import os
import random
import string

import pytest
from textual import events
from textual.geometry import Size

from epitui.cli.preferences import saved_wording
from epitui.learning.library import builtin_lessons, find_lesson
from epitui.learning.progress import Progress
from epitui.present.wording import Wording
from epitui.storage.workspace import Workspace, enter
from epitui.ui.screens.editor import EditorScreen
from epitui.ui.screens.kiosk import KioskScreen
from epitui.ui.screens.lesson import LessonScreen
from epitui.ui.screens.model import ModelScreen
from epitui.ui.session import Session
from epitui.ui.views.base import TABS
from tests.lab.learner import give_name
from tests.lab.terminal import (
    DOWN,
    ENTER,
    EPITUI,
    ESCAPE,
    F2,
    LEFT,
    QUIT,
    RIGHT,
    UP,
    Terminal,
    environment,
)
from tests.support import scenario
from tests.ui.support import running

SEEDS = range(*map(int, os.environ.get("EPITUI_TEST_SEEDS", "0:1").split(":")))
BURSTS = 40
NAMED_KEYS = [
    *["up", "down", "left", "right", "enter"] * 5,
    *["tab", "shift+tab", "escape", "backspace", "delete", "home", "end", "pageup", "pagedown"],
    *["shift+left", "shift+right", "shift+down", "f1", "f2", "f3", "f4"],
    *(f"ctrl+{letter}" for letter in "aegknpsuvxyz"),
]
CHARACTERS = string.ascii_letters + string.digits + string.punctuation + " βé字"
PASTES = ["", "0,5", "1e308", "-1", "0", "nan", "9^9^9^9", "[red]x[/]", "\x1b[2J\0\t", "a\r\nb"]
PASTES += ["../x", "字" * 300, "e\u0301\u202e😀", "1/0", "1e-300", "beta S I", "9" * 5000]
SIZES = [(80, 24), (80, 24), (81, 25), (120, 40), (200, 60), (79, 23), (30, 8), (1, 1), (300, 3)]


def on_tab(tab):
    def opening(chance):
        models = ["zika"] if tab == "control" else ["sir", "covid", "diabetes", "zika-per-capita"]
        session = Session.of(scenario(chance.choice(models)))
        session.tab = tab
        return ModelScreen(session)

    return opening


def in_a_lesson(chance):
    lesson = find_lesson(chance.choice(builtin_lessons()).id)
    Progress.load().visit(lesson.id, chance.choice(lesson.steps).id)
    return LessonScreen(lesson)


OPENINGS = {
    "lesson": in_a_lesson,
    "kiosk": lambda _: KioskScreen(lambda: saved_wording(Wording())),
    "editor": lambda _: EditorScreen(),
    **{tab: on_tab(tab) for tab in TABS},
}


def disturb(ui, chance):
    """Do one random thing, and return what it was."""
    kind, app = chance.random(), ui.app
    if kind < 0.85:
        # The keys that the page offers come up most, so as to get deep into it.
        offered = [name for key in app.screen.keys() for name in key.actions]  # noqa: SIM118
        offered = [name for name in offered if name not in ("escape", "h")] or NAMED_KEYS
        key = chance.choice(chance.choice([offered, offered, NAMED_KEYS, CHARACTERS]))
        ui.send(key)
        return key
    if kind < 0.90:
        made = [events.Paste(chance.choice(PASTES))]
    elif kind < 0.94:
        size = Size(*chance.choice(SIZES))
        made = [events.Resize(size, size)]
    else:
        x, y = chance.randrange(app.size.width), chance.randrange(app.size.height)
        kinds = chance.choice([[events.MouseDown, events.MouseUp], [events.MouseScrollDown]])
        made = [mouse(None, x, y, 0, 0, 1, False, False, False) for mouse in kinds]
    for event in made:
        app.post_message(event)
    return repr(made[0])[:70]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("screen", ["home", *OPENINGS])
async def test_nothing_crashes_it_and_ascii_stays_ascii(screen, seed):
    chance = random.Random(f"{screen} {seed}")
    # Confined, so that a file saved under a random name lands in the test's own folder.
    enter(Workspace(None if screen == "kiosk" else "Siti", confined=True))
    opening = (lambda: OPENINGS[screen](chance)) if screen in OPENINGS else None
    look = {"lang": chance.choice(["en", "id"]), "charset": chance.choice(["ascii", "braille"])}
    async with running(opening, **look) as ui:
        assert look["charset"] != "ascii" or ui.text.isascii()
        for _ in range(BURSTS):
            print([disturb(ui, chance) for _ in range(chance.choice([1, 2, 4, 12]))])
            await asyncio.sleep(chance.choice([0, 0.01, 0.05]))
            if ui.app.failure:
                break
        else:
            ui.app.post_message(events.Resize(Size(80, 24), Size(80, 24)))
            await ui.pilot.pause()
            await ui.pilot.pause()
            assert ui.text.strip()
            assert ui.app.wording.charset != "ascii" or ui.text.isascii()
    assert ui.app.failure is None


@pytest.mark.parametrize("seed", SEEDS)
def test_random_bytes_in_a_real_terminal_get_only_ascii_back(home, seed):
    chance = random.Random(seed)
    # Not the keys that quit, nor the one that changes the character set.
    singles = [bytes([code]) for code in range(256) if code not in b"\x03\x11g"]
    sequences = [key.encode() for key in (UP, DOWN, LEFT, RIGHT, ENTER, ENTER, ESCAPE, F2, "\t")]
    sequences += ["\x1b[200~β字\n😀\x1b[201~".encode(), b"\x1b[<0;30;9M\x1b[<0;30;9m", b"\x1b[<"]
    with Terminal([*EPITUI, "--kiosk"], environment(home, LC_ALL="C")) as terminal:
        give_name(terminal, "Siti")
        for _ in range(3 * BURSTS):
            pools = (chance.choice([singles, sequences]) for _ in range(chance.randint(1, 8)))
            terminal.send(b"".join(map(chance.choice, pools)))
            if chance.random() < 0.1:
                terminal.resize(*chance.choice(SIZES))
            terminal.read(0.03)
            if not terminal.open:
                break
        terminal.settle()
        assert [log.read_text() for log in home.rglob("crash.log")] == []
        terminal.send(QUIT)
        assert terminal.finish() == 0
    assert terminal.output.isascii()
