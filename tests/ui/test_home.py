import json

import pytest

from epitui.learning.library import builtin_lessons
from epitui.learning.progress import Progress
from epitui.storage.workspace import workspace
from tests.ui.support import running


@pytest.mark.parametrize("lang", ["en", "id"])
async def test_home_lists_every_model_and_lesson_whole(lang):
    async with running(lang=lang) as screen:
        for title in ("SIR", "COVID-19", "Hepatitis A", "Zika"):
            assert title in screen.text
        for lesson in builtin_lessons():
            assert lesson.title.get(lang) in screen.text
        assert "…" not in screen.text
        assert "Enter" in screen.text and "^q" in screen.lines[-1]


async def test_choosing_a_paper_credits_it_and_enter_opens_it():
    async with running() as screen:
        await screen.press("down")
        assert "Nuansa Cahaya" in screen.text
        await screen.press("enter")
        assert "Pertussis" in screen.lines[0] and "4.81" in screen.text


async def test_home_shows_progress_and_offers_to_continue():
    lesson = builtin_lessons()[0]
    progress = Progress.load()
    progress.visit(lesson.id, lesson.question_ids[0])
    progress.answer(lesson.id, lesson.question_ids[0], "1", correct=True)
    async with running() as screen:
        assert screen.lines[1].strip(" ┃│") == "Continue" or "Continue" in screen.lines[2]
        assert f"1/{len(lesson.step_ids)} read, 1/{lesson.questions} solved" in screen.text
        await screen.press("s", "c")
        assert lesson.id in json.loads(screen.app.clipboard)["lessons"]
        await screen.press("enter")
        place = lesson.step_ids.index(lesson.question_ids[0]) + 1
        assert f"{place}/{len(lesson.step_ids)}" in screen.lines[0]


async def test_own_models_are_listed_and_a_broken_one_opens_in_the_editor():
    folder = workspace().models
    folder.mkdir(parents=True)
    (folder / "good.toml").write_text('format = 1\nextends = "sir"\ntitle = "[b]Mine"\n')
    (folder / "slip.toml").write_text('format = 1\nextends = "sri"\n')
    async with running() as screen:
        await screen.press("shift+tab", "enter")
        assert "[b]Mine" in screen.lines[0] and "4.545" in screen.text
        await screen.press("escape", "down")
        assert "has an error" in screen.text
        await screen.press("enter")
        assert 'extends = "sri"' in screen.text


async def test_a_model_that_is_opened_again_keeps_its_undo_and_its_views():
    async with running() as screen:
        await screen.press("enter")
        await screen.set("beta", "0.22")
        await screen.press("x", "t", "escape", "enter")
        assert "bifurcation" in screen.text
        await screen.press("c", "u")
        assert "4.545" in screen.text


async def test_home_moves_with_the_same_keys_as_the_form():
    async with running() as screen:
        await screen.press("end")
        assert "▸ + new model" in screen.text
        await screen.press("home", "pagedown")
        assert "▸ Foundations" in screen.text
