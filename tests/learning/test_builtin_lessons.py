import subprocess
import sys

import pytest

from epitui.learning.check import check_lesson
from epitui.learning.library import builtin_lessons, find_lesson
from epitui.learning.prose import Diagram
from epitui.present.glyphs import ONE_CELL
from epitui.present.lesson.maths import redrawn
from epitui.present.wording import Wording
from epitui.storage.workspace import BUILTIN_LESSONS
from tests.learning.folders import write_lesson

every_lesson = pytest.mark.parametrize("listed", builtin_lessons(), ids=lambda listed: listed.id)


@every_lesson
def test_it_is_proved(listed):
    assert list(map(Wording().message, check_lesson(BUILTIN_LESSONS / listed.id))) == []


@every_lesson
def test_it_is_a_full_lesson_and_listed_as_it_is(listed):
    lesson = find_lesson(listed.id)
    assert listed.step_ids == tuple(step.id for step in lesson.steps)
    assert listed.question_ids == tuple(step.id for step in lesson.steps if step.question)
    assert (listed.title, lesson.id) == (lesson.title, listed.id)
    assert listed.summary.en and listed.summary.id and listed.summary.en != listed.summary.id
    assert 10 <= len(lesson.steps) <= 18
    assert listed.questions >= 6


@every_lesson
@pytest.mark.parametrize("lang", ["en", "id"])
def test_it_prints_within_the_screen_and_in_ascii(listed, lang, cli):
    printed = cli("learn", listed.id, "--print", "--lang", lang).out
    assert [line for line in printed.splitlines() if len(line) > 78] == []
    assert "{{" not in printed and "$" not in printed
    assert cli("learn", listed.id, "--print", "--lang", lang, "--charset", "ascii").out.isascii()


@pytest.mark.parametrize("lang", ["en", "id"])
def test_every_diagram_keeps_its_corners_and_arrows_in_place_in_ascii(lang):
    lessons = [find_lesson(listed.id) for listed in builtin_lessons()]
    parts = [part for one in lessons for step in one.steps for part in one.words(step, lang).parts]
    lines = [line for part in parts if isinstance(part, Diagram) for line in part.lines]
    assert lines
    for line in lines:
        plain = redrawn(line, Wording(lang, "ascii"))
        anchors = [column for column, char in enumerate(line) if char in "▼▲│┌┐└┘┬┴"]
        assert all(plain[at : at + 1] == line[at].translate(ONE_CELL) for at in anchors), plain


def test_the_lessons_command(cli):
    first = cli("lessons", "--json", "--lang", "id").json[0]
    lesson = find_lesson("foundations")
    assert (first["id"], first["title"]) == ("foundations", "Dasar: model SIR")
    assert first["steps"] == len(lesson.steps)
    assert first["questions"] == sum(step.question is not None for step in lesson.steps)
    assert "Foundations: the SIR model" in cli("lessons").out


def test_an_unknown_lesson_gets_the_nearest_name(cli):
    outcome = cli("learn", "fundations")
    assert outcome.status == 2
    assert "foundations" in outcome.err


def test_a_copy_of_a_built_in_lesson_keeps_its_own_progress(tmp_path):
    (tmp_path / "foundations").mkdir()
    assert find_lesson(write_lesson(tmp_path / "foundations") / "en.md").id == "own-foundations"


def test_reading_a_lesson_waits_for_no_numerical_library():
    code = (
        "import sys, epitui.ui.screens.lesson, epitui.learning.library as library;"
        "library.find_lesson(library.builtin_lessons()[0].id);"
        "print({'numpy', 'scipy', 'sympy', 'plotext'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
