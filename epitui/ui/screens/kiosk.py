"""The first screen on a shared account: it asks whose folder to use."""

import unicodedata
from collections.abc import Callable
from dataclasses import replace

from textual.app import ComposeResult

from epitui.present.lines import Line, Span, wrap
from epitui.present.wording import Wording
from epitui.storage.files import list_files
from epitui.storage.workspace import Workspace, enter, workspace
from epitui.ui.keys import Key
from epitui.ui.page import Page
from epitui.ui.widgets.line_editor import LineEditor
from epitui.ui.widgets.panel import Panel

_LONGEST_NAME = 80
_WIDTH = 64


class KioskScreen(Page):
    """`saved_wording` gives the choices of whichever learner has been entered."""

    def __init__(self, saved_wording: Callable[[], Wording]) -> None:
        super().__init__()
        self._saved_wording = saved_wording
        self._first_language = self.wording.lang
        self._editor = LineEditor(limit=_LONGEST_NAME)

    def panels(self) -> ComposeResult:
        yield Panel(self._lines, classes="fill")
        yield self.footer()

    def typing_in(self) -> LineEditor:
        return self._editor

    def keys(self) -> list[Key]:
        return [Key({"enter": self._begin}, "lab.key_begin", "lab.begin")]

    def common_keys(self) -> list[Key]:
        """Without those whose only key is a letter, which here belongs to the name."""
        return [key for key in super().common_keys() if any(len(name) > 1 for name in key.actions)]

    def _begin(self) -> None:
        visible = (char for char in self._editor.text if unicodedata.category(char) != "Cf")
        name = " ".join("".join(visible).split())
        if not any(map(str.isalnum, name)):
            self.tell(self.wording.say("lab.name_needed"), "bad")
            return
        app, language = self.epitui, self.wording.lang
        enter(Workspace(name, confined=True))
        returning = bool(list_files(workspace().folder))
        wording = self._saved_wording()
        app.adopt(wording if language == self._first_language else replace(wording, lang=language))
        self.go_back()
        greeting = "lab.welcome_back" if returning else "lab.welcome_new"
        app.tell(app.wording.say(greeting, name=name))
        if language != self._first_language:
            app.remember("lang", language)

    def _lines(self, width: int, height: int) -> list[Line]:
        words, inner = self.wording, max(8, min(_WIDTH, width - 2))
        other = replace(words, lang="id" if words.lang == "en" else "en")
        problem = wrap(self.told[0], inner, self.told[1]) if self.told else []
        lines = [
            [Span("epitui", "heading")],
            *wrap(words.say("home.tagline"), inner),
            [],
            [Span(words.say("lab.ask_name"), "strong")],
            self._editor.line(inner, words),
            *(problem or [[]]),
            *wrap(words.say("lab.same_name"), inner),
            [],
            *wrap(words.say("lab.not_password"), inner, "warn"),
            [],
            *wrap(other.say("lab.this_language"), inner, "muted"),
        ]
        margin = Span(" " * ((width - inner) // 2))
        return [[]] * max(0, (height - 15) // 2) + [[margin, *line] for line in lines]
