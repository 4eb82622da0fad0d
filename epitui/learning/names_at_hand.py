"""The names that a learner is likely to type in answer to a formula question."""

from functools import lru_cache

from epitui.learning.lesson import Derivation, Lesson, Step
from epitui.learning.marking import blank_of
from epitui.learning.prose import Shown, pieces_in
from epitui.model import expression as ex
from epitui.model.names import NAME
from epitui.model.text import Lang

FEW_NAMES = 8


@lru_cache(maxsize=32)
def names_at_hand(lesson: Lesson, step: Step, lang: Lang) -> tuple[str, ...]:
    """The answer's names, hidden among the step's other ones or among all of a small model's."""
    blank, quantities = blank_of(lesson, step), step.scenario.model.quantities
    needed = set(ex.names_in(blank.right))
    if len(quantities) <= FEW_NAMES and needed <= quantities.keys():
        likely = set(quantities)
    else:
        likely = needed.union(*map(NAME.findall, _mathematics(lesson, step, lang)))
    return tuple(
        name for name in blank.scope.vocabulary.names if name in likely and name in blank.allowed
    )


def _mathematics(lesson: Lesson, step: Step, lang: Lang) -> list[str]:
    words = lesson.words(step, lang)
    parts = [part for passage in (words.body, words.question) if passage for part in passage.parts]
    formulas = [lesson.formulas.get(part.name) for part in parts if isinstance(part, Shown)]
    return [
        *(piece.text for piece, _ in pieces_in(parts) if piece.kind == "math"),
        *(line.text for one in formulas if isinstance(one, Derivation) for line in one.lines),
    ]
