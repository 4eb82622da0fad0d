"""Where a command's output goes: styled on a terminal, plain when piped."""

import json
import math
import os
import shutil
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from epitui.errors import Message
from epitui.present.glyphs import ONE_CELL
from epitui.present.lines import Line, text_of
from epitui.present.palette import THEMES, style_of
from epitui.present.wording import Wording
from epitui.storage.settings import setting
from epitui.work import watched

if TYPE_CHECKING:
    from epitui.present.document import Block


def _is_capable(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _strict(value: object) -> object:
    """Plain Python values, with null for what JSON cannot hold."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return value


class Console:
    def __init__(self, wording: Wording) -> None:
        self.wording = wording

    @property
    def width(self) -> int:
        return min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 100

    def write(self, text: str, stream: TextIO | None = None) -> None:
        stream = stream or sys.stdout
        encoding = getattr(stream, "encoding", None) or "utf-8"
        stream.write(text.encode(encoding, "replace").decode(encoding))

    def show(self, document: "Sequence[Block]") -> None:
        from epitui.present.layout import lay_out  # the app starts sooner without it

        lines = lay_out(document, self.width, self.wording)
        styled = _is_capable(sys.stdout) and not os.environ.get("NO_COLOR")
        text = "".join(
            row.rstrip() + "\n" for row in (_ansi(lines) if styled else map(text_of, lines))
        )
        self.write(text.translate(ONE_CELL) if self.wording.charset == "ascii" else text)

    def json(self, document: object) -> None:
        """NumPy arrays are welcome. Escapes keep it the same in every locale."""
        self.write(json.dumps(_strict(document), allow_nan=False) + "\n")

    def csv(self, text: str, notes: Sequence[Message]) -> None:
        """CSV has no place for notes, so they go to stderr."""
        self.write(text)
        for note in notes:
            self.warn(note)

    def warn(self, message: Message) -> None:
        self.write(self.wording.message(message) + "\n", sys.stderr)

    @contextmanager
    def progress(self) -> Iterator[None]:
        """Show the checkpoints of the enclosed work on stderr, if it is slow."""
        due, shown = time.monotonic() + 0.3, False

        def show(done: float | None) -> None:
            nonlocal due, shown
            if done is not None and time.monotonic() > due and _is_capable(sys.stderr):
                due, shown = time.monotonic() + 0.1, True
                text = self.wording.say("cli.working", percent=round(100 * done))
                self.write(f"\r{text}\x1b[K", sys.stderr)
                sys.stderr.flush()

        try:
            with watched(show):
                yield
        finally:
            if shown:
                self.write("\r\x1b[K", sys.stderr)


def _ansi(lines: Sequence[Line]) -> list[str]:
    theme = THEMES[setting("theme", THEMES) == "light"]
    return ["".join(style_of(style, theme).render(text) for text, style in line) for line in lines]
