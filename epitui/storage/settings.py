"""A learner's remembered choices: language, character set, theme."""

import json
from pathlib import Path

from epitui.errors import InputError
from epitui.storage.files import exists, read_text, set_aside, write_file
from epitui.storage.workspace import workspace

FORMAT = 1


def _path() -> Path:
    return workspace().folder / "settings.json"


def _stored() -> dict[str, object] | None:
    """The file's contents, or None if it is missing or damaged."""
    try:
        stored = json.loads(read_text(_path()))
    except (InputError, ValueError, RecursionError):
        return None
    return stored if isinstance(stored, dict) else None


def setting(name: str, allowed: tuple[str, ...]) -> str | None:
    value = (_stored() or {}).get(name)
    return value if isinstance(value, str) and value in allowed else None


def remember(name: str, value: str) -> None:
    """Save one choice and keep the rest, including any that a later release wrote."""
    stored = _stored()
    if stored is None and exists(_path()):
        set_aside(_path())
    content = {"format": FORMAT, **(stored or {}), name: value}
    write_file(_path(), json.dumps(content, indent=2) + "\n", overwrite=True)
