"""A model written out as one file, in one language, for a learner to edit."""

import json
import re
from collections.abc import Iterator, Mapping

from epitui.model.draft import DECLARING, FORMAT, SECTIONS, Draft, read_draft
from epitui.model.entry import Entry
from epitui.model.model import Model
from epitui.model.text import LANGUAGES, Lang
from epitui.storage.files import read_text

_WORDED = ("title", "summary", "time_unit", "unit", "label", "note", "source")


def copy_text(model: Model, lang: Lang, title: str, comments: Mapping[str, str]) -> str:
    """Without `extends` or claims. `comments` are by section; that of "" opens the file."""
    draft = read_draft(read_text(model.path), model.path)
    head = {k: e.value for k, e in draft.head.items() if k not in ("title", "topic", "citation")}
    blocks = [("", "", {"format": FORMAT, "title": title, **head}), *_tables(draft, model)]
    lines: list[str] = []
    for section, header, table in blocks:
        if table or section == "presets":
            is_first = not any(line.startswith(f"[{section}.") for line in lines)
            comment = comments.get(section, "") if is_first else ""
            lines += ["", *(f"# {line}" for line in comment.splitlines())]
            lines += [f"[{header}]"] if header else []
            lines += _pairs(table, lang, worded=section in ("", "citation", "presets"))
    return "\n".join(lines[1:]) + "\n"


def _tables(draft: Draft, model: Model) -> Iterator[tuple[str, str, Mapping[str, object]]]:
    for section in DECLARING:
        declared = {n: d.fields for n, d in draft.declared.items() if d.section == section}
        yield section, section, {name: _declaration(fields) for name, fields in declared.items()}
    in_force = {
        "equations": model.equations,
        "new_infections": model.new_infections,
        "disease_free": model.disease_free,
    }
    for section in SECTIONS:
        table = _values(draft.sections[section])
        if section in in_force:
            table = {model.vocabulary.find(key) or "": value for key, value in table.items()}
            table = {name: table[name] for name in in_force[section]}
        if section != "presets":
            yield section, section, table
    for name, entry in draft.sections["presets"].items():
        if name in model.presets and not model.presets[name].saved:
            yield "presets", f"presets.{_key(name)}", _values(entry.table())
    if "citation" in draft.head:
        yield "citation", "citation", _values(draft.head["citation"].table())


def _values(entries: Mapping[str, Entry]) -> dict[str, object]:
    return {key: entry.value for key, entry in entries.items()}


def _declaration(fields: Mapping[str, Entry]) -> object:
    if list(fields) == ["value"]:
        return fields["value"].value
    order = ("value", "min", "max", "label", "unit", "symbol", "note")
    return {key: fields[key].value for key in order if key in fields}


def _pairs(table: Mapping[str, object], lang: Lang, *, worded: bool) -> list[str]:
    pairs = []
    for key, value in table.items():
        if worded and key in _WORDED and isinstance(value, dict):
            value = next(filter(None, map(value.get, (lang, *LANGUAGES))), "")
        pairs.append(f"{_key(key)} = {_written(value, lang)}")
    return pairs


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _written(value: object, lang: Lang) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value, lang, worded=True))} }}"
    if isinstance(value, list):
        return f"[{', '.join(_written(item, lang) for item in value)}]"
    return _quoted(" ".join(value.split())) if isinstance(value, str) else repr(value)
