"""How an integration can end early."""

import time
from typing import Literal

from epitui.work import checkpoint

Cause = Literal["blow_up", "undefined", "out_of_steps", "too_slow"]


class Breakdown(Exception):
    """Raised inside the solver; `simulate` adds the remedy that suits the method."""

    def __init__(self, cause: Cause, t: float) -> None:
        super().__init__(cause, t)
        self.cause, self.t = cause, t

    @classmethod
    def of(cls, error: Exception, t: float) -> "Breakdown":
        return cls("blow_up" if isinstance(error, OverflowError) else "undefined", t)


class Patience:
    """A limit on processor time, so that a busy server does not make a sound model fail."""

    def __init__(self, t_end: float, seconds: float = 6) -> None:
        self._t_end = t_end
        self._deadline = time.thread_time() + seconds

    def check(self, t: float) -> None:
        checkpoint(min(1.0, t / self._t_end))
        if time.thread_time() > self._deadline:
            raise Breakdown("too_slow", t)
