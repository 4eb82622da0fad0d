"""The app's shell: language, theme, character set, and the way keys reach a page."""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.filter import LineFilter
from textual.worker import WorkerFailed

from epitui.errors import InputError
from epitui.present.glyphs import CHARSETS
from epitui.present.palette import THEMES, Theme
from epitui.present.wording import Wording
from epitui.storage.settings import remember, setting
from epitui.storage.workspace import workspace
from epitui.ui.filters import AsciiOnly
from epitui.ui.jobs import Jobs
from epitui.ui.page import Page
from epitui.ui.themes import TEXTUAL_THEMES

if TYPE_CHECKING:
    from epitui.ui.session import Session

_MARKING_TIME = 10.0  # seconds
_GATHER = 0.03  # seconds


class Epitui(App[None], inherit_bindings=False):
    """Home is always at the bottom of the stack; `opening` may push a page on top of it."""

    TITLE = "epitui"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit")]

    def __init__(self, wording: Wording, opening: Callable[[], Page] | None = None) -> None:
        super().__init__(ansi_color=True)
        self.failure: Exception | None = None  # the unexpected error that ended the app
        self.jobs = Jobs(self)
        self.sessions: dict[Path, Session] = {}  # so that leaving a model loses nothing
        self._opening = opening
        self._redraw_due = False
        self._drawn_at = self._leaving_since = 0.0
        self._ascii_only = AsciiOnly()
        self.animation_level = "none"
        for theme in TEXTUAL_THEMES.values():
            self.register_theme(theme)
        self.adopt(wording)

    def adopt(self, wording: Wording) -> None:
        """Take on this wording and the current learner's theme."""
        self.wording = wording
        self.shade: Theme = THEMES[setting("theme", THEMES) == "light"]
        self.theme = TEXTUAL_THEMES[self.shade].name

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from epitui.ui.driver import TerminalDriver

        return TerminalDriver

    def get_line_filters(self) -> Sequence[LineFilter]:
        filters = super().get_line_filters()
        return [*filters, self._ascii_only] if self.wording.charset == "ascii" else filters

    def _handle_exception(self, error: Exception) -> None:
        """Keep the error for whoever started the app, where Textual would print a traceback."""
        cause = error.error if isinstance(error, WorkerFailed) else error
        if self.failure is None:
            self.failure = self._exception = cause if isinstance(cause, Exception) else error
            self._exception_event.set()
        self._return_code = 1
        self.panic()

    def get_default_screen(self) -> Page:
        from epitui.ui.screens.home import HomeScreen

        return HomeScreen()

    def on_mount(self) -> None:
        if self._opening:
            self.push_screen(self._opening())

    def exit(self, *args: Any, **options: Any) -> None:
        """An answer that is still being marked gets the time to be saved."""
        self._leaving_since = self._leaving_since or time.monotonic()
        marking = any(isinstance(page, Page) and page.is_saving for page in self.screen_stack)
        if marking and time.monotonic() - self._leaving_since < _MARKING_TIME:
            self.set_timer(0.05, partial(self.exit, *args, **options))
        else:
            super().exit(*args, **options)

    def on_unmount(self) -> None:
        self.jobs.stop_all()

    async def on_event(self, event: events.Event) -> None:
        # Handled here, in order: had a burst of keys been queued on the page, those after an
        # Enter that opens a dialog would never reach that dialog.
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self._drawn_at = 0.0  # a key's redraw never waits: it is what asks for the new work
            page = self.screen
            if isinstance(page, Page) and page.take(event):
                self.redraw()
                return
        await super().on_event(event)

    def redraw(self) -> None:
        """Bring the screen up to date with the state, once however often this is called."""
        if not self._redraw_due:
            self._redraw_due = self.call_later(self._redraw_now)

    def _redraw_now(self) -> None:
        pacer = getattr(self._driver, "pacer", None)
        if pacer and pacer.behind and not self._leaving_since:
            self.set_timer(0.02, self._redraw_now)
            return
        self._redraw_due = False
        if self.jobs.running and (wait := self._drawn_at + _GATHER - time.monotonic()) > 0:
            self.set_timer(wait, lambda: self.redraw() if self.jobs.running else None)
            return  # the last job to end redraws, so an edit's results share one frame
        self._drawn_at = time.monotonic()
        with self.jobs.census():
            for page in reversed(self.screen_stack):
                if isinstance(page, Page):
                    page.draw()
                if not page.is_modal:
                    break

    def switch_language(self) -> None:
        self.wording = replace(self.wording, lang="id" if self.wording.lang == "en" else "en")
        self.remember("lang", self.wording.lang)

    def switch_charset(self) -> None:
        following = CHARSETS[(CHARSETS.index(self.wording.charset) + 1) % len(CHARSETS)]
        self.wording = replace(self.wording, charset=following)
        self.tell(self.wording.say(f"app.charset_{following}"))
        self.remember("charset", following)

    def switch_theme(self) -> None:
        self.shade = THEMES[self.shade == "dark"]
        self.theme = TEXTUAL_THEMES[self.shade].name
        self.remember("theme", self.shade)

    def remember(self, name: str, value: str) -> None:
        if workspace().awaits_name:
            return
        try:
            remember(name, value)
        except InputError as error:
            self.tell(self.wording.say("app.not_remembered", why=error.message), "warn")

    def tell(self, text: str, style: str = "accent") -> None:
        if isinstance(self.screen, Page):
            self.screen.tell(text, style)
