"""One line of typed text.

It is plain state rather than Textual's Input, so that keys which arrive in one burst over a slow
link are taken in order, without waiting for the focus to move.
"""

from epitui.present.glyphs import printable
from epitui.present.lines import Line, Span, cell_len
from epitui.present.wording import Wording


class LineEditor:
    """With `selected`, the first character typed replaces the text."""

    def __init__(self, text: str = "", *, selected: bool = False, limit: int = 2000) -> None:
        self.text, self.caret, self.selected, self.limit = text, len(text), selected, limit

    def insert(self, typed: str) -> None:
        if self.selected:
            self.text, self.caret, self.selected = "", 0, False
        typed = printable(" ".join(typed.splitlines()))[: max(0, self.limit - len(self.text))]
        self.text = self.text[: self.caret] + typed + self.text[self.caret :]
        self.caret += len(typed)

    def press(self, key: str) -> bool:
        """Act on a character or an editing key; False for any other."""
        end = len(self.text)
        moves = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "end": end}
        moves |= {"ctrl+a": 0, "ctrl+e": end}
        cuts = {
            "backspace": (max(0, self.caret - 1), self.caret),
            "delete": (self.caret, self.caret + 1),
            "ctrl+u": (0, self.caret),
            "ctrl+k": (self.caret, end),
        }
        if len(key) == 1:
            self.insert(key)
        elif key in moves:
            self.caret = min(max(moves[key], 0), end)
        elif key in cuts:
            first, last = (0, end) if self.selected else cuts[key]
            self.text, self.caret = self.text[:first] + self.text[last:], first
        else:
            return False
        self.selected = False
        return True

    def line(self, width: int, wording: Wording, style: str = "") -> Line:
        """The part around the caret, underlined to `width`."""
        style = f"{style} underline"
        before, rest = self.text[: self.caret], self.text[self.caret :]
        before, at, after = map(wording.plain, (before, rest[:1] or " ", rest[1:]))
        before = before[-width:]
        while before and cell_len(before + at) > width:
            before = before[1:]
        after = after[:width]
        while after and cell_len(before + at + after) > width:
            after = after[:-1]
        padding = " " * (width - cell_len(before + at + after))
        return [
            Span(before, "selected" if self.selected else style),
            Span(at, style if self.selected else "selected"),
            Span(after + padding, style),
        ]
