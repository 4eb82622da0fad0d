"""Everything that can be proved about a lesson before a student sees it."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path

from epitui.errors import EpituiError, InputError, Message, Place, suggestion
from epitui.evidence.queries import answer, holds
from epitui.learning.lesson import (
    ChoiceQuestion,
    Derivation,
    FormulaQuestion,
    Lesson,
    NumberQuestion,
    Step,
    TaskQuestion,
)
from epitui.learning.marking import blank_of, mark, model_answer, value_of
from epitui.learning.proofs import Prover, prove, prove_inline
from epitui.learning.prose import Piece, Shown, pieces_in
from epitui.learning.reader import read_lesson
from epitui.learning.scope import Placeholder, located, scope_of
from epitui.learning.script import StepScript
from epitui.model.text import LANGUAGES
from epitui.work import checkpoint

_PLACEHOLDER = re.compile(r"\{\{([^{}]+)\}\}")

# Something to try, which raises if it is wrong, and where to point if it does not say itself.
Trial = tuple[Callable[[], object], Place]


def check_lesson(folder: Path) -> list[Message]:
    """Every problem, each with its place. A sound lesson has none."""
    try:
        lesson = read_lesson(folder)
    except EpituiError as error:
        return [error.message]
    problems = list(_structure(lesson))
    for index, step in enumerate(lesson.steps):
        checkpoint(index / len(lesson.steps))
        for trial, place in _trials(lesson, step):
            try:
                trial()
            except EpituiError as error:
                problems.append(error.message.at(place))
    return list({(p.key, repr(p.args), p.place): p for p in problems}.values())


def _structure(lesson: Lesson) -> Iterator[Message]:
    ids = [step.id for step in lesson.steps]
    shown: set[str] = set()
    for lang in LANGUAGES:
        script = lesson.scripts.get(lang)
        if script is None:
            yield Message("lesson.no_language", path=str(lesson.folder / f"{lang}.md"))
            continue
        for name, words in script.steps.items():
            if name not in ids:
                hint = suggestion(name, ids)
                yield Message("lesson.unknown_step", name=name, hint=hint).at(words.place)
        for step in lesson.steps:
            if step.id not in script.steps:
                missing = Message("lesson.missing_step", name=step.id, file=script.path.name)
                yield missing.at(step.entry.place)
                continue
            shown |= {p.name for p in script.steps[step.id].parts if isinstance(p, Shown)}
            yield from _sections(step, script.steps[step.id])
            yield from _shown_formulas(lesson, script.steps[step.id])
    for step in lesson.steps:
        yield from _differences(*(lesson.words(step, lang) for lang in LANGUAGES))
    for name in lesson.formulas.keys() - shown:
        yield Message("lesson.unused_formula", name=name).at(lesson.formulas[name].place)


def _sections(step: Step, words: StepScript) -> Iterator[Message]:
    question = step.question
    wanted = ["question", "hint", "solution"] if question else []
    wanted += [f"mistake {name}" for name in (question.mistakes if question else ())]
    if isinstance(question, ChoiceQuestion):
        wanted += [f"option {name}" for name in question.options]
    passages = {"question": words.question, "solution": words.solution}
    passages |= {"hint": min(words.hints, key=bool)} if words.hints else {}
    passages |= {f"mistake {name}": passage for name, passage in words.mistakes.items()}
    passages |= {f"option {name}": passage for name, passage in words.options.items()}
    for name in wanted:
        if not passages.get(name):
            yield Message("lesson.missing_section", name=name).at(words.place)
    for name, passage in passages.items():
        if name not in wanted and (passage or passage.label):
            yield Message("lesson.extra_section", name=name).at(passage.place)


def _shown_formulas(lesson: Lesson, words: StepScript) -> Iterator[Message]:
    for part in words.parts:
        if not isinstance(part, Shown):
            continue
        formula = lesson.formulas.get(part.name)
        lines = len(formula.lines) if isinstance(formula, Derivation) else 1
        if formula is None:
            hint = suggestion(part.name, lesson.formulas)
            yield Message("lesson.unknown_formula", name=part.name, hint=hint).at(part.place)
        elif len(part.reasons) not in (0, lines):
            yield Message("lesson.reason_count", name=part.name, count=lines).at(part.place)


def _contents(words: StepScript) -> Collection[str]:
    """What must be the same in every language."""
    found = {f"### hint ×{len(words.hints)}"}
    found |= {f"formula {part.name}" for part in words.parts if isinstance(part, Shown)}
    for piece, _ in pieces_in(words.parts):
        texts = [piece.text] if piece.kind == "value" else _PLACEHOLDER.findall(piece.text)
        found |= {"{{" + text.replace(" ", "") + "}}" for text in texts}
    return found


def _differences(first: StepScript, second: StepScript) -> Iterator[Message]:
    for words, other in ((first, second), (second, first)):
        if extra := sorted(set(_contents(words)) - set(_contents(other))):
            file = Path(other.place.file).name
            yield Message("lesson.languages_differ", names=extra, file=file).at(words.place)


def _trials(lesson: Lesson, step: Step) -> Iterator[Trial]:
    parts = [part for lang in lesson.scripts for part in lesson.words(step, lang).parts]
    places = {Piece(piece.kind, piece.text): place for piece, place in pieces_in(parts)}
    for piece, place in places.items():
        yield partial(_check_piece, piece, lesson, step), place
    for name in dict.fromkeys(part.name for part in parts if isinstance(part, Shown)):
        if formula := lesson.formulas.get(name):
            yield partial(prove, formula, lesson, step.scenario), formula.place
    if step.exhibit and step.exhibit.view == "control":
        yield partial(answer, "optimal(J)", step.scenario), step.entry.place
    if step.exhibit and step.exhibit.view == "paper":
        yield partial(_require_claims, step), step.entry.place
    for _, scenario in step.exhibit.compare if step.exhibit else ():
        yield partial(answer, "steps_taken", scenario), step.entry.place
    if step.question:
        yield partial(_check_question, lesson, step), step.entry.table()["question"].place


def _require_claims(step: Step) -> None:
    if step.scenario.model.claims is None:
        raise InputError("lesson.no_claims", name=step.scenario.model.id)


def _check_piece(piece: Piece, lesson: Lesson, step: Step) -> None:
    if piece.kind == "math":
        prove_inline(piece.text, lesson, step.scenario)
    elif piece.kind == "value":
        if not math.isfinite(Placeholder.read(piece.text, lesson, step.scenario).value()):
            raise InputError("number.not_finite", text=piece.text)
    elif "{{" in piece.text or "}}" in piece.text:
        raise InputError("lesson.bad_placeholder", text=piece.text[:80])


def _check_question(lesson: Lesson, step: Step) -> None:
    question = step.question
    if isinstance(question, FormulaQuestion):
        _check_formula_question(question, lesson, step)
    if not mark(model_answer(lesson, step), lesson, step).correct:
        raise InputError("lesson.solution_fails")
    if isinstance(question, TaskQuestion):
        _check_task(question, lesson, step)
    elif isinstance(question, NumberQuestion | FormulaQuestion):
        for name, source in question.mistakes.items():
            with located(source.place):
                typed = source.text
                if isinstance(question, NumberQuestion):
                    typed = f"{value_of(source, lesson, step):.12e}"
                if mark(typed, lesson, step).mistake != name:
                    raise InputError("lesson.mistake_unreachable", name=name)
    if isinstance(question, NumberQuestion):
        right = value_of(question.answer, lesson, step)
        if right != 0 and mark("0", lesson, step).correct:
            raise InputError("lesson.passes_untouched", text="0")


def _check_formula_question(question: FormulaQuestion, lesson: Lesson, step: Step) -> None:
    blank = blank_of(lesson, step)
    for source, verdict in Prover(lesson, step.scenario, question.setting).verdicts(
        [question.answer]
    ):
        if not verdict:
            with located(source.place):
                raise InputError("lesson.false_formula", text=source.text)
    for name in blank.allowed:
        stands_for_more = name in (*blank.scope.abbreviations, *blank.scope.model.definitions, "R0")
        if stands_for_more and name != blank.right.name and mark(name, lesson, step).correct:
            raise InputError("lesson.passes_untouched", text=name)


def _check_task(question: TaskQuestion, lesson: Lesson, step: Step) -> None:
    scope = scope_of(lesson, step.scenario.model)
    for source in question.mistakes.values():
        with located(source.place):
            scope.condition(source.text)
    try:
        met = holds(scope.condition(question.goal.text), step.scenario)
    except EpituiError:  # a task may well start from a run that breaks down
        met = False
    if met:
        raise InputError("lesson.goal_met")
