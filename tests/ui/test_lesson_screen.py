import random
import threading

import pytest

from epitui.learning.lesson import ChoiceQuestion, NumberQuestion, TaskQuestion
from epitui.learning.library import builtin_lessons, find_lesson
from epitui.learning.marking import changes, model_answer
from epitui.learning.progress import Progress
from epitui.learning.scope import Placeholder
from epitui.model.model import METHODS
from epitui.storage.workspace import workspace
from epitui.ui.screens.lesson import LessonScreen
from tests.learning.folders import ASKED, question, write_lesson
from tests.ui.support import running

MARKS = {"en": ("✓ Right.", "✗ Not yet."), "id": ("✓ Benar.", "✗ Belum tepat.")}


def in_lesson(reference="foundations", step=None, **options):
    lesson = find_lesson(reference)
    if step:
        Progress.load().visit(lesson.id, step)
    return running(lambda: LessonScreen(lesson), **options)


def saved(step, lesson="foundations"):
    return Progress.load().step(lesson, step)


def words(ui):
    return " ".join(ui.text.split())


async def enter_simulator(ui):
    await ui.press("x")
    assert not isinstance(ui.app.screen, LessonScreen)


async def do_task(ui, step, solved):
    await enter_simulator(ui)
    changed = changes(step.scenario, solved)
    if "method" in changed:
        await ui.press("home")
        while ui.app.screen.form.field.name != "method":
            await ui.press("down")
        turns = METHODS.index(changed.pop("method")) - METHODS.index(step.scenario.method)
        await ui.press(*["right" if turns > 0 else "left"] * abs(turns))
    for name, value in changed.items():
        await ui.set(name, f"{value:.15e}")
    await ui.press("escape")


async def answer_wrongly_then_rightly(ui, lesson, step, lang):
    right, not_yet = MARKS[lang]
    answer = model_answer(lesson, step)
    if isinstance(step.question, TaskQuestion):
        await enter_simulator(ui)
        await ui.press("escape")
        assert right not in ui.text and " ! " in ui.text
        await do_task(ui, step, answer)
    elif isinstance(step.question, ChoiceQuestion):
        index = step.question.options.index(answer)
        await ui.enter("1" if index else "2")
        assert not_yet in ui.text
        await ui.enter(str(index + 1))
    else:
        await ui.enter("987654321" if isinstance(step.question, NumberQuestion) else f"{answer}+7")
        assert not_yet in ui.text
        await ui.press("ctrl+u")
        await ui.enter(answer)
    assert right in ui.text, ui.text
    record = saved(step.id, lesson.id)
    assert (record.status, record.wrong) == ("solved", not isinstance(step.question, TaskQuestion))


@pytest.mark.parametrize("lang", ["en", "id"])
@pytest.mark.parametrize("name", [lesson.id for lesson in builtin_lessons()])
async def test_every_lesson_from_first_step_to_last(name, lang):
    lesson = find_lesson(name)
    async with running(lambda: LessonScreen(lesson), lang=lang) as ui:
        for number, step in enumerate(lesson.steps, 1):
            assert f" {number}/{len(lesson.steps)}  {lesson.words(step, lang).title}" in ui.lines[0]
            if step.question:
                await answer_wrongly_then_rightly(ui, lesson, step, lang)
            if step.exhibit:
                text = ui.lines[2:22]
                await ui.press("tab")
                assert ui.lines[2:22] != text and "".join(ui.lines[2:22]).strip()
                await ui.press("tab")
            await ui.press("right")
        count = sum(step.question is not None for step in lesson.steps)
        score = {"en": f"solved {count} of its {count}", "id": f"{count} soal, {count} Anda"}
        assert score[lang] in words(ui)


async def test_a_formula_is_shown_as_read_and_a_slip_costs_no_attempt():
    async with in_lesson(step="endemic-s") as ui:
        await ui.press(*"gamma+mu/beta")
        assert "Read as: γ + μ/β" in ui.text
        await ui.enter(")")
        assert "did not count as an attempt" in words(ui)
        assert saved("endemic-s").wrong == 0
        await ui.press("backspace", "enter", "enter")
        await ui.press("enter")
        assert "only μ is divided by β" in ui.text
        assert saved("endemic-s").wrong == 1


async def test_switching_language_keeps_the_place_and_the_typed_answer():
    async with in_lesson(step="r0") as ui:
        await ui.press(*"4.5", "f2")
        assert "Bilangan reproduksi dasar" in ui.lines[0]
        assert "Jawaban: 4.5" in ui.text and "Terbaca: 4,5" in ui.text
        await ui.press("escape", "l", "enter", "5", "enter")
        assert "✓ Right." in ui.text


async def test_hints_come_one_at_a_time_and_then_the_solution():
    async with in_lesson(step="herd-immunity") as ui:
        await ui.press("f3")
        assert "Hint 1/2" in ui.text and "Hint 2/2" not in ui.text
        await ui.press("f3")
        assert "Hint 2/2" in ui.text and "78%" not in ui.text
        await ui.press("f3")
        assert "78%" in ui.text
    assert (saved("herd-immunity").hints, saved("herd-immunity").status) == (2, "solution_shown")


async def test_a_skip_is_recorded_and_offered_again_at_the_end():
    async with in_lesson(step="herd-immunity") as ui:
        await ui.press("right", "right")
        assert saved("herd-immunity").status == "skipped"
        await ui.press("enter")
        assert "From arrows to equations" in ui.lines[0]


async def test_an_answer_survives_leaving_at_once_and_is_there_next_time():
    async with in_lesson(step="r0") as ui:
        await ui.press(*"4,55", "enter", "escape", "right", "escape")
        assert not isinstance(ui.app.screen, LessonScreen)
    assert (saved("r0").status, saved("r0").skipped) == ("solved", False)
    async with in_lesson() as ui:
        assert "Linearisation" in ui.lines[0]
        await ui.press("left")
        assert "Answer: 4.55" in ui.text and "✓ Right." in ui.text
        await ui.press("r", "1", "enter")
        assert "✗ Not yet." in ui.text
    assert (saved("r0").status, saved("r0").wrong) == ("solved", 0)


async def test_escape_does_not_discard_a_half_typed_answer():
    async with in_lesson(step="endemic-s") as ui:
        await ui.press(*"(gamma+", "escape", "escape")
        ui.app.push_screen(LessonScreen(find_lesson("foundations")))
        await ui.settle()
        assert "S* = (gamma+" in ui.text


async def test_a_prediction_comes_before_the_chart_and_the_simulator():
    async with in_lesson(step="predict", size=(140, 40)) as ui:
        await ui.press("x")
        assert "Predict first" in ui.text and "t (days)" not in ui.text
        await ui.press("down", "enter")
        assert "t (days)" in ui.text and "That happens when" in ui.text
        await ui.enter("3")
        assert "✓ Right. I peaks" in ui.text and "Solution. The outbreak" in ui.text


async def test_a_task_is_done_in_the_simulator_and_cannot_be_dodged():
    async with in_lesson(step="end-it") as ui:
        await ui.press("enter")
        assert "Task. Lower β" in ui.text
        await ui.set("gamma", "0.5")
        await ui.press("escape")
        assert "Only β may change, but γ changed too" in ui.text
        await ui.press("enter", "r")
        await ui.set("beta", "0.2")
        await ui.press("escape")
        assert "Lower β further" in words(ui)
        await ui.press("enter")
        await ui.set("beta", "0,105")
        await ui.press("escape")
        assert "✓ Right." in ui.text and ui.app.sessions == {}
    assert (saved("end-it").wrong, saved("end-it").answer) == (1, "beta = 0.105")


async def test_an_experiment_leaves_the_steps_own_chart_alone():
    async with in_lesson(step="herd-immunity", size=(140, 40)) as ui:
        assert "weak transmission" in ui.text
        before = ui.text
        await ui.press("f4")
        await ui.set("beta", "2")
        await ui.press("escape")
        assert ui.text == before


async def test_the_text_shows_while_its_numbers_are_computed(monkeypatch):
    release, value = threading.Event(), Placeholder.value

    def slow(placeholder):
        assert placeholder.is_instant or release.wait(60)
        return value(placeholder)

    monkeypatch.setattr(Placeholder, "value", slow)
    async with in_lesson(step="endemic-s") as ui:
        ui.send("right")
        while "With our values" not in ui.text:
            await ui.pilot.pause(0.01)
        assert "S* = …" in words(ui)
        release.set()
        await ui.settle()
        assert "S* = 0.22" in words(ui)


async def test_a_long_step_scrolls_before_enter_goes_on(tmp_path):
    asked = question("number", 'answer = "mu"', 'within = "1%"')
    text = "".join(f"Paragraph {number}.\n\n" for number in range(15)) + ASKED
    async with in_lesson(write_lesson(tmp_path, step=asked, text=text)) as ui:
        assert "more below" in ui.lines[-1] and "What?" not in ui.text
        await ui.press("enter")
        assert "What?" in ui.text
        await ui.press("pageup", "1")
        assert "Read as: 1" in ui.text
    assert Progress.load().bookmark().path == tmp_path


async def test_the_lesson_goes_on_when_progress_cannot_be_saved():
    workspace().folder.parent.write_text("a file where the folder should be")
    async with in_lesson() as ui:
        assert "saved" in ui.lines[-2] + ui.lines[-3] + ui.lines[-4] and "learners" in ui.text
        await ui.press("right", "right", *"beta S I - gamma I - mu I", "enter")
        assert "✓ Right." in ui.text


@pytest.mark.parametrize(("size", "charset"), [((80, 24), "ascii"), ((130, 30), "braille")])
async def test_mashing_keys_breaks_nothing(size, charset):
    keys = [*"123hxcrvyk,(βl?", *["right", "enter"] * 4, "left", "up", "down", "tab", "f3", "f4"]
    keys += ["pagedown", "backspace", "escape", "escape"]
    rng = random.Random(size[0])
    async with in_lesson(size=size, charset=charset) as ui:
        for _ in range(60):
            if len(ui.app.screen_stack) == 1:
                ui.app.push_screen(LessonScreen(find_lesson("foundations")))
            await ui.press(*rng.choices(keys, k=5))
        assert ui.app.failure is None and ui.text.strip()


async def test_a_task_opens_on_the_field_to_change():
    async with in_lesson("zika-control", "weights") as ui:
        await ui.press("x")
        assert "▸ C₃" in ui.text and ui.lines[-1].split()[0] == "Esc"


async def test_a_solved_task_shows_the_learners_run_after_a_restart():
    async with in_lesson(step="end-it") as ui:
        await ui.press("x", *"0,105", "enter", "escape")
    async with in_lesson(size=(140, 40)) as ui:
        assert "✓ Right." in ui.text and "β = 0.105" in ui.text
        await ui.press("x")
        assert "0.9545" in ui.text
        await ui.press("escape", "r", "x")
        assert "4.545" in ui.text


async def test_the_typing_hint_spells_the_letters_of_this_question():
    async with in_lesson("zika-control", "insecticide") as ui:
        await ui.press("pagedown")
        assert "θ theta" in words(ui)
    async with in_lesson("numerical-methods", "stage") as ui:
        await ui.press("pagedown")
        assert "Type λ as lambda." in words(ui) and "beta" not in ui.text


async def test_a_task_calls_a_setting_what_the_form_calls_it():
    async with in_lesson("numerical-methods", "euler-task", lang="id") as ui:
        assert "Ubah hanya langkah." in words(ui)
        await ui.press("x", "escape")
        assert "Ubah langkah." in words(ui)
        await ui.press("x", "right", "escape")
        assert "Nilai Anda: langkah = " in words(ui)


async def test_a_narrow_screen_offers_the_view_once_and_shows_the_way_out():
    async with in_lesson(lang="id") as ui:
        assert "Tab grafik" in ui.lines[0]
        assert "Tab" not in ui.lines[-1] and "Esc beranda" in ui.lines[-1]


async def test_the_left_side_retyped_is_no_answer(tmp_path):
    asked = question("formula", 'answer = "beta*S - beta*I = beta*(S - I)"')
    async with in_lesson(write_lesson(tmp_path, step=asked, text=ASKED)) as ui:
        await ui.enter("beta S - beta I")
        assert "That is the left side again" in words(ui)
        await ui.press("ctrl+u")
        await ui.enter("beta (S - I)")
        assert "✓ Right." in ui.text
