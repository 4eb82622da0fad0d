"""Small boxes over a page: a menu, a question, a wait, the help.

Titles and options are Messages, Texts or plain strings, worded each time that they are drawn, so
that the language can change while a dialog is open.
"""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from textual.app import ComposeResult

from epitui.errors import EpituiError, Message
from epitui.model.text import Text
from epitui.present.document import Table
from epitui.present.layout import lay_out
from epitui.present.lines import Line, Span, clip, fit, width_of, wrap
from epitui.ui.jobs import Job
from epitui.ui.keys import Action, Key, key_bar
from epitui.ui.page import Page
from epitui.ui.widgets.line_editor import LineEditor
from epitui.ui.widgets.panel import Panel
from epitui.ui.widgets.scroller import Scroller
from epitui.ui.widgets.status import with_status

Words = Message | Text | str
Result = TypeVar("Result")


class Dialog(Page):
    WIDTH = 68

    def __init__(self, heading: Words) -> None:
        super().__init__()
        self._modal = True
        self.heading = heading
        self.scroller = Scroller()

    def body(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def clicked(self, row: int) -> None:
        """A click on a line of the body."""

    def keys(self) -> list[Key]:
        return [Key({"escape": self.go_back}, "app.key_close", "app.close")]

    def panels(self) -> ComposeResult:
        box = Panel(
            self._box,
            grows=True,
            click=lambda _, y: self.clicked(y - 1 + self.scroller.top),
            wheel=self.scroller.move,
        )
        box.styles.width = self.WIDTH
        yield box

    def _box(self, width: int, _: int) -> list[Line]:
        words, inner, height = self.wording, max(8, width - 4), max(1, self.app.size.height - 4)
        lines = [*self.body(inner - 1, height), *self.told_lines(inner - 1)]
        body = self.scroller.window(lines, inner, height, words)

        def edge(left: str, text: Line, right: str) -> Line:
            text = clip(text, width - 4)
            rule = "─" * (width - 3 - width_of(text))
            return [
                Span(words.plain(left + "─"), "accent"),
                *text,
                Span(words.plain(rule + right), "accent"),
            ]

        wall = words.plain("│")
        return [
            edge("┌", [Span(f" {words.show(self.heading)} ", "heading")], "┐"),
            *(
                [Span(wall + " ", "accent"), *fit(line, inner), Span(" " + wall, "accent")]
                for line in body
            ),
            edge("└", [*key_bar(self.keys(), width - 6, words, keep_last=1), Span(" ")], "┘"),
        ]


class Menu(Dialog):
    """Each option is its label and what choosing it does, after the menu has closed."""

    def __init__(
        self,
        heading: Words,
        options: Sequence[tuple[Words, Action]],
        *,
        chosen: int = 0,
        text: Words = "",
    ) -> None:
        super().__init__(heading)
        self.options, self.chosen, self.text = options, chosen, text
        self._first_row = 0

    def keys(self) -> list[Key]:
        move = {"up": lambda: self._move(-1), "down": lambda: self._move(1)}
        return [
            Key(move, "app.key_select", "app.select"),
            Key({"enter": self.choose}, "app.key_confirm", "app.confirm"),
            *super().keys(),
        ]

    def _move(self, step: int) -> None:
        self.chosen = (self.chosen + step) % max(1, len(self.options))

    def choose(self) -> None:
        self.go_back()
        if self.options:
            self.options[self.chosen][1]()

    def clicked(self, row: int) -> None:
        if 0 <= row - self._first_row < len(self.options):
            self.chosen = row - self._first_row
            self.choose()

    def body(self, width: int, height: int) -> list[Line]:
        words = self.wording
        lines = [*wrap(words.show(self.text), width), []] if self.text else []
        self._first_row = len(lines)
        for index, (label, _) in enumerate(self.options):
            style = "accent selected" if index == self.chosen else ""
            marker = words.plain("▸ " if style else "  ")
            lines.append(fit([Span(marker + words.show(label), style)], width, style=style))
        row = self._first_row + self.chosen
        self.scroller.reveal(row, row, height)
        return lines


class Prompt(Dialog):
    """Asks for a line of text. If `submit` raises one of our errors, the question stays open."""

    def __init__(
        self,
        heading: Words,
        submit: Callable[[str], object],
        *,
        initial: str = "",
        text: Words = "",
    ) -> None:
        super().__init__(heading)
        self.editor = LineEditor(initial, selected=bool(initial))
        self.submit, self.text = submit, text
        self.problem: Message | None = None

    def typing_in(self) -> LineEditor:
        return self.editor

    def keys(self) -> list[Key]:
        return [Key({"enter": self._enter}, "app.key_confirm", "app.confirm"), *super().keys()]

    def _enter(self) -> None:
        if not self.editor.text.strip():
            return
        app = self.app
        self.go_back()  # first, so that `submit` may open a dialog of its own
        try:
            self.submit(self.editor.text.strip())
        except EpituiError as error:
            again = Prompt(self.heading, self.submit, text=self.text)
            again.editor, again.problem = self.editor, error.message
            app.push_screen(again)

    def body(self, width: int, height: int) -> list[Line]:
        words = self.wording
        return [
            *(wrap(words.show(self.text), width, "muted") if self.text else []),
            self.editor.line(width, words),
            *(wrap(words.message(self.problem), width, "bad") if self.problem else []),
        ]


class Wait(Dialog, Generic[Result]):
    """Runs `compute` off the UI thread, then closes and calls `then`. Escape cancels it."""

    def __init__(
        self, heading: Words, compute: Callable[[], Result], then: Callable[[Result], object]
    ) -> None:
        super().__init__(heading)
        self._job: Job[None, tuple[Result]] = self.epitui.jobs.new(lambda _: (compute(),))
        self._then = then

    def body(self, width: int, height: int) -> list[Line]:
        if done := self._job.get(None):
            self.app.call_later(self._finish, done[0])
        return with_status([], self._job, width, self.wording)

    def _finish(self, result: Result) -> None:
        if self.app.screen is self:
            self.go_back()
            self._then(result)


class Help(Dialog):
    WIDTH = 78

    def __init__(self, listed: Sequence[Key]) -> None:
        super().__init__(Message("app.keys"))
        self.listed = listed

    def keys(self) -> list[Key]:
        move = {"up": lambda: self.scroller.move(-1), "down": lambda: self.scroller.move(1)}
        close = dict.fromkeys(("escape", "?", "f1", "enter", "q"), self.go_back)
        return [
            Key(move, "app.key_scroll"),
            self.scroller.key(),
            Key(close, "app.key_close", "app.close", "Esc"),
        ]

    def body(self, width: int, height: int) -> list[Line]:
        words = self.wording
        rows = [(Span(key.label(words), "key"), words.say(key.help)) for key in self.listed]
        lines = lay_out([Table((), rows)], width, words)
        self.scroller.overflows = len(lines) > height
        return lines
