"""The last step before the terminal, which Textual's own widgets pass through as well."""

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from epitui.present.glyphs import ONE_CELL, to_ascii


def _stand_in(char: str) -> str:
    """ASCII that fills as many cells, as the line has been laid out already."""
    if char.isascii():
        return char
    width = cell_len(char)
    return (char.translate(ONE_CELL) if ord(char) in ONE_CELL else to_ascii(char))[:width].ljust(
        width, "?"
    )


class AsciiOnly(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment
            if segment.text.isascii()
            else segment._replace(text="".join(map(_stand_in, segment.text)))
            for segment in segments
        ]
