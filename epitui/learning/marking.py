"""Reading and marking answers. An InputError about the answer is a slip, and costs no attempt."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from epitui.errors import ComputationError, EpituiError, InputError, Message, suggestion
from epitui.evidence import terms
from epitui.evidence.queries import answer, equivalent, holds
from epitui.learning.lesson import (
    ChoiceQuestion,
    FormulaQuestion,
    Lesson,
    NumberQuestion,
    Setting,
    Source,
    Step,
    TaskQuestion,
)
from epitui.learning.proofs import Prover
from epitui.learning.scope import Placeholder, Scope, located, scope_of
from epitui.learning.statements import MathLine, read_line
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.names import Vocabulary
from epitui.model.numbers import read_number
from epitui.model.parser import MAX_ANSWER_LENGTH, parse
from epitui.model.scenario import RUN_SETTINGS, Scenario


@dataclass(frozen=True)
class Verdict:
    """`mistake` names the lesson's feedback for this answer; `note` is the engine's own."""

    correct: bool
    mistake: str = ""
    note: Message | None = None


def value_of(source: Source, lesson: Lesson, step: Step) -> float:
    with located(source.place):
        return Placeholder.read(source.text, lesson, step.scenario).value()


def mark_number(typed: str, question: NumberQuestion, lesson: Lesson, step: Step) -> Verdict:
    given = read_number(typed)

    def near(target: float, slack: float = 1) -> bool:
        allowed = question.within * (abs(target) if question.relative else 1)
        return abs(given - target) <= allowed * slack * (1 + 1e-9)

    right = value_of(question.answer, lesson, step)
    if near(right):
        return Verdict(True)
    for name, source in question.mistakes.items():
        if near(value_of(source, lesson, step)):
            return Verdict(False, name)
    if near(-right):
        return Verdict(False, note=Message("lesson.wrong_sign"))
    if near(right * 100, 1 if question.relative else 100) and abs(right) < 1:
        return Verdict(False, note=Message("lesson.wrong_percent"))
    return Verdict(False, note=Message("lesson.close") if near(right, 3) else None)


@dataclass(frozen=True)
class Blank:
    """A formula question: `left` = what the learner types, in the names `allowed`."""

    line: MathLine
    left: Expr
    right: Expr
    allowed: tuple[str, ...]
    scope: Scope

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        """Without the lesson's other symbols, of which a misspelt name could seem a product."""
        scope, symbols = self.scope, self.scope.symbols
        starred = [name for name, symbol in symbols.items() if symbol.glyph.endswith("*")]
        own = [name for name in scope.model.vocabulary.names if name not in scope.free]
        names = [*self.allowed, *own, *starred, *ex.names_in(self.left), "R0"]
        glyphs = {symbol.glyph: name for name, symbol in symbols.items() if name in self.allowed}
        glyphs |= {f"l_{s}": n for s, n in terms.costates(scope.model).items() if n in names}
        return Vocabulary(names, glyphs | {g: name for name, g in scope.model.symbols.items()})

    def read(self, typed: str) -> Expr:
        if len(typed) > MAX_ANSWER_LENGTH:
            raise InputError("expression.too_long", limit=MAX_ANSWER_LENGTH)
        if "=" in typed:  # said first, or a retyped dI/dt would be an unknown name
            raise InputError("expression.equals")
        for name, symbol in self.scope.symbols.items():
            typed = self._starred(typed, name, symbol.glyph)
        expr = parse(typed, self._vocabulary, loose=True)
        for name in ex.names_in(expr):
            if name not in self.allowed:
                declared = self.scope.symbols.get(name)
                shown = declared.glyph if declared and declared.glyph else ex.name(name)
                raise InputError("lesson.name_not_allowed", name=shown)
        return expr

    def _starred(self, typed: str, name: str, glyph: str) -> str:
        """I* typed as it is printed. Where I is allowed too, I*S is a product, but I* S is I*·S."""
        if not glyph.endswith("*"):
            return typed
        only_starred = name in self.allowed and glyph[:-1] not in self.allowed
        spaced = r"\s|" if name in self.allowed else ""
        no_operand = "" if only_starred else rf"(?={spaced}\s*($|[-+/)^·]|\*(?!\s*\d)))"
        return re.sub(rf"(?<!_){re.escape(glyph)}{no_operand}", f" {name} ", typed)


@lru_cache(maxsize=32)
def blank_of(lesson: Lesson, step: Step) -> Blank:
    question, scope = step.question, scope_of(lesson, step.scenario.model)
    assert isinstance(question, FormulaQuestion)
    with located(question.answer.place):
        line = read_line(question.answer.text, scope)
        if len(line.statements) != 1 or line.statements[0].relations != ("", "="):
            raise InputError("lesson.answer_form")
        left = line.statements[0].sides[0]
        right = parse(question.answer.text.rpartition("=")[2], scope.vocabulary)
        for name in question.use:
            if name not in scope.vocabulary.names:
                hint = suggestion(name, scope.vocabulary.names)
                raise InputError("expression.unknown_name", name=name, hint=hint)
    model = step.scenario.model
    costates = list(terms.costates(model).values())
    usual = [*model.quantities, *(costates if set(costates) & set(ex.names_in(right)) else ())]
    names = dict.fromkeys([*ex.names_in(right), *question.use, *usual])
    return Blank(line, left, right, tuple(name for name in names if name != left.name), scope)


def mark_formula(typed: str, question: FormulaQuestion, lesson: Lesson, step: Step) -> Verdict:
    blank = blank_of(lesson, step)
    given, scope = blank.read(typed), blank.scope
    if given is blank.left:
        raise InputError("lesson.left_side_again")
    anywhere = Setting()

    def same(target: Expr, setting: Setting = anywhere) -> bool:
        prover = Prover(lesson, step.scenario, setting)
        try:
            return equivalent(given, target) or prover.equal(*map(scope.expanded, (given, target)))
        except ComputationError:  # as for an answer that is nowhere defined
            return False

    if same(blank.right):
        return Verdict(True)
    for name, source in question.mistakes.items():
        with located(source.place):
            if same(parse(source.text, scope.vocabulary)):
                return Verdict(False, name)
    # Where the question is set, as at an equilibrium, more forms are equal; but V is not V*.
    sought = set(ex.names_in(scope.expanded(blank.left))) & set(scope.model.states)
    circular = sought.intersection(ex.names_in(given))
    if question.setting != anywhere and not circular and same(blank.right, question.setting):
        return Verdict(True)
    if same(ex.neg(blank.right)):
        return Verdict(False, note=Message("lesson.wrong_sign"))
    upside_down = same(ex.div(ex.ONE, blank.right))
    return Verdict(False, note=Message("lesson.upside_down") if upside_down else None)


def _met(condition: Source, lesson: Lesson, step: Step, scenario: Scenario) -> bool:
    with located(condition.place):
        parsed = scope_of(lesson, step.scenario.model).condition(condition.text)
    return holds(parsed, scenario)


def right_option(question: ChoiceQuestion, lesson: Lesson, step: Step) -> str:
    if not question.conditions:
        return question.answer
    right = [
        n for n, text in question.conditions.items() if _met(text, lesson, step, step.scenario)
    ]
    if len(right) != 1 or question.answer not in ("", right[0]):
        raise step.entry.error("lesson.options_hold", names=right or "-")
    return right[0]


def changes(before: Scenario, after: Scenario) -> dict[str, float | str]:
    """The values and settings that differ, as they are in `after`."""
    changed: dict[str, float | str] = {
        name: value for name, value in after.values.items() if value != before.values.get(name)
    }
    for name in (*RUN_SETTINGS, "method"):
        if getattr(after, name) != getattr(before, name):
            changed[name] = getattr(after, name)
    return changed | {name: after.values[name] for name in after.held ^ before.held}


def task_record(step: Step, tried: Scenario) -> str:
    """A task's answer as the learner's record keeps it."""
    return "; ".join(f"{name} = {value}" for name, value in changes(step.scenario, tried).items())


def recorded_task(step: Step, record: str) -> Scenario:
    """The run of a `task_record`, or the step's own if the lesson has changed too much since."""
    scenario = step.scenario
    try:
        for name, _, value in (change.partition(" = ") for change in record.split("; ")):
            if name in scenario.values:
                scenario = scenario.with_values({name: float(value)})
            elif name in RUN_SETTINGS:
                scenario = scenario.with_setting(name, float(value))
            else:
                scenario = scenario.with_method(value)
    except (InputError, ValueError):
        return step.scenario
    return scenario


def mark_task(tried: Scenario, question: TaskQuestion, lesson: Lesson, step: Step) -> Verdict:
    """Only the allowed changes count: the rest, the model included, must be the step's own."""
    start = step.scenario
    if (tried.model.rates, tried.values.keys()) != (start.model.rates, start.values.keys()):
        raise InputError("lesson.task_other_model")
    changed, allowed = changes(start, tried), as_on_form(question.change, start.model)
    if not changed:
        raise InputError("lesson.task_untouched", names=allowed)
    if others := tuple(name for name in changed if name not in question.change):
        raise InputError(
            "lesson.task_others", names=as_on_form(others, start.model), allowed=allowed
        )
    tried = replace(tried, model=start.model)
    note = None
    try:
        if _met(question.goal, lesson, step, tried):
            return Verdict(True)
    except EpituiError as error:  # such as a run that breaks down, or a point that is not there
        if error.message.place:
            raise
        note = error.message
    for name, condition in question.mistakes.items():
        try:
            if _met(condition, lesson, step, tried):
                return Verdict(False, name)
        except EpituiError as error:
            if error.message.place:
                raise
    return Verdict(False, note=note)


def as_on_form(names: Iterable[str], model: Model) -> list[Expr | Message]:
    """What the simulator's form calls them."""
    return [ex.name(n) if n in model.quantities else Message(f"form.name_{n}") for n in names]


def solved_task(question: TaskQuestion, lesson: Lesson, step: Step) -> Scenario:
    scenario = replace(step.scenario, method=question.method or step.scenario.method)
    for name, source in question.solution.items():
        with located(source.place):
            value = answer(scope_of(lesson, scenario.model).query(source.text), step.scenario)
            if name in scenario.values:
                scenario = scenario.with_values({name: value})
            else:
                scenario = scenario.with_setting(name, round(value) if name == "steps" else value)
    return scenario


Answer = str | Scenario


def mark(given: Answer, lesson: Lesson, step: Step) -> Verdict:
    """`given` is what was typed, the name of an option, or the run that a task was left at."""
    match step.question, given:
        case NumberQuestion() as question, str():
            return mark_number(given, question, lesson, step)
        case FormulaQuestion() as question, str():
            return mark_formula(given, question, lesson, step)
        case ChoiceQuestion() as question, str():
            return Verdict(given == right_option(question, lesson, step), given)
        case TaskQuestion() as question, Scenario():
            return mark_task(given, question, lesson, step)
    raise TypeError(f"{step.id} takes no such answer")


def model_answer(lesson: Lesson, step: Step) -> Answer:
    """An answer that `mark` should accept."""
    match step.question:
        case NumberQuestion(source):
            return f"{value_of(source, lesson, step):.12e}"
        case FormulaQuestion(source):
            return source.text.rpartition("=")[2].strip()
        case ChoiceQuestion() as question:
            return right_option(question, lesson, step)
        case TaskQuestion() as question:
            return solved_task(question, lesson, step)
    raise TypeError(f"{step.id} has no question")
