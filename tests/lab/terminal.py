"""A program in a real pseudo-terminal, for tests and benchmarks.

Bytes are stamped as they arrive and laid out only when someone reads the screen, so that the
emulator's time is never part of a measurement.
"""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from bisect import bisect
from contextlib import suppress
from pathlib import Path

import pyte

ROOT = Path(__file__).resolve().parents[2]
EPITUI = (sys.executable, "-m", "epitui")
UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
ENTER, ESCAPE, F2, QUIT = "\r", "\x1b", "\x1bOQ", "\x11"
CURVE = "[\u2801-\u28ff]"
CURVE_BYTES = rb"\xe2[\xa0-\xa3]"
PATIENCE = 120  # seconds; only a failure waits this long

_UNKNOWN_TO_PYTE = re.compile(rb"\x1b\[[<>]\d*u|\x1b\[\?\d+\$p")


def environment(home, **changes):
    """A plain colour terminal's. A change to None removes the variable."""
    plain = {"PATH": os.environ["PATH"], "TERM": "xterm-256color", "LANG": "C.UTF-8"}
    plain |= {"EPITUI_HOME": str(home), "HOME": str(home), "PYTHONPATH": str(ROOT)}
    return {name: value for name, value in (plain | changes).items() if value is not None}


class Terminal:
    def __init__(self, command, env, size=(80, 24), *, ignore_hangup=False):
        self.chunks = []  # (time of arrival, bytes)
        self._screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self._screen)
        self._laid_out, self._tail = 0, b""
        self.answers = True
        self._master, slave = os.openpty()
        self.resize(*size)
        self.first_modes = self.modes

        def attach():
            os.login_tty(slave)
            signal.signal(signal.SIGHUP, signal.SIG_IGN if ignore_hangup else signal.SIG_DFL)

        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            list(map(str, command)), env=env, cwd=env["HOME"], preexec_fn=attach
        )
        os.close(slave)
        self.open = True

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.hang_up()
        if self.process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def fileno(self):
        return self._master

    @property
    def modes(self):
        return termios.tcgetattr(self._master)[:4]

    def resize(self, columns, rows):
        self._lay_out()
        self._screen.resize(rows, columns)
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def hang_up(self):
        self.open = False
        if self._master is not None:
            os.close(self._master)
            self._master = None

    def send(self, keys):
        """Returns when they were sent."""
        now = time.perf_counter()
        os.write(self._master, keys if isinstance(keys, bytes) else keys.encode())
        return now

    def read(self, timeout=0.0):
        """Whether anything came."""
        if not self.open or not select.select([self], [], [], timeout)[0]:
            return False
        try:
            data = os.read(self._master, 1 << 16)
        except OSError:
            data = b""
        if data:
            self.chunks.append((time.perf_counter(), data))
            self._answer(data)
        self.open = bool(data)
        return self.open

    def _answer(self, data):
        """Report the cursor when asked, as terminals do."""
        asked, self._tail = (self._tail + data).count(b"\x1b[6n"), (self._tail + data)[-3:]
        if asked and self.answers:
            with suppress(OSError):
                self.send(b"\x1b[1;1R" * asked)

    def arrival(self, pattern, after=0.0):
        """When bytes that match came, found without laying out the screen."""
        deadline, seen, received = time.monotonic() + PATIENCE, 0, b""
        while True:
            for when, data in self.since(after)[seen:]:
                seen, received = seen + 1, received + data
                if re.search(pattern, received):
                    return when
            assert self.open and time.monotonic() < deadline, f"no {pattern!r} in:\n{self.text}"
            self.read(0.5)

    def settle(self, quiet=0.3):
        """Read until nothing has come for `quiet` seconds."""
        deadline = time.monotonic() + PATIENCE
        while self.read(quiet):
            assert time.monotonic() < deadline, f"the screen never settles:\n{self.text}"

    def wait_for(self, pattern):
        """Read until the screen matches."""
        deadline = time.monotonic() + PATIENCE
        while not re.search(pattern, self.text):
            assert self.open and time.monotonic() < deadline, f"no {pattern!r} in:\n{self.text}"
            self.read(0.5)
            while self.read():
                pass

    def finish(self):
        """Read until the program ends, and return its exit status."""
        deadline = time.monotonic() + PATIENCE
        while self.open:
            assert time.monotonic() < deadline, f"still running:\n{self.text}"
            self.read(0.5)
        return self.process.wait(PATIENCE)

    def since(self, moment):
        return self.chunks[bisect(self.chunks, moment, key=lambda chunk: chunk[0]) :]

    @property
    def output(self):
        return b"".join(data for _, data in self.chunks)

    def _lay_out(self):
        fresh, self._laid_out = self.chunks[self._laid_out :], len(self.chunks)
        self._stream.feed(_UNKNOWN_TO_PYTE.sub(b"", b"".join(data for _, data in fresh)))

    @property
    def cells(self):
        """Rows of pyte's characters, each with `data`, `fg`, `bg` and `reverse`."""
        self._lay_out()
        screen = self._screen
        return [[screen.buffer[y][x] for x in range(screen.columns)] for y in range(screen.lines)]

    @property
    def text(self):
        return "\n".join("".join(cell.data for cell in row).rstrip() for row in self.cells)
