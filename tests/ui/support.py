"""Driving the app without a terminal, and reading what it shows."""

import asyncio
from contextlib import asynccontextmanager

from textual import events
from textual.keys import _character_to_key

from epitui.present.wording import Wording
from epitui.ui.app import Epitui
from epitui.ui.screens.model import ModelScreen
from epitui.ui.session import Session
from tests.support import scenario


class Driver:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    async def settle(self):
        """Wait until all work is done and drawn."""
        async with asyncio.timeout(240):
            calm = 0
            while calm < 2:
                if self.app._exception:
                    raise self.app._exception
                await self.pilot.pause(0)
                busy = self.app.jobs.running or self.app._redraw_due
                calm = 0 if busy else calm + 1
                await asyncio.sleep(0.005 if busy else 0)

    def send(self, *keys):
        """In one burst, as over a slow link, without waiting."""
        for key in keys:
            name, character = (_character_to_key(key), key) if len(key) == 1 else (key, None)
            self.app.post_message(events.Key(name, character))

    async def press(self, *keys):
        self.send(*keys)
        await self.settle()

    async def enter(self, text):
        """Type `text` and press Enter."""
        await self.press(*text, "enter")

    async def set(self, name, text):
        """Walk down the model's form to a field and type a value."""
        await self.press("home")
        for _ in range(400):
            if self.app.screen.form.field.name == name:
                return await self.press("enter", *text, "enter")
            await self.press("down")
        raise AssertionError(f"no field {name}")

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)


@asynccontextmanager
async def running(opening=None, *, lang="en", charset="braille", size=(80, 24)):
    """The app at Home, or on the page that `opening()` makes."""
    app = Epitui(Wording(lang, charset), opening)
    async with app.run_test(size=size) as pilot:
        driver = Driver(app, pilot)
        await driver.settle()
        yield driver


def on_model(source, preset=None, *, values=None, **options):
    chosen = scenario(source, preset, **(values or {}))
    return running(lambda: ModelScreen(Session.of(chosen)), **options)
