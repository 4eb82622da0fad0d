"""The model files in the learner's own folder."""

from dataclasses import dataclass
from pathlib import Path

from epitui.errors import InputError, Message
from epitui.model.model import NO_TEXT
from epitui.model.reader import parse_model
from epitui.model.text import Text
from epitui.storage.files import list_files, read_text
from epitui.storage.workspace import workspace


@dataclass(frozen=True)
class OwnModel:
    """A file that does not load has an `error`, and its name for a title."""

    path: Path
    title: Text
    summary: Text = NO_TEXT
    error: Message | None = None


def own_models() -> list[OwnModel]:
    return [_described(path) for path in list_files(workspace().models, ".toml")]


def _described(path: Path) -> OwnModel:
    try:
        model = parse_model(read_text(path), path)
    except InputError as error:
        return OwnModel(path, Text(path.stem, path.stem), error=error.message)
    return OwnModel(path, model.title, model.summary)
