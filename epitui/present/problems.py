"""Errors and warnings about a file, each with the line that it is about."""

from pathlib import PurePath

from epitui.errors import Message
from epitui.present.document import Document, Paragraph
from epitui.present.lines import Span
from epitui.present.wording import Wording


def problem_blocks(problem: Message, wording: Wording, style: str, *, brief: bool) -> Document:
    """A `brief` one names the file without its folder, and does not quote the line."""
    text = wording.say(problem.key, **problem.args)
    bullet = "✗" if style == "bad" else "!"
    if (place := problem.place) is None:
        return [Paragraph([Span(text)], style, bullet)]
    file = PurePath(place.file).name if brief else place.file
    where = wording.plain(file if place.line is None else f"{file}:{place.line}")
    line = [Span(f"{where}: ", style), Span(text)]
    if place.excerpt and not brief:
        line.append(Span("\n" + wording.plain(f"│ {place.excerpt}"), "muted"))
    return [Paragraph(line, style, bullet)]
