"""A TextArea for model files."""

import re
from typing import TYPE_CHECKING, cast

from rich.text import Text
from textual import actions, events
from textual.widgets import TextArea

from epitui.present.glyphs import printable
from epitui.present.palette import style_of

if TYPE_CHECKING:
    from epitui.ui.app import Epitui

_TOKEN = re.compile(r"""(?P<heading>^\s*\[[^=#]*\])|(?P<math>"[^"]*"?|'[^']*')|(?P<muted>#.*)""")


class SourceArea(TextArea):
    DEFAULT_CSS = """
    SourceArea, SourceArea:focus {
        border: none;
        padding: 0;
        scrollbar-size: 0 0;
    }
    /* Reverse video alone, which shows with and without colour. */
    SourceArea .text-area--cursor {
        color: $foreground !important;
        background: $surface !important;
        text-style: reverse !important;
    }
    SourceArea .text-area--gutter {
        color: $foreground 60%;
    }
    """

    def __init__(self, text: str) -> None:
        super().__init__(text, show_line_numbers=True, highlight_cursor_line=False)
        self.cursor_blink = False  # a blinking cursor sends bytes for ever
        self.match_cursor_bracket = False  # it would look like a second cursor
        self._marks: dict[int, str] = {}
        self._look: object = None

    def mark(self, styles: dict[int, str]) -> None:
        """Give whole lines, counted from 1, a style such as "bad"."""
        app = cast("Epitui", self.app)
        self._marks, look = styles, (styles, app.shade, app.wording.charset)
        if look != self._look:
            self._look = look
            self.notify_style_update()
            self.refresh()

    def get_line(self, line_index: int) -> Text:
        app = cast("Epitui", self.app)
        # One character for one, or the cursor would stand in the wrong place.
        source = "\t".join(map(printable, self.document.get_line(line_index).split("\t")))
        if app.wording.charset == "ascii":
            source = source.encode("ascii", "replace").decode()
        line = Text(source, end="", no_wrap=True)
        if style := self._marks.get(line_index + 1):
            line.stylize(style_of(f"{style} underline", app.shade))
        else:
            for token in _TOKEN.finditer(source, 0, 4000):
                line.stylize(style_of(token.lastgroup or "", app.shade), *token.span())
        return line

    def type(self, text: str) -> None:
        self.replace(text, *self.selection, maintain_selection_offset=False)

    def press(self, event: events.Key) -> bool:
        """Act at once. Left to Textual, letters overtake Backspace and arrows in a burst."""
        typed = {"enter": "\n", "tab": "  "}.get(event.key)
        if typed or event.is_printable:
            self.type(typed or event.character or "")
            return True
        for binding in self._bindings.key_to_bindings.get(event.key, ()):
            _, name, arguments = actions.parse(binding.action)
            if name == "delete_to_end_of_line_or_delete_line":  # the one that is asynchronous
                name = "delete_line" if self.cursor_at_end_of_line else "delete_to_end_of_line"
            if name != "copy" or self.selected_text:
                getattr(self, f"action_{name}")(*arguments)
            return True
        return False
