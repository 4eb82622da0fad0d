"""Ending the process when its terminal has gone, whatever it is busy with."""

import os
import signal
import time
from collections.abc import Callable
from threading import Thread, Timer

_POLL = 0.5  # seconds between looks at the terminal
_GRACE = 3.0  # seconds for an orderly exit, before the process is cut short


class Lifeline:
    """Calls `leave` after a hang-up or a signal to stop. `status` is then the exit status.

    Waiting for SIGHUP is not enough: it may be ignored, or go to a shell that does not pass it on.
    """

    def __init__(self, leave: Callable[[], object]) -> None:
        self._leave = leave
        self.status: int | None = None

    def start(self) -> None:
        for name in ("SIGHUP", "SIGTERM", "SIGINT"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._signalled)
        Thread(target=self._watch, name="lifeline", daemon=True).start()

    def _signalled(self, number: int, _: object) -> None:
        self.status = 128 + number

    def cut(self) -> bool:
        """Whether it is time to go. Errors from then on are only the lost terminal's."""
        if not (os.isatty(0) and os.isatty(1)):
            self.status = self.status or 129
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, 1)
            os.dup2(nowhere, 2)
            os.close(nowhere)
        return self.status is not None

    def _watch(self) -> None:
        while not self.cut():
            time.sleep(_POLL)
        try:
            self._leave()
        finally:
            exit_soon(self.status or 1)


def exit_soon(status: int) -> None:
    """Python would wait for every worker. This is safe, as files are written all at once."""
    timer = Timer(_GRACE, os._exit, [status])
    timer.daemon = True
    timer.start()
