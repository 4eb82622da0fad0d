"""Whose folder is in use, and whether the program may look outside it."""

import hashlib
import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from epitui.errors import InputError

PACKAGE = Path(__file__).resolve().parent.parent
BUILTIN_MODELS = PACKAGE / "model" / "builtin"
# The wheel carries the lessons inside the package; a checkout has them beside it.
BUILTIN_LESSONS = (PACKAGE if (PACKAGE / "lessons").is_dir() else PACKAGE.parent) / "lessons"


def data_home() -> Path:
    if chosen := os.environ.get("EPITUI_HOME"):
        return Path(chosen).expanduser().absolute()
    from platformdirs import user_data_path

    return user_data_path("epitui", appauthor=False)


def file_stem(name: str) -> str:
    """Any text as a short, harmless part of a file name."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower()).strip("-")[:40] or "x"


@dataclass(frozen=True)
class Workspace:
    """One learner's files. With `confined`, nothing outside their folder is read or written.

    Confined and without a learner, it has no folder of its own to touch.
    """

    learner: str | None = None
    confined: bool = False

    @property
    def awaits_name(self) -> bool:
        return self.confined and self.learner is None

    @property
    def folder(self) -> Path:
        learners = data_home() / "learners"
        if self.learner is None:
            return learners / "default"
        # Case and spacing vary from day to day; the digest keeps all other names apart.
        identity = " ".join(unicodedata.normalize("NFKC", self.learner).casefold().split())
        digest = hashlib.sha256(identity.encode("utf-8", "surrogatepass")).hexdigest()[:12]
        return learners / f"{file_stem(identity)}-{digest}"

    @property
    def models(self) -> Path:
        return self.folder / "models"

    def locate(self, typed: str) -> Path:
        """The path that a user means by `typed`."""
        if self.confined:
            return self.folder / typed
        return Path(os.path.expanduser(typed))  # noqa: PTH111 - Path.expanduser raises on ~nobody

    def admit(self, path: Path, *, writing: bool = False) -> None:
        """Refuse a path that this workspace may not touch."""
        if "\0" in str(path):
            raise InputError("files.bad_name", path=str(path))
        if not self.confined:
            return
        own = [] if self.awaits_name else [self.folder]
        roots = own if writing else [*own, BUILTIN_MODELS, BUILTIN_LESSONS]
        real = Path(os.path.realpath(path))
        if not any(real.is_relative_to(os.path.realpath(root)) for root in roots):
            raise InputError("files.outside", path=path.name)


_current = Workspace()


def workspace() -> Workspace:
    return _current


def enter(chosen: Workspace) -> None:
    """Make `chosen` the workspace of this process, which serves one learner."""
    global _current
    _current = chosen
