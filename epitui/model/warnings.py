"""What is allowed in a model file, but is probably a slip."""

import math
import re
from collections.abc import Iterator

from epitui.errors import Message
from epitui.model import expression as ex
from epitui.model.entry import Entry
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.numbers import AMBIGUOUS
from epitui.model.positivity import negative_witnesses
from epitui.model.saved_presets import unusable_presets
from epitui.model.scenario import Scenario
from epitui.model.toml_source import DoubtfulFloat

_MOST_OF_A_KIND = 20
_NUMBER = re.compile(r"(?<![\w.])[0-9][0-9.]*+(?![eE][+-]?[0-9])")


def model_warnings(model: Model) -> list[Message]:
    """Each with its place, the gravest kinds first."""
    checks = (doubtful_numbers, _undefined, _negative, _unused, _controls, _infection, _assumed)
    found = [
        warning
        for check in checks
        for _, warning in zip(range(_MOST_OF_A_KIND), check(model), strict=False)
    ]
    return found + unusable_presets(model)


def doubtful_numbers(model: Model) -> Iterator[Message]:
    """Each 10.000 that was read as ten. Cheap enough to ask before any run."""
    for (section, _), entry in model.entries.items():
        is_formula = section not in ("", "compartments", "parameters", "controls", "presets")
        for leaf in _leaves(entry):
            texts = []
            if isinstance(leaf.value, DoubtfulFloat):
                texts = [f"{leaf.value:.3f}"]
            elif is_formula and isinstance(leaf.value, str) and not _is_wording(leaf):
                texts = _NUMBER.findall(leaf.value)
            for text in texts:
                if AMBIGUOUS.fullmatch(text.lstrip("-")):
                    small, large = text[:-4], text.replace(".", "")
                    warning = Message("warning.ambiguous", text=text, small=small, large=large)
                    yield warning.at(leaf.place)


def _leaves(entry: Entry) -> list[Entry]:
    return list(entry.table().values()) if isinstance(entry.value, dict) else [entry]


def _is_wording(leaf: Entry) -> bool:
    return len(leaf.path) > 2 and leaf.key in ("label", "note", "symbol")


def _undefined(model: Model) -> Iterator[Message]:
    values = ex.evaluate_all(model.rates, Scenario.of(model).values)
    for name, value in zip(model.states, values, strict=True):
        if not math.isfinite(value):
            yield Message("warning.undefined", name=name).at(model.place("equations", name))


def _negative(model: Model) -> Iterator[Message]:
    for witness in negative_witnesses(model):
        where = [Message("warning.state", name=n, value=v) for n, v in witness.values.items()]
        warning = Message("warning.negative", name=witness.name, where=where[:7], rate=witness.rate)
        yield warning.at(model.place("equations", witness.name))


def _reached(model: Model, roots: list[Expr]) -> set[str]:
    """The names that `roots` use, directly or through definitions."""
    used = set(ex.names_in(*roots))
    for name, definition in reversed(list(model.definitions.items())):
        if name in used:
            used.update(ex.names_in(definition.expr))
    return used


def _unused(model: Model) -> Iterator[Message]:
    roots = [*model.equations.values(), *model.disease_free.values()]
    roots += [ex.name(member) for group in model.groups.values() for member in group.members]
    roots += [side for holds in model.assumptions for side in (holds.left, holds.right)]
    if objective := model.objective:
        roots += [objective.running, objective.terminal, objective.cases or ex.ZERO]
    used = _reached(model, roots)
    for section, names in (("parameters", model.parameters), ("definitions", model.definitions)):
        for name in names:
            # A variant has no way to remove what it inherits.
            if name not in used and model.entries[section, name].source.file == str(model.path):
                yield Message("warning.unused", name=name).at(model.place(section, name))


def _controls(model: Model) -> Iterator[Message]:
    used = _reached(model, list(model.equations.values()))
    for name in model.controls:
        if name not in used:
            yield Message("warning.idle_control", name=name).at(model.place("controls", name))
    if model.controls and model.objective is None:
        first = next(iter(model.controls))
        yield Message("warning.no_objective").at(model.place("controls", first))
    if model.objective and not model.controls:
        yield Message("warning.no_controls").at(model.place("objective", "running"))


def _infection(model: Model) -> Iterator[Message]:
    seeded = any(model.compartments[name].value for name in model.infected)
    if model.infected and not seeded and not model.uses_time:
        rates = dict(zip(model.states, model.rates, strict=True))
        start = Scenario.of(model).values
        if not any(ex.evaluate_all([rates[name] for name in model.infected], start)):
            yield Message("warning.no_seed", names=model.infected).at(model.place("", "infected"))


def _assumed(model: Model) -> Iterator[Message]:
    entries = [entry for (section, _), entry in model.entries.items() if section == "assumptions"]
    notes = Scenario.of(model).assumption_notes()
    yield from (note.at(entry.place) for note, entry in zip(notes, entries, strict=True) if note)
