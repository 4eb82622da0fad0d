"""Where a learner can go from the end of a lesson."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from epitui.errors import InputError, Message
from epitui.learning.library import builtin_lessons, find_lesson
from epitui.learning.records import LessonRecord, StepRecord
from epitui.ui.keys import Action

if TYPE_CHECKING:
    from epitui.ui.screens.lesson import LessonScreen


def ending_options(
    screen: "LessonScreen", record: LessonRecord, go_to: Callable[[int], None]
) -> list[tuple[Message, Action]]:
    lesson = screen.lesson
    options: list[tuple[Message, Action]] = []
    for index, step in enumerate(lesson.steps):
        status = record.steps.get(step.id, StepRecord()).status
        if step.question and status not in ("solved", "solution_shown"):
            options.append((Message("lesson.to_open", number=index + 1), partial(go_to, index)))
            break
    for this, following in pairwise(builtin_lessons()):
        if this.id == lesson.id:
            label = Message("lesson.to_next", title=following.title)
            options.append((label, partial(_open, screen, following.id)))
    return [*options, (Message("lesson.to_home"), screen.go_back)]


def _open(screen: "LessonScreen", name: str) -> None:
    try:
        screen.app.switch_screen(type(screen)(find_lesson(name)))
    except InputError as error:
        screen.tell(screen.wording.message(error.message), "bad")
