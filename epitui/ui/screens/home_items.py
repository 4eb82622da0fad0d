"""What Home lists."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from epitui.errors import Message
from epitui.model.draft import builtin_ids
from epitui.model.model import Model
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
    return [Section(Message("home.models"), _builtin_models(page))]


def _open_model(page: Page, model: Model) -> None:
    from epitui.ui.screens.model import open_model

    open_model(page, Scenario.of(model))


def _builtin_models(page: Page) -> list[Item]:
    models = [load_model(name) for name in builtin_ids()]
    return [
        Item(
            f"model:{model.id}",
            partial(_model_title, model, index > 0 and models[index - 1].topic == model.topic),
            partial(Wording.text, text=model.summary),
            partial(_citation, model),
            partial(_open_model, page, model),
        )
        for index, model in enumerate(models)
    ]


def _model_title(model: Model, is_variant: bool, words: Wording) -> str:
    """A paper's second model stands under its first."""
    title = words.text(model.title)
    return "  " + title.removeprefix(words.text(model.topic) + ", ") if is_variant else title


def _citation(model: Model, words: Wording) -> str:
    if (paper := model.citation) is None:
        return words.say("home.start_here")
    return words.plain(f"{paper.authors}{paper.year and f' ({paper.year})'}, {paper.title}")
