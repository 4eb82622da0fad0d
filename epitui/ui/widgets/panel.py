"""The one widget that most screens need: it shows lines, and repaints only what changed."""

from collections.abc import Callable, Sequence
from os.path import commonprefix
from typing import TYPE_CHECKING, cast

from rich.segment import Segment
from textual import events
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from epitui.present.glyphs import ONE_CELL
from epitui.present.lines import Line, Span, cell_len, fit
from epitui.ui.themes import screen_style

if TYPE_CHECKING:
    from epitui.ui.app import Epitui

Draw = Callable[[int, int], Sequence[Line]]
SMALLEST = Size(80, 24)


def is_too_small(size: Size) -> bool:
    return size.width < SMALLEST.width or size.height < SMALLEST.height


class Panel(Widget):
    """Shows `draw(width, height)`. With `grows`, its height follows the number of lines.

    `click(x, y)` and `wheel(±1)` are for the mouse.
    """

    ALLOW_SELECT = False

    def __init__(
        self,
        draw: Draw,
        *,
        grows: bool = False,
        click: Callable[[int, int], object] | None = None,
        wheel: Callable[[int], object] | None = None,
        id: str | None = None,
        classes: str | None = None,
    ) -> None:
        super().__init__(id=id, classes=classes)
        self._draw, self._grows, self._click, self._wheel = draw, grows, click, wheel
        self._lines: list[Line] = []  # as drawn
        self._rows: list[Line] = []  # the same, fitted to the width
        self._look: object = None
        if grows:
            self.styles.height = 1

    @property
    def _epitui(self) -> "Epitui":
        return cast("Epitui", self.app)

    def draw(self) -> None:
        width, height = self.size
        if self._grows and self.parent is not None and not height:
            width = cast(Widget, self.parent).size.width
        if width < 1 or not (height or self._grows) or not self.display:
            return
        if is_too_small(self.screen.outer_size) and self.id != "too-small":
            return  # it is covered, and so no view has to cope with absurd sizes
        lines = list(self._draw(width, height))
        if self._grows:
            self.styles.height = height = len(lines)
        lines = (lines + [[]] * height)[:height]
        before, self._lines = self._lines, lines
        look = (width, height, self._epitui.shade, self._epitui.wording.charset)
        if look != self._look:
            self._look, self._rows = look, [_merged(fit(line, width)) for line in lines]
            self.refresh()
            return
        changed = []
        for y, line in enumerate(lines):
            if line != before[y] and (row := _merged(fit(line, width))) != self._rows[y]:
                changed.append(_change(y, self._rows[y], row, width))
                self._rows[y] = row
        if changed:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        return self._strip(y, self.size.width, self._epitui)

    def _strip(self, y: int, width: int, app: "Epitui") -> Strip:
        line = self._rows[y] if y < len(self._rows) else []
        if app.wording.charset == "ascii":
            line = [Span(text.translate(ONE_CELL), style) for text, style in line]
        strip = Strip([Segment(text, screen_style(style, app.shade)) for text, style in line])
        return strip.adjust_cell_length(width, screen_style("", app.shade))

    def render_lines(self, crop: Region) -> list[Strip]:
        # A panel has no border or padding, so Textual's cache of decorated lines only costs time.
        width, app = self.size.width, self._epitui
        strips = [self._strip(y, width, app).crop(crop.x, crop.right) for y in crop.line_range]
        for line_filter in self.get_line_filters():
            ground = self.background_colors[1]
            strips = [strip.apply_filter(line_filter, ground) for strip in strips]
        return strips

    def on_resize(self) -> None:
        self.draw()

    def on_click(self, event: events.Click) -> None:
        if self._click and self.screen is self.app.screen:
            self._click(event.x, event.y)
            self._epitui.redraw()

    def on_mouse_scroll_down(self) -> None:
        self._turn_wheel(1)

    def on_mouse_scroll_up(self) -> None:
        self._turn_wheel(-1)

    def _turn_wheel(self, direction: int) -> None:
        if self._wheel:
            self._wheel(direction)
            self._epitui.redraw()


def _merged(line: Line) -> Line:
    """Blanks join the span before them, as every change of style is bytes over the wire."""
    merged: list[Span] = []
    for span in line:
        if not span.text:
            continue
        if merged and (merged[-1].style == span.style or _is_blank(span, merged[-1])):
            merged[-1] = Span(merged[-1].text + span.text, merged[-1].style)
        else:
            merged.append(span)
    return merged


def _is_blank(span: Span, before: Span) -> bool:
    styles = span.style + before.style
    return span.text.isspace() and "selected" not in styles and "underline" not in styles


def _change(y: int, old: Line, new: Line, width: int) -> Region:
    start = _shared(old, new)
    flipped = ([Span(text[::-1], style) for text, style in reversed(line)] for line in (old, new))
    return Region(start, y, max(1, width - start - _shared(*flipped)), 1)


def _shared(old: Line, new: Line) -> int:
    """How many cells the lines have in common at their start."""
    cells = 0
    for first, second in zip(old, new, strict=False):
        if first != second:
            common = commonprefix([first.text, second.text])  # noqa: RUF071 - not paths
            if first.style != second.style:
                common = common[: len(common) - len(common.lstrip(" "))]
                common = common if _is_blank(Span(" ", first.style), second) else ""
            return cells + cell_len(common)
        cells += cell_len(first.text)
    return cells
