"""The first pass over a model file: follow `extends` and merge the entries, judging none yet."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from epitui.errors import InputError, suggestion
from epitui.model.entry import Entry
from epitui.storage.files import SIZE_LIMIT, exists, list_files, read_text
from epitui.storage.workspace import BUILTIN_MODELS, workspace

FORMAT = 1
MAX_ANCESTORS = 16
MAX_FAMILY_SIZE = 2 * SIZE_LIMIT

# The sections that declare names, each with the keys of its entries; the first may stand alone.
DECLARING = {
    "compartments": ("value", "min", "max", "label", "unit", "symbol", "note"),
    "parameters": ("value", "min", "max", "label", "unit", "symbol", "note"),
    "controls": ("max", "min", "label", "unit", "symbol", "note"),
    "definitions": ("value", "label", "symbol"),
}
SECTIONS = (
    *("equations", "new_infections", "disease_free", "objective"),
    *("presets", "groups", "assumptions"),
)
HEAD = ("title", "topic", "summary", "citation", "time_unit", "unit", "t_end", "infected")
TOP_LEVEL = ("format", "extends", *HEAD, *DECLARING, *SECTIONS, "claims")


@dataclass
class Declaration:
    section: str
    entry: Entry
    fields: dict[str, Entry]


@dataclass
class Draft:
    root: Entry
    files: list[Path] = field(default_factory=list)
    head: dict[str, Entry] = field(default_factory=dict)
    declared: dict[str, Declaration] = field(default_factory=dict)
    sections: dict[str, dict[str, Entry]] = field(
        default_factory=lambda: {name: {} for name in SECTIONS}
    )

    def inherited(self, entry: Entry) -> bool:
        return entry.source is not self.root.source


def builtin_ids() -> list[str]:
    """In teaching order, which the numbers in the files' names give."""
    return list(_builtin_files())


def _builtin_files() -> dict[str, Path]:
    return {path.stem.split("-", 1)[1]: path for path in sorted(BUILTIN_MODELS.glob("*.toml"))}


def model_id(path: Path) -> str:
    return path.stem.split("-", 1)[1] if path.parent == BUILTIN_MODELS else path.stem


def find_model(reference: str, beside: Path | None = None) -> Path:
    """The file of a built-in id, a path, or the name of one of the learner's own models."""
    builtin = _builtin_files()
    if reference in builtin:
        return builtin[reference]
    path = beside / reference if beside else workspace().locate(reference)
    own = workspace().models / f"{Path(reference).name}.toml"
    candidates = (path, Path(f"{path}.toml"), *([own] if own.stem == reference else []))
    if found := [candidate for candidate in candidates if reference and exists(candidate)]:
        return min(found, key=os.path.isdir)  # a folder may share a model's name
    known = [*builtin, *(file.stem for file in list_files(workspace().models, ".toml"))]
    raise InputError("model.not_found", name=reference, hint=suggestion(reference, known))


def read_draft(text: str, path: Path, descendants: tuple[str, ...] = (), size: int = 0) -> Draft:
    """`descendants` are the files that extend this one, and `size` is their length in all."""
    size += len(text)
    if size > MAX_FAMILY_SIZE:
        raise InputError("model.extends_too_large", limit=MAX_FAMILY_SIZE // 1024)
    root = Entry.parse(text, str(path))
    root.require_format(FORMAT)
    top = root.table(TOP_LEVEL)
    draft = _parent(top["extends"], path, descendants, size) if "extends" in top else Draft(root)
    draft.root = root
    draft.files.insert(0, path)
    draft.head.pop("summary", None)  # it describes the parent
    draft.head |= {key: top[key] for key in HEAD if key in top}
    for section in (*DECLARING, *SECTIONS):
        for name, entry in top[section].table().items() if section in top else ():
            if section != "presets" and _is_misplaced(name, entry):
                raise entry.error("model.below_section", key=name, section=section)
            if section in DECLARING:
                _declare(draft, section, name, entry)
            else:
                draft.sections[section][name] = entry
    return draft


def _is_misplaced(name: str, entry: Entry) -> bool:
    """A key of the head that slipped under a section. A compartment may be called infected."""
    if name == "infected":
        return isinstance(entry.value, list)
    return name in ("format", "extends", "t_end")


def _parent(extends: Entry, path: Path, descendants: tuple[str, ...], size: int) -> Draft:
    lineage = (*descendants, os.path.realpath(path))
    with extends.blamed():
        parent = find_model(extends.string().strip(), beside=path.parent)
        if os.path.realpath(parent) in lineage:
            raise InputError("model.extends_itself", name=extends.string())
        if len(lineage) > MAX_ANCESTORS:
            raise InputError("model.extends_too_deep", limit=MAX_ANCESTORS)
        return read_draft(read_text(parent), parent, lineage, size)


def _declare(draft: Draft, section: str, name: str, entry: Entry) -> None:
    keys = DECLARING[section]
    if isinstance(entry.value, dict):
        fields = entry.table(keys)
    elif section == "controls":
        raise entry.error("model.control_bounds", name=name)
    else:
        fields = {keys[0]: entry}
    earlier = draft.declared.get(name)
    if earlier and not draft.inherited(earlier.entry):
        raise entry.error("model.declared_twice", name=name, section=earlier.section)
    if earlier:
        # A name that moves to another section keeps what describes it, and loses its value.
        kept = keys if earlier.section == section else ("label", "symbol", "unit")
        fields = {k: v for k, v in earlier.fields.items() if k in kept and k in keys} | fields
    draft.declared[name] = Declaration(section, entry, fields)
