"""The question of a step in a lesson.toml."""

from collections.abc import Mapping

from epitui.learning.lesson import (
    ChoiceQuestion,
    FormulaQuestion,
    NumberQuestion,
    Question,
    Source,
    TaskQuestion,
)
from epitui.learning.read_formulas import SETTING, read_setting, source
from epitui.model.entry import Entry
from epitui.model.model import METHODS
from epitui.model.scenario import RUN_SETTINGS, Scenario

# The keys of each kind: those that it needs, and those that it may have.
_KEYS = {
    "number": (("answer", "within"), ("mistakes",)),
    "formula": (("answer",), (*SETTING, "use", "mistakes")),
    "choice": (("options",), ("answer",)),
    "task": (("change", "goal", "solution"), ("mistakes",)),
}
MAX_OPTIONS = 9

Fields = Mapping[str, Entry]


def read_question(entry: Entry, scenario: Scenario) -> Question:
    kind = entry.table(required=("kind",))["kind"].choice(_KEYS)
    required, optional = _KEYS[kind]
    fields = entry.table(("kind", *required, *optional), required)
    mistakes = _sources(fields["mistakes"]) if "mistakes" in fields else {}
    if kind == "number":
        within = fields["within"]
        if within.number() <= 0:
            raise within.error("lesson.bad_tolerance")
        relative = str(within.value).strip().endswith("%")
        return NumberQuestion(source(fields["answer"]), within.number(), relative, mistakes)
    if kind == "formula":
        use = tuple(item.string() for item in fields["use"].items()) if "use" in fields else ()
        return FormulaQuestion(source(fields["answer"]), read_setting(fields), use, mistakes)
    return _choice(entry, fields) if kind == "choice" else _task(fields, scenario, mistakes)


def _sources(table: Entry) -> dict[str, Source]:
    return {name: source(entry) for name, entry in table.table().items()}


def _choice(entry: Entry, fields: Fields) -> ChoiceQuestion:
    listed = fields["options"]
    conditions = _sources(listed) if isinstance(listed.value, dict) else {}
    options = tuple(conditions or (item.string() for item in listed.items()))
    if not 2 <= len(set(options)) == len(options) <= MAX_OPTIONS:
        raise listed.error("lesson.option_count", limit=MAX_OPTIONS)
    if not conditions and "answer" not in fields:
        raise entry.error("entry.missing_key", key="answer")
    answer = fields["answer"].choice(options) if "answer" in fields else ""
    return ChoiceQuestion(options, answer, conditions)


def _task(fields: Fields, scenario: Scenario, mistakes: Mapping[str, Source]) -> TaskQuestion:
    settable = [*scenario.model.quantities, *RUN_SETTINGS, "method"]
    change = tuple(item.choice(settable) for item in fields["change"].items())
    solution = fields["solution"].table(change)
    method = solution.pop("method").choice(METHODS) if "method" in solution else None
    values = {name: source(entry) for name, entry in solution.items()}
    return TaskQuestion(change, source(fields["goal"]), values, method, mistakes)
