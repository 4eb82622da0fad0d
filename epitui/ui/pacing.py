"""Keeping the picture from queueing up on a slow link.

SSH buffers megabytes, so writing never blocks, and a held key would play on for many seconds. So
after every few kilobytes the terminal is asked where its cursor is. An answer shows that all
before the question has arrived, and while too much has not, the app skips frames.
"""

import time
from collections import deque

QUESTION = "\x1b[6n"
_ASK_AFTER = 2000  # bytes
_WINDOW = 6000  # bytes on their way, above which drawing waits
_GIVE_UP = 5.0  # seconds without an answer


class Pacer:
    def __init__(self) -> None:
        self._unasked = 0
        self._on_the_way: deque[int] = deque()
        self._waiting_since = 0.0
        self._answers = False  # a terminal that never does is never waited for

    def wrote(self, size: int) -> bool:
        """Count bytes; True if QUESTION should follow them."""
        self._unasked += size
        if self._unasked < _ASK_AFTER or (self._on_the_way and not self._answers):
            return False
        if not self._on_the_way:
            self._waiting_since = time.monotonic()
        self._on_the_way.append(self._unasked)
        self._unasked = 0
        return True

    def answered(self) -> None:
        self._answers, self._waiting_since = True, time.monotonic()
        if self._on_the_way:
            self._on_the_way.popleft()

    @property
    def expects_answer(self) -> bool:
        if self._on_the_way and time.monotonic() - self._waiting_since > _GIVE_UP:
            self._answers = False
            self._on_the_way = deque([0])
        return self._answers and bool(self._on_the_way)

    @property
    def behind(self) -> bool:
        return self.expects_answer and sum(self._on_the_way) > _WINDOW
