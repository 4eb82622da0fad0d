"""What every screen shares: its keys, its footer, and a line for telling the user something."""

from typing import TYPE_CHECKING, cast

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from epitui.present.lines import Line, wrap
from epitui.present.wording import Wording
from epitui.ui.keys import Key, key_bar
from epitui.ui.widgets.line_editor import LineEditor
from epitui.ui.widgets.panel import SMALLEST, Panel, is_too_small

if TYPE_CHECKING:
    from epitui.ui.app import Epitui


class Page(Screen[None], inherit_bindings=False):
    """A screen of Panels. Keys change plain state; then every panel draws from that state.

    Keys can arrive before the page is mounted, so their actions must not query for widgets.
    """

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.told: tuple[str, str] | None = None  # text and style, until the next key
        self._too_small = Panel(self._too_small_lines, id="too-small")

    @property
    def epitui(self) -> "Epitui":
        return cast("Epitui", self.app)

    @property
    def wording(self) -> Wording:
        return self.epitui.wording

    @property
    def is_saving(self) -> bool:
        """Whether quitting now would lose something that is about to be saved."""
        return False

    def panels(self) -> ComposeResult:
        """The page's widgets, in place of `compose`."""
        raise NotImplementedError

    def keys(self) -> list[Key]:
        """The page's own keys, as they are now. The first that matches wins."""
        return []

    def typing_in(self) -> LineEditor | None:
        """The editor that gets characters before any key does, if there is one."""
        return None

    def typed(self) -> None:
        """Called after that editor's text has changed."""

    def compose(self) -> ComposeResult:
        yield from self.panels()
        yield self._too_small

    def tell(self, text: str, style: str = "accent") -> None:
        self.told = (text, style)
        self.epitui.redraw()

    def told_lines(self, width: int) -> list[Line]:
        return wrap(" " + self.told[0], width, self.told[1], hang=1) if self.told else []

    def go_back(self) -> None:
        if self.app.screen is self and len(self.app.screen_stack) > 1:
            self.app.pop_screen()

    def common_keys(self) -> list[Key]:
        app = self.epitui
        typing = self.typing_in() is not None or self.focused is not None
        language = {"l": app.switch_language, "f2": app.switch_language}
        help_keys = {"?": self.show_help, "f1": self.show_help}
        return [
            Key({"g": app.switch_charset}, "app.key_charset"),
            Key({"d": app.switch_theme}, "app.key_theme"),
            Key(language, "app.key_language", "app.language", "F2" if typing else "l"),
            Key(help_keys, "app.key_help", "app.help", "F1" if typing else "?"),
            Key({"ctrl+q": app.exit}, "app.key_quit", "app.quit", "^q"),
        ]

    def footer(self) -> Panel:
        return Panel(lambda width, _: [self.footer_line(self.keys(), width)], classes="row")

    def footer_line(self, keys: list[Key], width: int) -> Line:
        return key_bar([*keys, *self.common_keys()], width, self.wording, keep_last=3)

    def show_help(self) -> None:
        from epitui.ui.dialogs import Help

        self.app.push_screen(Help([*self.keys(), *self.common_keys()]))

    def take(self, event: events.Key | events.Paste) -> bool:
        """Act on a key or a paste, unless it is for a Textual widget that has the focus."""
        editor = self.typing_in()
        if isinstance(event, events.Paste):
            if editor is not None:
                editor.insert(event.text)
                self.typed()
            return editor is not None
        if self.focused is not None and event.is_printable:
            return False
        self.told = None
        name = event.character if event.is_printable and event.character else event.key
        if editor is not None:
            before = editor.text
            if editor.press(name):
                if editor.text != before:
                    self.typed()
                return True
        for key in [*self.keys(), *self.common_keys()]:
            if name in key.actions:
                key.actions[name]()
                return True
        return False

    def draw(self) -> None:
        self._too_small.display = is_too_small(self.app.size)
        for panel in self.walk_children(Panel):
            panel.draw()

    def on_screen_resume(self) -> None:
        self.epitui.redraw()

    def on_resize(self) -> None:
        self.epitui.redraw()

    def _too_small_lines(self, width: int, height: int) -> list[Line]:
        size = {"width": width, "height": height, "columns": SMALLEST[0], "rows": SMALLEST[1]}
        return wrap(self.wording.say("app.too_small", **size), width, "warn")
