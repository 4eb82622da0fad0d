"""Textual's Unix driver, adjusted for old terminals and poor connections."""

import codecs
import os
import select
import time
from typing import Any

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from epitui.ui.pacing import QUESTION, Pacer


def _as_latin1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("epitui-latin1", _as_latin1)


class TerminalDriver(LinuxDriver):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.pacer: Pacer | None = None
        # Not stderr, which may be redirected. The character set decides what is written, so a
        # learner whose locale is wrongly declared can still ask for braille.
        self._file = open(1, "w", encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115

    def write(self, data: str) -> None:
        due = self.pacer is not None and self.pacer.wrote(len(data.encode("utf-8", "replace")))
        super().write(data + QUESTION if due else data)

    def process_message(self, message: Message) -> None:
        if not isinstance(message, events.CursorPosition):
            super().process_message(message)
        elif self.pacer:
            self.pacer.answered()

    def stop_application_mode(self) -> None:
        # An answer that came later would be typed at the shell's prompt.
        deadline = time.monotonic() + 1.5
        while self.pacer and self.pacer.expects_answer and time.monotonic() < deadline:
            time.sleep(0.01)
        self.pacer = None
        self.write("\x1b[0m\x1b[2J\x1b[H")  # for terminals that have no second screen to leave
        super().stop_application_mode()

    def start_application_mode(self) -> None:
        self.pacer = Pacer()
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def _get_terminal_size(self) -> tuple[int, int]:
        """The terminal's own: COLUMNS and LINES go stale at the first resize."""
        try:
            columns, rows = os.get_terminal_size(self.fileno)
        except OSError:
            columns = rows = 0
        return columns or 80, rows or 24

    def _enable_mouse_support(self) -> None:
        # Clicks and drags only. Reporting every movement would fill a slow link.
        self.write("\x1b[?1000h\x1b[?1002h\x1b[?1006h")

    def _disable_mouse_support(self) -> None:
        self.write("\x1b[?1002l\x1b[?1000l\x1b[?1006l\x1b[?1016l")

    def _run_input_thread(self) -> None:
        """Unlike Textual's, this survives bytes that are not UTF-8 and stops at a hang-up."""
        decode = codecs.getincrementaldecoder("utf-8")("epitui-latin1").decode
        parser = XTermParser()
        while not self.exit_event.is_set():
            text = ""
            try:
                if select.select([self.fileno], [], [], 0.05)[0]:
                    if not (data := os.read(self.fileno, 4096)):
                        return
                    text = decode(data)
            except OSError:
                return
            try:
                for message in parser.feed(text) if text else parser.tick():
                    self.process_message(message)
            except (ValueError, ArithmeticError, LookupError):  # a garbled escape sequence
                parser = XTermParser()
