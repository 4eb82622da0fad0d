"""The built-in models' titles and citations, without reading their equations: Home waits for it."""

import re
from dataclasses import dataclass
from functools import cache

from epitui.model.draft import builtin_ids, find_model
from epitui.model.entry import Entry
from epitui.model.extras import read_citation, text_of
from epitui.model.model import Citation
from epitui.model.text import Text

# Our own files are regular enough to cut there; a test holds this to what the full reader finds.
_END_OF_HEAD = re.compile(r"^\[(?!citation\])", re.MULTILINE)


@dataclass(frozen=True)
class Listed:
    id: str
    title: Text
    topic: Text
    summary: Text
    citation: Citation | None


@cache
def builtin_models() -> tuple[Listed, ...]:
    heads: dict[str, dict[str, Entry]] = {}
    for name in builtin_ids():
        text = find_model(name).read_text(encoding="utf-8")
        head = Entry.parse(_END_OF_HEAD.split(text, maxsplit=1)[0], name).table()
        heads[name] = heads[head["extends"].string()] | head if "extends" in head else head
    return tuple(
        Listed(
            name,
            text_of(head, "title"),
            text_of(head, "topic"),
            text_of(head, "summary"),
            read_citation(head.get("citation")),
        )
        for name, head in heads.items()
    )
