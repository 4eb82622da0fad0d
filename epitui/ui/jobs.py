"""Work off the UI thread, where the newest request wins."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from epitui.errors import EpituiError, Message
from epitui.work import Cancelled, watched

if TYPE_CHECKING:
    from epitui.ui.app import Epitui

Request = TypeVar("Request")
Result = TypeVar("Result")

# Work quicker than this is never interrupted or shown as pending, so that a held key gives a
# moving picture without flicker.
_BRIEF = 0.15
_NOTHING: Any = object()


class Jobs:
    """The jobs that are running, so that those nobody looks at can be stopped."""

    def __init__(self, app: "Epitui") -> None:
        self.app = app
        self.running: set[Job[Any, Any]] = set()
        self.asked: set[Job[Any, Any]] = set()

    def new(self, compute: Callable[[Request], Result]) -> "Job[Request, Result]":
        return Job(self, compute)

    @contextmanager
    def census(self) -> Iterator[None]:
        """Around a redraw: a job that no panel asks for is no longer on screen."""
        self.asked.clear()
        yield
        for job in self.running - self.asked:
            job.stop()
        self.asked.clear()

    def stop_all(self) -> None:
        for job in self.running:
            job.stop()


class Job(Generic[Request, Result]):
    """Call `get` whenever you draw. The app redraws when there is progress or a result.

    `compute` runs on another thread: it must use only its request, which must support `==`.
    """

    def __init__(self, jobs: Jobs, compute: Callable[[Request], Result]) -> None:
        self._jobs, self._compute = jobs, compute
        self.result: Result | None = None  # the last good one, perhaps of an earlier request
        self.error: Message | None = None  # why the last request that ended has no result
        self.progress: float | None = None
        self._wanted: Request = _NOTHING
        self._answered: Request = _NOTHING
        self._behind_since = 0.0

    def get(self, request: Request) -> Result | None:
        """Start on `request` unless that is done or under way; return the last good result."""
        self._jobs.asked.add(self)
        if self._wanted is _NOTHING or request != self._wanted:
            if not self.busy:
                self._behind_since = time.monotonic()
            self._wanted = request
            self._start()
        return self.result

    def stop(self) -> None:
        self._wanted = _NOTHING

    @property
    def busy(self) -> bool:
        return self in self._jobs.running

    @property
    def slow(self) -> bool:
        """Busy for long enough that the user should be told."""
        return self.busy and time.monotonic() - self._behind_since >= _BRIEF

    @property
    def stale(self) -> bool:
        """Whether `result` should look out of date."""
        return self.slow or self.error is not None

    def _start(self) -> None:
        if self.busy or self._wanted is _NOTHING:
            return
        if self._answered is not _NOTHING and self._wanted == self._answered:
            return
        self._jobs.running.add(self)
        self.progress = None
        app = self._jobs.app
        app.run_worker(
            partial(self._work, self._wanted), name="job", description="job", thread=True
        )
        app.set_timer(_BRIEF + 0.01, lambda: app.redraw() if self.slow else None)

    def _work(self, request: Request) -> None:
        app = self._jobs.app
        report_at = brief_until = time.monotonic() + _BRIEF

        def watch(done: float | None) -> None:
            nonlocal report_at
            now = time.monotonic()
            if now > brief_until and self._wanted is not request and self._wanted != request:
                raise Cancelled
            if now > report_at and done is not None:
                report_at, self.progress = now + 0.2, done
                app.call_later(app.redraw)

        try:
            with watched(watch):
                app.call_later(self._finish, request, self._compute(request), None)
        except EpituiError as error:
            app.call_later(self._finish, request, None, error.message)
        except Cancelled:
            app.call_later(self._finish, _NOTHING, None, None)

    def _finish(self, request: Request, result: Result | None, error: Message | None) -> None:
        self._jobs.running.discard(self)
        if request is not _NOTHING:
            self._answered, self.error = request, error
            self._behind_since = time.monotonic()
            if error is None:
                self.result = result
        self._start()
        self._jobs.app.redraw()
