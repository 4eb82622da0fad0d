"""A lesson as data: what its lesson.toml states once, and its words in each language."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from epitui.errors import Place
from epitui.learning.script import Script, StepScript
from epitui.model.entry import Entry
from epitui.model.model import Method
from epitui.model.scenario import Scenario
from epitui.model.text import Lang, Text

View = Literal["chart", "analysis", "equations", "paper", "control"]
VIEWS: tuple[View, ...] = ("chart", "analysis", "equations", "paper", "control")
Claim = Literal["result", "definition", "differs"]
CLAIMS: tuple[Claim, ...] = ("result", "definition", "differs")


@dataclass(frozen=True)
class Source:
    """A formula, query or condition as written. What it means depends on the step's model."""

    text: str
    place: Place | None = None


@dataclass(frozen=True)
class Symbol:
    """With a `value` it stands for that query; with `arguments` it is a function; else free."""

    glyph: str
    value: Source | None
    arguments: int
    place: Place


@dataclass(frozen=True)
class Setting:
    """Where a formula holds: at an equilibrium ("dfe", "endemic") and under assumptions."""

    at: str = ""
    assuming: str = ""


@dataclass(frozen=True)
class Derivation:
    lines: tuple[Source, ...]
    claim: Claim
    setting: Setting
    flat: bool
    run: Scenario | None
    place: Place


@dataclass(frozen=True)
class MatrixFormula:
    """`equals` is one of MATRICES, over the compartments `over`, or a query for each entry."""

    name: str
    rows: tuple[tuple[Source, ...], ...]
    equals: str | tuple[tuple[Source, ...], ...]
    over: tuple[str, ...]
    claim: Claim
    setting: Setting
    run: Scenario | None
    place: Place


MATRICES = ("jacobian", "characteristic", "F", "V", "V^-1", "K")


@dataclass(frozen=True)
class NumberQuestion:
    answer: Source
    within: float
    relative: bool
    mistakes: Mapping[str, Source]


@dataclass(frozen=True)
class FormulaQuestion:
    """`answer` is an equation: the learner is shown its left side and types its right."""

    answer: Source
    setting: Setting
    use: tuple[str, ...]
    mistakes: Mapping[str, Source]


@dataclass(frozen=True)
class ChoiceQuestion:
    """The right option is `answer`, or else the one whose condition holds."""

    options: tuple[str, ...]
    answer: str
    conditions: Mapping[str, Source]
    mistakes: Mapping[str, Source] = field(default_factory=dict)


@dataclass(frozen=True)
class TaskQuestion:
    change: tuple[str, ...]
    goal: Source
    solution: Mapping[str, Source]
    method: Method | None  # of the solution
    mistakes: Mapping[str, Source]


Question = NumberQuestion | FormulaQuestion | ChoiceQuestion | TaskQuestion


@dataclass(frozen=True)
class Exhibit:
    """What a step shows beside its text."""

    view: View
    curves: str = ""
    log_time: bool = False
    log_value: bool = False
    compare: tuple[tuple[Text, Scenario], ...] = ()
    after_answer: bool = False


@dataclass(frozen=True, eq=False)
class Step:
    id: str
    scenario: Scenario
    exhibit: Exhibit | None
    question: Question | None
    entry: Entry


@dataclass(frozen=True, eq=False)
class Lesson:
    """`id` is the name under which progress is kept."""

    id: str
    folder: Path
    builtin: bool
    steps: tuple[Step, ...]
    runs: Mapping[str, Scenario]
    symbols: Mapping[str, Symbol]
    formulas: Mapping[str, Derivation | MatrixFormula]
    scripts: Mapping[Lang, Script]

    def script(self, lang: Lang) -> Script:
        """A lesson that is still in one language is shown in that one."""
        return self.scripts.get(lang) or next(iter(self.scripts.values()))

    def words(self, step: Step, lang: Lang) -> StepScript:
        for script in (self.script(lang), *self.scripts.values()):
            if step.id in script.steps:
                return script.steps[step.id]
        return StepScript(step.id, step.entry.place)

    @property
    def title(self) -> Text:
        return Text(**{lang: script.title for lang, script in self.scripts.items()})
