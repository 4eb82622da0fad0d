"""What Home lists."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from epitui.errors import InputError, Message
from epitui.learning.library import LessonSummary, builtin_lessons, find_lesson
from epitui.learning.progress import Progress
from epitui.model.listing import Listed, builtin_models
from epitui.model.model import Model
from epitui.model.own import OwnModel, own_models
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.wording import Wording
from epitui.ui.keys import Action
from epitui.ui.page import Page

Worded = Callable[[Wording], str]


@dataclass(frozen=True, eq=False)
class Item:
    id: str
    title: Worded
    remark: Worded
    detail: Worded  # shown while it is chosen
    open: Action


@dataclass(frozen=True)
class Section:
    title: Message
    items: list[Item]


def home_sections(page: Page) -> list[Section]:
    progress = Progress.load()
    for problem in progress.take_problems():
        page.told = (page.wording.message(problem), "warn")
    sections = [
        Section(Message("home.continue"), _continuation(page, progress)),
        Section(Message("home.models"), _builtin_models(page)),
        Section(
            Message("home.lessons"), [_lesson(page, one, progress) for one in builtin_lessons()]
        ),
        Section(
            Message("home.own"), [*(_own_model(page, own) for own in own_models()), _new(page)]
        ),
    ]
    return [section for section in sections if section.items]


def _saying(key: str, **args: object) -> Worded:
    return lambda words: words.say(key, **args)


def _open_lesson(page: Page, reference: str | Path) -> None:
    from epitui.ui.screens.lesson import LessonScreen

    try:
        page.app.push_screen(LessonScreen(find_lesson(reference)))
    except InputError as error:
        page.tell(page.wording.message(error.message), "bad")


def _lesson(page: Page, lesson: LessonSummary, progress: Progress) -> Item:
    steps = {name: progress.step(lesson.id, name) for name in lesson.step_ids}
    seen = sum(step.seen for step in steps.values())
    solved = sum(steps[name].status == "solved" for name in lesson.question_ids)
    counts = {"steps": len(steps), "questions": lesson.questions, "seen": seen, "solved": solved}
    key = "home.done" if solved == lesson.questions else "home.begun"
    return Item(
        f"lesson:{lesson.id}",
        partial(Wording.text, text=lesson.title),
        _saying(key if seen else "home.not_begun", **counts),
        partial(Wording.text, text=lesson.summary),
        partial(_open_lesson, page, lesson.id),
    )


def _continuation(page: Page, progress: Progress) -> list[Item]:
    mark = progress.bookmark()
    if mark is None:
        return []
    if mark.path is not None:
        folder = mark.path
        title = partial(Wording.plain, text=folder.name)
        where = partial(Wording.plain, text=str(folder))
        return [
            Item(
                "continue",
                title,
                where,
                _saying("home.resume"),
                partial(_open_lesson, page, folder),
            )
        ]
    return [
        replace(_lesson(page, lesson, progress), id="continue", detail=_saying("home.resume"))
        for lesson in builtin_lessons()
        if lesson.id == mark.lesson
    ]


def _edit(page: Page, path: Path | None) -> None:
    from epitui.ui.screens.editor import EditorScreen

    page.app.push_screen(EditorScreen(path))


def _own_model(page: Page, own: OwnModel) -> Item:
    def open_or_mend() -> None:
        try:
            _open_model(page, load_model(own.path))
        except InputError:
            _edit(page, own.path)

    return Item(
        f"own:{own.path}",
        partial(Wording.text, text=own.title),
        _saying("home.broken") if own.error else partial(Wording.plain, text=own.path.name),
        partial(Wording.show, value=own.error or own.summary or str(own.path)),
        open_or_mend,
    )


def _new(page: Page) -> Item:
    title, remark = _saying("home.new"), _saying("home.new_remark")
    return Item("new", title, remark, _saying("home.new_detail"), partial(_edit, page, None))


def _open_model(page: Page, model: Model) -> None:
    from epitui.ui.screens.model import open_model

    open_model(page, Scenario.of(model))


def _open_builtin(page: Page, name: str) -> None:
    _open_model(page, load_model(name))


def _builtin_models(page: Page) -> list[Item]:
    models = builtin_models()
    return [
        Item(
            f"model:{model.id}",
            partial(_model_title, model, index > 0 and models[index - 1].topic == model.topic),
            partial(Wording.text, text=model.summary),
            partial(_citation, model),
            partial(_open_builtin, page, model.id),
        )
        for index, model in enumerate(models)
    ]


def _model_title(model: Listed, is_variant: bool, words: Wording) -> str:
    """A paper's second model stands under its first."""
    title = words.text(model.title)
    return "  " + title.removeprefix(words.text(model.topic) + ", ") if is_variant else title


def _citation(model: Listed, words: Wording) -> str:
    if (paper := model.citation) is None:
        return words.say("home.start_here")
    return words.plain(f"{paper.authors}{paper.year and f' ({paper.year})'}, {paper.title}")
