"""A model file being edited: where it will be saved, and the draft that outlives the editor."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from epitui.errors import InputError
from epitui.model.saved_presets import storage_name
from epitui.storage.files import SIZE_LIMIT, exists, read_text, remove_file, set_aside, write_file
from epitui.storage.workspace import workspace

FORMAT = 1


@dataclass
class Editing:
    """`origin` is the file that the text came from; `path` is None until a copy is first saved."""

    origin: Path | None
    path: Path | None
    saved: str  # the text as the learner last saw it saved, or as it began

    @property
    def _draft(self) -> Path:
        name = storage_name(self.origin) if self.origin else "starter.new"
        return workspace().folder / "drafts" / f"{name}.json"

    def resume(self) -> str | None:
        """The text that an earlier editor left unsaved, if any."""
        if not exists(self._draft):
            return None
        with suppress(InputError, ValueError, RecursionError):
            match json.loads(read_text(self._draft, limit=16 * SIZE_LIMIT)):
                case {"format": 1, "text": str(text), "saved": str(saved)}:
                    if text == self.saved:
                        return None
                    self.saved = saved  # so that a change on disk since then is noticed
                    return text
        set_aside(self._draft)
        return None

    def keep(self, text: str) -> None:
        if text == self.saved:
            self.discard()
        else:
            content = {"format": FORMAT, "text": text, "saved": self.saved}
            write_file(self._draft, json.dumps(content) + "\n", overwrite=True)

    def discard(self) -> None:
        remove_file(self._draft)

    def would_overwrite(self, path: Path) -> bool:
        """Whether saving at `path` would destroy text that this editor has not shown."""
        try:
            return exists(path) and (path != self.path or read_text(path) != self.saved)
        except InputError:
            return True

    def save(self, text: str, path: Path) -> None:
        if len(text.encode("utf-8", "replace")) > SIZE_LIMIT:  # it could not be opened again
            raise InputError("files.too_large", path=path.name, limit=SIZE_LIMIT // 1024)
        write_file(path, text, overwrite=True)
        with suppress(InputError):  # the work is safe; a stale draft is only offered again
            self.discard()
        self.origin, self.path, self.saved = path, path, text
