"""The parts of a model file that change no equation: citation, presets, groups, assumptions."""

import re
from collections.abc import Mapping
from typing import Literal

from epitui.errors import InputError, suggestion
from epitui.model.draft import Draft
from epitui.model.entry import Entry
from epitui.model.model import METHODS, Assumption, Citation, Group, Preset, Quantity
from epitui.model.names import Vocabulary
from epitui.model.parser import parse
from epitui.model.scenario import RUN_SETTINGS
from epitui.model.text import Text

_RELATIONS: Mapping[str, Literal["=", "<=", ">="]] = {
    "=": "=",
    "<=": "<=",
    "≤": "<=",
    ">=": ">=",
    "≥": ">=",
}
_PRESET_KEYS = (*RUN_SETTINGS, "method", "label")


def text_of(fields: Mapping[str, Entry], key: str) -> Text:
    return fields[key].text() if key in fields else Text()


def read_citation(entry: Entry | None) -> Citation | None:
    if entry is None:
        return None
    fields = entry.table(("authors", "title", "year", "source"), required=("authors", "title"))
    year = str(fields["year"].integer()) if "year" in fields else ""
    authors, title = fields["authors"].string(), fields["title"].string()
    return Citation(authors, title, year, text_of(fields, "source"))


def read_presets(
    draft: Draft, vocabulary: Vocabulary, quantities: Mapping[str, Quantity]
) -> dict[str, Preset]:
    presets = {}
    for name, entry in draft.sections["presets"].items():
        keys = entry.value if isinstance(entry.value, dict) and draft.inherited(entry) else ()
        if not all(vocabulary.find(key) in quantities or key in _PRESET_KEYS for key in keys):
            continue  # without the cost of a suggestion that nobody will see
        try:
            presets[name] = read_preset(name, entry, vocabulary, quantities)
        except InputError:
            # A parent's preset may set what this model derives, or lie outside its ranges.
            if not draft.inherited(entry):
                raise
    return presets


def read_preset(
    name: str, entry: Entry, vocabulary: Vocabulary, quantities: Mapping[str, Quantity]
) -> Preset:
    label, values, run, method = Text(name), {}, {}, None
    for key, item in entry.table().items():
        declared = vocabulary.find(key)
        with item.blamed():
            if declared is not None and declared in quantities:
                values[declared] = quantities[declared].checked(item.number())
            elif key in RUN_SETTINGS:
                run[key] = RUN_SETTINGS[key].checked(item.number())
            elif key == "method":
                method = item.choice(METHODS)
            elif key == "label":
                label = item.text()
            elif declared:
                raise InputError("model.not_settable", name=key)
            else:
                hint = suggestion(key, [*quantities, *_PRESET_KEYS])
                raise InputError("model.unknown_value", name=key, hint=hint)
    return Preset(label, values, run, method)


def read_groups(draft: Draft, vocabulary: Vocabulary) -> dict[str, Group]:
    groups = {}
    for name, entry in draft.sections["groups"].items():
        fields = entry.table(("label", "members"), required=("members",))
        members = []
        for item in fields["members"].items():
            member = vocabulary.find(item.string())
            if member is None:
                hint = suggestion(item.string(), vocabulary.names)
                raise item.error("expression.unknown_name", name=item.string(), hint=hint)
            members.append(member)
        if not members:
            raise entry.error("entry.not_list", key="members")
        groups[name] = Group(text_of(fields, "label") or Text(name), tuple(dict.fromkeys(members)))
    return groups


def read_assumptions(draft: Draft, vocabulary: Vocabulary) -> tuple[Assumption, ...]:
    assumptions = []
    for entry in draft.sections["assumptions"].values():
        fields = entry.table(("holds", "note"), required=("holds",))
        sides = re.split("(<=|>=|[=≤≥])", fields["holds"].string())
        with fields["holds"].blamed():
            if len(sides) != 3:
                raise InputError("model.bad_assumption")
            left, right = parse(sides[0], vocabulary), parse(sides[2], vocabulary)
        assumptions.append(Assumption(left, _RELATIONS[sides[1]], right, text_of(fields, "note")))
    return tuple(assumptions)
