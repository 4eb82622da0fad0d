"""What a learner does at a real terminal, for the SSH tests and the classroom benchmark."""

from functools import cache

from epitui.learning.lesson import NumberQuestion
from epitui.learning.library import find_lesson
from epitui.learning.records import FILE_NAME, read_record
from epitui.storage.workspace import Workspace
from tests.lab.terminal import DOWN, ENTER

LESSON = "foundations"


@cache
def question():
    """The position and id of the lesson's first step that asks for a number."""
    steps = enumerate(find_lesson(LESSON).steps)
    return next((i, step.id) for i, step in steps if isinstance(step.question, NumberQuestion))


def give_name(terminal, name):
    terminal.wait_for("not a password")
    terminal.send(name + ENTER)
    terminal.wait_for(f"Welcome.* {name}")


def keys_to_question():
    """From Home's first model, for a learner who has not begun."""
    return "\t" + ENTER + "c" + DOWN * question()[0] + ENTER


def saved_step(data, name):
    path = data / "learners" / Workspace(name).folder.name / FILE_NAME
    return read_record(path).lessons[LESSON].steps[question()[1]]
