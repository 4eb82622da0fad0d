"""Presets that a learner saves, kept in their own folder and never in the model's file.

Each is a file of its own, so two terminals cannot undo each other and damage costs at most one.
"""

import hashlib
import json
import os
import unicodedata
from dataclasses import replace
from pathlib import Path

from epitui.errors import InputError, Message, Place
from epitui.model.draft import model_id
from epitui.model.model import Model, Preset
from epitui.model.scenario import RUN_SETTINGS, Scenario
from epitui.model.text import Text
from epitui.storage.files import exists, list_files, read_text, set_aside, write_file
from epitui.storage.workspace import BUILTIN_MODELS, file_stem, workspace

FORMAT = 1
MAX_NAME = 60


def preset_name(typed: str) -> str:
    return " ".join(unicodedata.normalize("NFC", typed).split())


def save_preset(scenario: Scenario, name: str, *, overwrite: bool = False) -> Scenario:
    """Store the scenario, and return it as that preset of a model that now has it.

    Without `overwrite`, a name in use raises InputError with the key "presets.exists".
    """
    model = scenario.model
    name = preset_name(name)
    if not 0 < len(name) <= MAX_NAME:
        raise InputError("presets.bad_name", limit=MAX_NAME)
    if name in model.presets and not model.presets[name].saved:
        raise InputError("presets.in_model", name=name)
    path = _folder(model) / f"{_file_name(name)}.json"
    if exists(path):
        try:
            _stored(path)
        except InputError:
            set_aside(path)
        else:
            if not overwrite:
                raise InputError("presets.exists", name=name)
    values = {
        key: value
        for key, value in scenario.values.items()
        if value != model.quantities[key].value or key in scenario.held
    }
    run = {key: getattr(scenario, key) for key in RUN_SETTINGS}
    content = {"format": FORMAT, "name": name, "values": values, "run": run}
    content["method"] = scenario.method
    write_file(path, json.dumps(content, indent=2) + "\n", overwrite=True)
    return Scenario.of(with_saved_presets(model), name)


def with_saved_presets(model: Model) -> Model:
    """The model with the presets of its file, then the saved ones that still fit it."""
    own = {name: preset for name, preset in model.presets.items() if not preset.saved}
    presets = own | _read_all(model)[0]
    return model if presets == model.presets else replace(model, presets=presets)


def unusable_presets(model: Model) -> list[Message]:
    """Why each saved preset that is not on offer is not. Its file is left as it is."""
    return _read_all(model)[1]


def _file_name(text: str, readable: str | None = None) -> str:
    digest = hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:12]
    return f"{file_stem(readable or text)}-{digest}"


def storage_name(model_file: Path) -> str:
    """What a model is called among the learner's presets and drafts."""
    if model_file.parent == BUILTIN_MODELS:
        return model_id(model_file)
    path, home = Path(os.path.realpath(model_file)), os.path.realpath(workspace().folder)
    # Relative where it can be, so that the learner's folder may be moved as a whole.
    identity = path.relative_to(home) if path.is_relative_to(home) else path
    return _file_name(identity.as_posix(), path.stem)


def _folder(model: Model) -> Path:
    return workspace().folder / "presets" / storage_name(model.path)


def _read_all(model: Model) -> tuple[dict[str, Preset], list[Message]]:
    presets, problems = {}, []
    for path in list_files(_folder(model), ".json"):
        try:
            name, preset = _stored(path)
            presets[name] = _fitted(name, preset, model)
        except InputError as error:
            problems.append(Message("presets.unusable", reason=error.message).at(Place(str(path))))
    return dict(sorted(presets.items())), problems


def _stored(path: Path) -> tuple[str, Preset]:
    try:
        content = json.loads(read_text(path))
        if content["format"] > FORMAT:
            raise InputError("entry.later_format", found=content["format"], format=FORMAT)
        name = content["name"].strip()
        values = {key: float(value) for key, value in content["values"].items()}
        run = {key: float(content["run"][key]) for key in RUN_SETTINGS}
        return name, Preset(Text(name, name), values, run, content["method"].strip(), saved=True)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise InputError("presets.damaged") from None


def _fitted(name: str, preset: Preset, model: Model) -> Preset:
    if name in model.presets and not model.presets[name].saved:
        raise InputError("presets.in_model", name=name)
    scenario = Scenario.of(replace(model, presets={name: preset}), name)
    return replace(preset, values={scenario.quantity(k).name: v for k, v in preset.values.items()})
