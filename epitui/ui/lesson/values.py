"""The numbers in a lesson's text, computed behind it so that the words never wait."""

from epitui.errors import EpituiError
from epitui.learning.scope import Placeholder
from epitui.ui.jobs import Job, Jobs
from epitui.work import stage

# A lesson keeps its scenarios alive, so their ids are stable.
_Key = tuple[int, str]


def _key(placeholder: Placeholder) -> _Key:
    return id(placeholder.scenario), placeholder.query.text


class Values:
    def __init__(self, jobs: Jobs) -> None:
        self._known: dict[_Key, float | EpituiError] = {}
        self._missing: list[Placeholder] = []
        self._asked: tuple[Placeholder, ...] = ()
        self.job: Job[tuple[Placeholder, ...], None] = jobs.new(self._compute)

    def __len__(self) -> int:
        return len(self._known)

    def lookup(self, placeholder: Placeholder) -> float | None:
        if placeholder.is_instant:
            return placeholder.value()
        known = self._known.get(_key(placeholder))
        if isinstance(known, EpituiError):
            raise known.with_traceback(None)
        if known is None:
            self._missing.append(placeholder)
        return known

    def fetch(self) -> None:
        """Call on every draw. A new request is made only if the text has come to need more."""
        if not {*map(_key, self._missing)} <= {*map(_key, self._asked)}:
            self._asked = tuple(self._missing)
        self._missing = []
        if self._asked:
            self.job.get(self._asked)

    def _compute(self, placeholders: tuple[Placeholder, ...]) -> None:
        for index, placeholder in enumerate(placeholders):
            share = 1 / len(placeholders)
            try:
                if _key(placeholder) not in self._known:
                    with stage(index * share, (index + 1) * share):
                        self._known[_key(placeholder)] = placeholder.value()
            except EpituiError as error:
                self._known[_key(placeholder)] = error
