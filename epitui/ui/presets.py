"""The preset menu of a model's screen, and saving the edited values as a preset."""

from functools import partial

from epitui.errors import InputError, Message
from epitui.ui.dialogs import Menu, Prompt, Words
from epitui.ui.keys import Action
from epitui.ui.page import Page
from epitui.ui.session import Session


def preset_menu(page: Page, session: Session) -> Menu:
    presets = session.model.presets
    names = [None, *presets]
    options: list[tuple[Words, Action]] = [
        (
            presets[name].label if name else Message("form.defaults"),
            partial(session.use_preset, name),
        )
        for name in names
    ]
    options.append((Message("form.save_preset"), partial(_ask_name, page, session)))
    return Menu(Message("run.presets"), options, chosen=names.index(session.scenario.preset))


def _ask_name(page: Page, session: Session) -> None:
    from epitui.model.saved_presets import preset_name, save_preset

    def save(name: str, overwrite: bool = False) -> None:
        session.take_presets(save_preset(session.scenario, name, overwrite=overwrite).model)
        session.use_preset(name)
        page.tell(page.wording.say("form.preset_saved", name=name), "good")

    def replace(name: str) -> None:
        try:
            save(name, overwrite=True)
        except InputError as error:
            page.tell(page.wording.message(error.message), "bad")

    def named(typed: str) -> None:
        name = preset_name(typed)
        if name not in session.model.presets or not session.model.presets[name].saved:
            save(name)  # which refuses a name that the model's file has
            return
        options = [
            (Message("save.other_name"), partial(_ask_name, page, session)),
            (Message("save.replace"), partial(replace, name)),
        ]
        page.app.push_screen(
            Menu(Message("run.presets"), options, text=Message("save.exists", path=name))
        )

    page.app.push_screen(Prompt(Message("form.preset_name"), named))
