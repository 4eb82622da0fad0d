"""A window on more lines than fit, with a bar that shows where it is."""

from collections.abc import Sequence

from epitui.present.lines import Line, Span, fit
from epitui.present.wording import Wording
from epitui.ui.keys import Key


class Scroller:
    def __init__(self) -> None:
        self.top = 0
        self.overflows = False
        self._height = 1

    def move(self, lines: int) -> None:
        self.top = max(0, self.top + lines)

    def reveal(self, first: int, last: int, height: int) -> None:
        """Scroll as little as shows the lines from `first` to `last`."""
        self.top = max(0, min(max(self.top, last - height + 1), first))

    def key(self, also: str = "") -> Key:
        """`also` is two more characters for up and down, for keyboards without the page keys."""
        step = max(1, self._height - 2)
        actions = {"pageup": lambda: self.move(-step), "pagedown": lambda: self.move(step)}
        actions |= dict(zip(also, list(actions.values()), strict=False))
        return Key(actions, "app.key_scroll", "app.scroll" if self.overflows else "", "PgUp/PgDn")

    def window(
        self, lines: Sequence[Line], width: int, height: int, wording: Wording
    ) -> list[Line]:
        """The last column is for the bar: lay `lines` out for `width - 1`."""
        self._height, self.overflows = height, len(lines) > height
        self.top = max(0, min(self.top, len(lines) - height))
        shown = lines[self.top : self.top + height]
        if not self.overflows:
            return list(shown)
        size = max(1, height * height // len(lines))
        start = round(self.top / (len(lines) - height) * (height - size))
        thumb, track = (
            Span("#" if wording.charset == "ascii" else "┃", "accent"),
            Span(wording.plain("│"), "muted"),
        )
        return [
            [*fit(line, width - 1), thumb if start <= y < start + size else track]
            for y, line in enumerate(shown)
        ]
