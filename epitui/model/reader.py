"""The second pass over a model file: check the merged entries and build the Model."""

import math
import re
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from epitui.errors import InputError, suggestion
from epitui.model import expression as ex
from epitui.model.draft import Declaration, Draft, find_model, model_id, read_draft
from epitui.model.entry import Entry
from epitui.model.expression import Expr
from epitui.model.extras import read_assumptions, read_citation, read_groups, read_presets, text_of
from epitui.model.model import Definition, Model, Objective, Quantity
from epitui.model.names import NAME, Vocabulary
from epitui.model.saved_presets import with_saved_presets
from epitui.model.scenario import RUN_SETTINGS
from epitui.model.text import Text
from epitui.storage.files import read_text

LIMITS = {"compartments": 50, "parameters": 300, "controls": 8}


def load_model(reference: str | Path) -> Model:
    """Read a built-in model by its id, or a model file by its path, with its saved presets."""
    path = reference if isinstance(reference, Path) else find_model(reference)
    return with_saved_presets(parse_model(read_text(path), path))


def parse_model(text: str, path: Path) -> Model:
    """Read `text` as if it were the file at `path`."""
    draft = read_draft(text, path)
    _check_names(draft)
    vocabulary = Vocabulary(draft.declared)
    compartments = _quantities(draft, "compartments", vocabulary)
    parameters = _quantities(draft, "parameters", vocabulary)
    controls = _quantities(draft, "controls", vocabulary)
    infected = _infected(draft, vocabulary, compartments)
    head = draft.head
    return Model(
        id=model_id(path),
        path=path,
        files=tuple(draft.files),
        title=text_of(head, "title") or Text(model_id(path)),
        topic=text_of(head, "topic"),
        summary=text_of(head, "summary"),
        citation=read_citation(head.get("citation")),
        time_unit=text_of(head, "time_unit"),
        unit=text_of(head, "unit"),
        t_end=_horizon(head.get("t_end")),
        compartments=compartments,
        parameters=parameters,
        controls=controls,
        definitions=_definitions(draft, vocabulary),
        symbols=_symbols(draft),
        equations=_equations(draft, vocabulary, compartments),
        infected=infected,
        new_infections=_per_compartment(draft, "new_infections", vocabulary, infected),
        disease_free=_per_compartment(draft, "disease_free", vocabulary, compartments),
        objective=_objective(draft, vocabulary),
        presets=read_presets(draft, vocabulary, parameters | compartments | controls),
        groups=read_groups(draft, vocabulary),
        assumptions=read_assumptions(draft, vocabulary),
        claims=draft.root.table().get("claims"),
        entries={("", key): entry for key, entry in head.items()}
        | {(d.section, name): d.entry for name, d in draft.declared.items()}
        | {(s, name): e for s, entries in draft.sections.items() for name, e in entries.items()},
    )


def _declared_in(draft: Draft, section: str) -> dict[str, Declaration]:
    return {name: found for name, found in draft.declared.items() if found.section == section}


def _check_names(draft: Draft) -> None:
    for name, declaration in draft.declared.items():
        if not NAME.fullmatch(name) or len(name) > 60:
            raise declaration.entry.error("model.bad_name", name=name[:80])
    for section, limit in LIMITS.items():
        declared = list(_declared_in(draft, section).values())
        if len(declared) > limit:
            raise declared[limit].entry.error("model.too_many", section=section, limit=limit)
    if not _declared_in(draft, "compartments"):
        raise draft.root.error("model.no_compartments")


def _horizon(entry: Entry | None) -> float:
    if entry is None:
        return RUN_SETTINGS["t_end"].value
    with entry.blamed():
        return RUN_SETTINGS["t_end"].checked(entry.number())


def _quantities(draft: Draft, section: str, vocabulary: Vocabulary) -> dict[str, Quantity]:
    declared = _declared_in(draft, section)
    return {name: _quantity(name, found, vocabulary) for name, found in declared.items()}


def _quantity(name: str, declaration: Declaration, vocabulary: Vocabulary) -> Quantity:
    fields, section = declaration.fields, declaration.section
    low = -math.inf if section == "parameters" else 0.0
    high = 1.0 if section == "controls" else math.inf
    unbounded = () if section == "controls" else (-math.inf, math.inf)
    low, high = (
        _bound(fields.get("min"), low, unbounded),
        _bound(fields.get("max"), high, unbounded),
    )
    if low > high:
        raise declaration.entry.error("model.empty_range", name=name, low=low, high=high)
    if section != "controls" and "value" not in fields:
        raise declaration.entry.error("entry.missing_key", key="value")
    value = low if section == "controls" else _value(fields["value"], vocabulary)
    texts = (text_of(fields, key) for key in ("label", "unit", "note"))
    quantity = Quantity(name, value, low, high, next(texts), next(texts), next(texts))
    with declaration.entry.blamed():
        quantity.checked(value)
    return quantity


def _bound(entry: Entry | None, default: float, unbounded: Collection[float]) -> float:
    if entry is None:
        return default
    return (
        entry.value
        if isinstance(entry.value, float) and entry.value in unbounded
        else entry.number()
    )


def _value(entry: Entry, vocabulary: Vocabulary) -> float:
    try:
        return entry.number()
    except InputError as error:
        words = NAME.findall(str(entry.value)) if error.message.key == "number.unreadable" else []
        if used := next(filter(vocabulary.find, words), None):
            raise entry.error(f"model.computed_{entry.path[0]}", name=used) from None
        raise


def _symbols(draft: Draft) -> dict[str, str]:
    symbols = {}
    for name, declaration in draft.declared.items():
        if entry := declaration.fields.get("symbol"):
            if not re.fullmatch(r"\S{1,16}", entry.string()):
                raise entry.error("model.bad_symbol", name=name)
            symbols[name] = entry.string()
    return symbols


def _definitions(draft: Draft, vocabulary: Vocabulary) -> dict[str, Definition]:
    declared = _declared_in(draft, "definitions")
    definitions = {}
    for name, declaration in declared.items():
        if "value" not in declaration.fields:
            raise declaration.entry.error("entry.missing_key", key="value")
        expr = declaration.fields["value"].expression(vocabulary)
        definitions[name] = Definition(expr, text_of(declaration.fields, "label"))
    uses = {
        name: [used for used in ex.names_in(definition.expr) if used in declared]
        for name, definition in definitions.items()
    }
    try:
        return {name: definitions[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        cycle = error.args[1][::-1]
        shown = cycle if len(cycle) <= 12 else [*cycle[:10], "…", cycle[-1]]
        raise declared[cycle[0]].entry.error("model.cycle", cycle=" → ".join(shown)) from None


def _per_compartment(
    draft: Draft, section: str, vocabulary: Vocabulary, allowed: Collection[str]
) -> dict[str, Expr]:
    found: dict[str, Entry] = {}
    for spelling, entry in draft.sections[section].items():
        name = vocabulary.find(spelling)
        if name is not None and name in allowed:
            if name in found and found[name].source is entry.source:
                raise entry.error("toml.repeated")
            found[name] = entry
        elif not (name and draft.inherited(entry)):  # an inherited entry may have lost its subject
            key = "model.not_infected" if section == "new_infections" else "model.not_compartment"
            raise entry.error(key, name=spelling, hint=suggestion(spelling, allowed))
    return {name: found[name].expression(vocabulary) for name in allowed if name in found}


def _equations(
    draft: Draft, vocabulary: Vocabulary, compartments: Mapping[str, Quantity]
) -> dict[str, Expr]:
    equations = _per_compartment(draft, "equations", vocabulary, compartments)
    for name in compartments:
        if name not in equations:
            raise draft.declared[name].entry.error("model.no_equation", name=name)
    return equations


def _infected(
    draft: Draft, vocabulary: Vocabulary, compartments: Collection[str]
) -> tuple[str, ...]:
    names = []
    for item in draft.head["infected"].items() if "infected" in draft.head else ():
        spelling = item.string().strip()
        name = vocabulary.find(spelling)
        if name is None or name not in compartments:
            hint = suggestion(spelling, compartments)
            raise item.error("model.not_compartment", name=spelling, hint=hint)
        names.append(name)
    return tuple(dict.fromkeys(names))


def _objective(draft: Draft, vocabulary: Vocabulary) -> Objective | None:
    entries = draft.sections["objective"]
    if not entries:
        return None
    keys = ("running", "terminal", "cases")
    for key, entry in entries.items():
        if key not in keys:
            raise entry.error("entry.unknown_key", key=key, hint=suggestion(key, keys))
    if "running" not in entries:
        raise next(iter(entries.values())).error("entry.missing_key", key="running")
    return Objective(**{key: entry.expression(vocabulary) for key, entry in entries.items()})
