"""Reading a lesson's folder. Whether what it says is true is for `check` to find out."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from epitui.errors import InputError, suggestion
from epitui.learning.lesson import VIEWS, Exhibit, Lesson, Step
from epitui.learning.library import FORMAT, LESSON_FILE
from epitui.learning.read_formulas import read_formula, read_symbols
from epitui.learning.read_questions import read_question
from epitui.learning.script import read_script
from epitui.model.draft import find_model
from epitui.model.entry import Entry
from epitui.model.model import METHODS, Model
from epitui.model.reader import load_model
from epitui.model.scenario import RUN_SETTINGS, Scenario
from epitui.model.text import LANGUAGES, Text
from epitui.storage.files import exists, read_text
from epitui.storage.workspace import BUILTIN_LESSONS

_TOP_LEVEL = ("format", "id", "order", "model", "runs", "symbols", "formulas", "steps")
_RUN = ("run", "model", "preset", "set", "method", *RUN_SETTINGS)
_EXHIBIT = ("show", "curves", "log_time", "log_value", "compare", "after_answer")
_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")
MAX_STEPS = 200

Fields = Mapping[str, Entry]


class _Runs:
    """The lesson's named runs, and the models that they load, each read once."""

    def __init__(self, folder: Path, top: Fields) -> None:
        self._folder = folder
        self._models: dict[str, Model] = {}
        self.default = Scenario.of(self._model(top["model"]))
        self.named: dict[str, Scenario] = {}
        self.labels: dict[str, Text] = {}
        for name, entry in top["runs"].table().items() if "runs" in top else ():
            fields = entry.table((*_RUN, "label"))
            self.named[name] = self.scenario(fields)
            self.labels[name] = fields["label"].text() if "label" in fields else Text()

    def _model(self, entry: Entry) -> Model:
        reference = entry.string().strip()
        if reference not in self._models:
            with entry.blamed():
                self._models[reference] = load_model(find_model(reference, beside=self._folder))
        return self._models[reference]

    def scenario(self, fields: Fields) -> Scenario:
        scenario = self.named[fields["run"].choice(self.named)] if "run" in fields else self.default
        for key in ("model", "preset"):
            if key in fields and "run" in fields:
                raise fields[key].error("lesson.run_conflict", key=key)
        if "model" in fields:
            scenario = Scenario.of(self._model(fields["model"]))
        if "preset" in fields:
            scenario = Scenario.of(scenario.model, fields["preset"].choice(scenario.model.presets))
        for name, entry in fields["set"].table().items() if "set" in fields else ():
            with entry.blamed():
                scenario = scenario.with_values({name: entry.number()})
        for key in RUN_SETTINGS.keys() & fields.keys():
            with fields[key].blamed():
                scenario = scenario.with_setting(key, fields[key].number())
        if "method" in fields:
            scenario = replace(scenario, method=fields["method"].choice(METHODS))
        return scenario


def read_lesson(folder: Path) -> Lesson:
    """Raises InputError, with the file and the line, at the first thing that cannot be read."""
    path = folder / LESSON_FILE
    root = Entry.parse(read_text(path), str(path))
    root.require_format(FORMAT)
    top = root.table(_TOP_LEVEL, required=("model", "steps"))
    runs = _Runs(folder, top)
    formulas = top["formulas"].table() if "formulas" in top else {}
    files = {lang: folder / f"{lang}.md" for lang in LANGUAGES}
    scripts = {lang: read_script(file) for lang, file in files.items() if exists(file)}
    if not scripts:
        raise InputError("lesson.no_language", path=str(files["id"]))
    if "order" in top:
        top["order"].integer()
    real = Path(os.path.realpath(folder))
    builtin = real.parent == BUILTIN_LESSONS.resolve()
    name = _identifier(top["id"]) if "id" in top and not builtin else real.name
    return Lesson(
        # An adapted copy of one of our lessons must not share its progress.
        id=f"own-{name}" if not builtin and (BUILTIN_LESSONS / name).is_dir() else name,
        folder=folder,
        builtin=builtin,
        steps=_steps(top["steps"], runs),
        runs=runs.named,
        symbols=read_symbols(top.get("symbols"), runs.default.model),
        formulas={key: read_formula(entry, runs.named) for key, entry in formulas.items()},
        scripts=scripts,
    )


def _identifier(entry: Entry) -> str:
    if not _ID.fullmatch(entry.string()):
        raise entry.error("lesson.bad_id", text=entry.string()[:60])
    return entry.string()


def _steps(listed: Entry, runs: _Runs) -> tuple[Step, ...]:
    if not 1 <= len(listed.items()) <= MAX_STEPS:
        raise listed.error("lesson.step_count", limit=MAX_STEPS)
    steps: dict[str, Step] = {}
    for entry in listed.items():
        fields = entry.table(("id", *_RUN, *_EXHIBIT, "question"), required=("id",))
        name = _identifier(fields["id"])
        if name in steps:
            raise fields["id"].error("lesson.repeated", name=name)
        scenario = runs.scenario(fields)
        question = read_question(fields["question"], scenario) if "question" in fields else None
        steps[name] = Step(name, scenario, _exhibit(fields, scenario.model, runs), question, entry)
    return tuple(steps.values())


def _exhibit(fields: Fields, model: Model, runs: _Runs) -> Exhibit | None:
    if "show" not in fields:
        for key in _EXHIBIT:
            if key in fields:
                raise fields[key].error("entry.missing_key", key="show")
        return None
    if "after_answer" in fields and "question" not in fields:
        raise fields["after_answer"].error("entry.missing_key", key="question")
    curves = fields["curves"].string() if "curves" in fields else ""
    known = [*model.groups, *model.states, *model.definitions]
    if curves and curves not in known:
        hint = suggestion(curves, known)
        raise fields["curves"].error("expression.unknown_name", name=curves, hint=hint)
    others = fields["compare"].items() if "compare" in fields else []
    names = [entry.choice(runs.named) for entry in others]
    log_time, log_value, after_answer = (
        key in fields and fields[key].flag() for key in ("log_time", "log_value", "after_answer")
    )
    compare = tuple((runs.labels[name], runs.named[name]) for name in names)
    return Exhibit(fields["show"].choice(VIEWS), curves, log_time, log_value, compare, after_answer)
