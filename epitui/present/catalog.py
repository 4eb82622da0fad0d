"""The message files: messages/AREA.toml holds every "AREA.name" in both languages."""

import tomllib
from functools import cache
from pathlib import Path

from epitui.model.text import Lang

FOLDER = Path(__file__).parent / "messages"


@cache
def area(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def template(key: str, lang: Lang) -> str:
    area_name, _, name = key.partition(".")
    return area(area_name)[name][lang]
