"""A model's screen: the form at the left, a tab at the right, and R0 beneath it."""

from functools import lru_cache, partial

from textual.app import ComposeResult
from textual.containers import Horizontal

from epitui.errors import InputError, Message
from epitui.model.model import Model
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.model.warnings import doubtful_numbers
from epitui.present.lines import Line, Span, cell_len, clip, fit, width_of, wrap
from epitui.storage.workspace import BUILTIN_MODELS, file_stem
from epitui.ui.keys import Key, key_bar
from epitui.ui.page import Page
from epitui.ui.session import Session, stamp_of
from epitui.ui.views.analysis import analysed
from epitui.ui.views.base import TABS, View, tabs_of, view_of
from epitui.ui.widgets.form import Form
from epitui.ui.widgets.line_editor import LineEditor
from epitui.ui.widgets.panel import Panel
from epitui.ui.widgets.status import faded

_SUMMARY_HEIGHT = 3


@lru_cache(maxsize=4)
def _doubts(model: Model) -> list[Message]:
    """Without their places, which the Equations tab has room for."""
    return [Message(doubt.key, **doubt.args) for doubt in doubtful_numbers(model)]


def open_model(page: Page, scenario: Scenario) -> None:
    """Show a model as the learner last left it, or else as `scenario`."""
    session = page.epitui.sessions.setdefault(scenario.model.path, Session.of(scenario))
    session.reload(scenario.model)
    page.app.push_screen(ModelScreen(session))


class ModelScreen(Page):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.form = Form(session, lambda: self.wording)
        self.epitui.sessions.setdefault(session.model.path, session)
        self._analysis = self.epitui.jobs.new(analysed)
        self._form_panel = Panel(self.form.lines, click=self.form.click, wheel=self.form.move)
        self._tab_edges: list[tuple[int, str]] = []
        self._file_stamp = session.stamp
        self._file_problem: Message | None = None

    @property
    def view(self) -> View:
        if self.session.tab not in tabs_of(self.session.model):
            self.session.tab = "chart"
        return view_of(self.epitui, self.session)

    def panels(self) -> ComposeResult:
        self._size_form()
        yield Panel(self._header, click=self._click_tab, classes="row")
        with Horizontal(classes="fill"):
            yield self._form_panel
            yield Panel(
                self._pane,
                click=lambda x, y: self.view.click(x, y),
                wheel=lambda direction: self.view.wheel(direction),
                classes="fill",
            )
        hint = Panel(self.hint_lines)
        hint.styles.height = 2
        yield hint
        yield Panel(lambda width, _: [self.footer_line(self._screen_keys(), width)], classes="row")

    def on_mount(self) -> None:
        if self.session.model.path.parent != BUILTIN_MODELS:
            self.set_interval(0.5, self._reload_if_changed)

    def typing_in(self) -> LineEditor | None:
        return self.form.editor

    def typed(self) -> None:
        self.form.problem = None

    def keys(self) -> list[Key]:
        if self.form.editor is not None:
            return self.form.keys()
        return [*self.view.keys(), *self._screen_keys()]

    def _screen_keys(self) -> list[Key]:
        session = self.session
        if self.form.editor is not None:
            return self.form.keys()
        turn = {"tab": partial(self._turn_tab, 1), "shift+tab": partial(self._turn_tab, -1)}
        return [
            *self.form.keys(),
            Key(turn, "screen.key_tabs", "screen.tabs", "Tab"),
            *self._shared_keys(),
            Key({"u": session.undo}, "screen.key_undo"),
            *(
                Key({TABS[name]: partial(setattr, session, "tab", name)}, f"screen.key_{name}")
                for name in tabs_of(session.model)
            ),
            Key({"f": self._toggle_form}, "screen.key_form"),
            Key({"m": self._edit_model}, "screen.key_edit"),
            self.back_key(),
        ]

    def back_key(self) -> Key:
        actions = {"escape": self.go_back, "h": self.go_back}
        return Key(actions, "screen.key_back", "screen.back", "Esc")

    def banner(self, width: int) -> list[Line]:
        """Lines that stand above every tab."""
        return []

    def _shared_keys(self) -> list[Key]:
        return [
            Key({"p": self._choose_preset}, "screen.key_presets", "screen.presets"),
            Key(
                {"r": lambda: self.session.change(self.session.origin)},
                "screen.key_reset",
                "screen.reset",
            ),
            Key({"s": self._save}, "screen.key_save", "screen.save"),
        ]

    def footer_line(self, keys: list[Key], width: int) -> Line:
        shared = {key.help for key in self._shared_keys()}  # they are on the line above
        return super().footer_line([key for key in keys if key.help not in shared], width)

    def _turn_tab(self, step: int) -> None:
        tabs = tabs_of(self.session.model)
        self.session.tab = tabs[(tabs.index(self.session.tab) + step) % len(tabs)]

    def _click_tab(self, x: int, _: int) -> None:
        for edge, name in self._tab_edges:
            if x >= edge:
                self.session.tab = name

    def _toggle_form(self) -> None:
        self.session.form_hidden = not self.session.form_hidden

    def _choose_preset(self) -> None:
        from epitui.ui.presets import preset_menu

        self.app.push_screen(preset_menu(self, self.session))

    def _save(self) -> None:
        from epitui.ui.saving import SaveMenu, exports_of

        self.app.push_screen(
            SaveMenu(self, exports_of(self.view), file_stem(self.session.model.id))
        )

    def _edit_model(self) -> None:
        from epitui.ui.screens.editor import EditorScreen

        self.app.push_screen(EditorScreen(self.session.model))

    def _reload_if_changed(self) -> None:
        stamp = stamp_of(self.session.model)
        if stamp == self._file_stamp or self.form.editor or self.app.screen is not self:
            return
        self._file_stamp, self._file_problem = stamp, None
        try:
            self.session.reload(load_model(self.session.model.path))
        except InputError as error:
            self._file_problem = error.message
            self.epitui.redraw()
        else:
            self.tell(self.wording.say("screen.reloaded"))

    def _size_form(self) -> None:
        width = self.app.size.width
        self._form_panel.styles.width = 22 if width < 100 else 26 if width < 150 else width // 3
        self._form_panel.display = not self.session.form_hidden

    def draw(self) -> None:
        self._size_form()
        super().draw()

    def _header(self, width: int, _: int) -> list[Line]:
        words, session = self.wording, self.session
        tabs = {name: f" {words.say(f'screen.tab_{name}')} " for name in tabs_of(session.model)}
        edge = max(0, width - sum(map(cell_len, tabs.values())))
        model, preset = session.model, session.scenario.preset
        mark = [Span("*", "warn")] if session.scenario != session.origin else []
        title = [Span(" " + words.text(model.title), "strong")]
        if preset:
            label = Span(words.plain(" · ") + words.text(model.presets[preset].label))
            if width_of([*title, label]) >= edge - 1 and model.topic:
                title = [Span(" " + words.text(model.topic), "strong")]
            title.append(label)
        line = list(fit([*clip(title, edge - len(mark)), *mark], edge))
        self._tab_edges = []
        for name, text in tabs.items():
            self._tab_edges.append((width_of(line), name))
            line.append(Span(text, "accent selected" if name == session.tab else "muted"))
        return [line]

    def _pane(self, width: int, height: int) -> list[Line]:
        view, words = self.view, self.wording
        notes = [self._file_problem] if self._file_problem else []
        above = [
            line for note in notes for line in wrap(" " + words.message(note), width, "bad", 1)
        ]
        below = self._summary(width) if view.shows_summary else []
        scenario = self.session.scenario
        for note in [*_doubts(scenario.model), *scenario.broken_assumptions()][:2]:
            below += wrap(" ! " + words.message(note), width, "warn", hang=3)
        top = [*self.banner(width), *above]
        room = max(5, height - len(top) - len(below))
        lines = view.lines(width, room)[:room]
        return [*top, *(faded(lines) if above else lines), *[[]] * (room - len(lines)), *below]

    def _summary(self, width: int) -> list[Line]:
        analysis = self._analysis.get(self.session.scenario)
        lines: list[Line] = []
        if analysis is not None:
            from epitui.present.analysis.sections import summary_lines

            lines = [
                [Span(" "), *line] for line in summary_lines(analysis, width - 1, self.wording)
            ]
        lines += [[]] * (_SUMMARY_HEIGHT - len(lines))
        return faded(lines) if self._analysis.stale else lines

    def hint_lines(self, width: int, _: int) -> list[Line]:
        """Two lines: the chosen field explained, then the tab's keys if that leaves room."""
        lines = self.told_lines(width) or wrap(self.form.hint(), width, hang=1)
        if self.form.editor is None:
            lines.append(key_bar([*self.view.keys(), *self._shared_keys()], width, self.wording))
        return lines
