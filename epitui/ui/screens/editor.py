"""The editor of model files. It checks as you type, and keeps a draft until the text is saved."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from textual import events
from textual.app import ComposeResult

from epitui.errors import InputError, Message
from epitui.learning.inspection import Findings, inspect_model
from epitui.model.editing import Editing
from epitui.model.model import Model
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.lines import Line, Span, cell_len, fit
from epitui.present.problems import findings_lines
from epitui.present.starter import copied_text, starter_text
from epitui.storage.files import SIZE_LIMIT, read_text
from epitui.storage.workspace import BUILTIN_MODELS, file_stem, workspace
from epitui.ui.dialogs import Menu, Prompt, Words
from epitui.ui.keys import Action, Key
from epitui.ui.page import Page
from epitui.ui.screens.model import ModelScreen, open_model
from epitui.ui.widgets.panel import Panel
from epitui.ui.widgets.source_area import SourceArea
from epitui.ui.widgets.status import faded, progress_line

_DRAFT_DELAY = 0.2
_STATUS_HEIGHT = 4


def _checked(request: tuple[str, Path]) -> tuple[tuple[str, Path], Findings]:
    return request, inspect_model(*request)


class EditorScreen(Page):
    """Edits a learner's file in place, a copy of a built-in model, or, given nothing, a starter."""

    def __init__(self, source: Model | Path | None = None) -> None:
        super().__init__()
        self.editing = self._opened(source.path if isinstance(source, Model) else source)
        stem = source.id if isinstance(source, Model) else "model"
        self._suggested_name = self.wording.say("editor.suggested_name", name=stem)
        draft = None
        with suppress(InputError):
            draft = self.editing.resume()
        if draft is not None:
            self.told = (self.wording.say("editor.resumed"), "accent")
        self.area = SourceArea(self.editing.saved if draft is None else draft)
        self._check = self.epitui.jobs.new(_checked)
        self._kept = self.area.text  # as of the last draft
        self._draft_due = False
        self._chosen = 0  # among the problems
        self._jump_due = True
        self._early: list[events.Key | events.Paste] | None = []  # keys before the first frame

    def _opened(self, path: Path | None) -> Editing:
        if path is None:
            return Editing(None, None, starter_text(self.wording.lang))
        if path.parent == BUILTIN_MODELS:
            return Editing(path, None, copied_text(load_model(path), self.wording.lang))
        try:
            return Editing(path, path, read_text(path))
        except InputError as error:
            self.told = (self.wording.message(error.message), "bad")
            return Editing(path, path, "")

    @property
    def _path(self) -> Path:
        return self.editing.path or workspace().models / f"{self._suggested_name}.toml"

    @property
    def _changed(self) -> bool:
        return self.area.text != self.editing.saved

    def panels(self) -> ComposeResult:
        yield Panel(self._header, classes="row")
        yield self.area
        status = Panel(self._status, click=lambda *_: self._jump())
        status.styles.height = _STATUS_HEIGHT
        yield status
        yield self.footer()

    def on_mount(self) -> None:
        self.set_focus(self.area)
        self.call_after_refresh(self._replay)

    def _replay(self) -> None:
        early, self._early = self._early or [], None
        for event in early:
            if isinstance(page := self.app.screen, Page):
                page.take(event)
        self.epitui.redraw()

    def on_unmount(self) -> None:
        with suppress(InputError):
            self._write_draft()

    def on_text_area_selection_changed(self) -> None:
        self.epitui.redraw()

    def keys(self) -> list[Key]:
        return [
            Key({"ctrl+s": self._save}, "editor.key_save", "editor.save", "^s"),
            Key({"ctrl+g": self._jump}, "editor.key_jump", "editor.jump", "^g"),
            Key({"escape": self._leave}, "editor.key_back", "editor.back"),
            Key({"ctrl+z": self.area.undo}, "editor.key_undo", "editor.undo", "^z"),
            Key({"ctrl+y": self.area.redo}, "editor.key_redo"),
            Key({"ctrl+n": self._ask_name}, "editor.key_save_as"),
            Key({}, "editor.key_select", shown="Shift+↑↓←→"),
            Key({}, "editor.key_clipboard", shown="^x ^c ^v"),
        ]

    def common_keys(self) -> list[Key]:
        """Without those that are letters, which here are typed."""
        keys = []
        for key in super().common_keys():
            if actions := {name: act for name, act in key.actions.items() if len(name) > 1}:
                keys.append(Key(actions, key.help, key.hint, key.shown))
        return keys

    def take(self, event: events.Key | events.Paste) -> bool:
        if self._early is not None:
            self._early.append(event)
            return True
        self.told, self._jump_due = None, False
        if isinstance(event, events.Key):
            taken = super().take(event) or self.area.press(event)
        elif len(self.area.text) + len(event.text) > SIZE_LIMIT:
            self.tell(self.wording.say("editor.too_large", limit=SIZE_LIMIT // 1024), "bad")
            return True
        else:
            self.area.type("\n".join(f"{event.text}.".splitlines())[:-1])
            taken = True
        if self.area.text != self._kept and not self._draft_due:
            self._draft_due = True
            self.set_timer(_DRAFT_DELAY, self._keep_draft)
        return taken

    def _write_draft(self) -> None:
        if (text := self.area.text) != self._kept:
            self.editing.keep(text)
            self._kept = text

    def _keep_draft(self) -> bool:
        self._draft_due = False
        try:
            self._write_draft()
        except InputError as error:
            self.tell(self.wording.say("editor.no_draft", why=error.message), "warn")
            return False
        return True

    def _leave(self) -> None:
        if not self._changed:
            self.go_back()
            return
        options: list[tuple[Words, Action]] = [
            (Message("editor.go_on"), lambda: None),
            (Message("editor.save_now"), self._save),
            (Message("editor.keep_draft"), self._leave_with_draft),
            (Message("editor.discard"), self._discard),
        ]
        self.app.push_screen(Menu(Message("editor.unsaved"), options))

    def _leave_with_draft(self) -> None:
        if self._keep_draft():
            self.go_back()

    def _discard(self) -> None:
        self._kept = self.area.text
        with suppress(InputError):
            self.editing.discard()
        self.go_back()

    def _save(self) -> None:
        if self.editing.path is None:
            self._ask_name()
        else:
            self._save_at(self.editing.path)

    def _ask_name(self) -> None:
        def named(name: str) -> None:
            self._save_at(workspace().models / f"{file_stem(name.removesuffix('.toml'))}.toml")

        heading, text = Message("editor.save_as"), Message("editor.name")
        self.app.push_screen(Prompt(heading, named, initial=self._path.stem, text=text))

    def _save_at(self, path: Path) -> None:
        if not self.editing.would_overwrite(path):
            self._write(path)
            return
        key = "editor.changed_on_disk" if path == self.editing.path else "save.exists"
        options: list[tuple[Words, Action]] = [
            (Message("save.other_name"), self._ask_name),
            (Message("save.replace"), partial(self._write, path)),
        ]
        text = Message(key, path=path.name)
        self.app.push_screen(Menu(Message("editor.save_as"), options, text=text))

    def _write(self, path: Path) -> None:
        try:
            self.editing.save(self.area.text, path)
        except InputError as error:
            self.tell(self.wording.say("editor.not_saved", why=error.message), "bad")
            return
        self._kept = self.area.text
        try:
            model = load_model(path)
        except InputError:
            self._chosen, self._jump_due = 0, True
            self.tell(self.wording.say("editor.saved_broken", path=path.name), "warn")
        else:
            self._show(model)

    def _show(self, model: Model) -> None:
        app = self.epitui
        self.go_back()
        if isinstance(app.screen, ModelScreen):
            app.screen.go_back()  # its session stays, so that its edits are not lost
        if isinstance(app.screen, Page):
            open_model(app.screen, Scenario.of(model))
        if isinstance(app.screen, Page):
            shown = model.path.name if workspace().confined else str(model.path)
            app.screen.tell(app.wording.say("save.saved", path=shown), "good")

    def _problems(self) -> list[Message]:
        findings = self._findings()
        return [*findings.errors, *findings.warnings] if findings else []

    def _findings(self) -> Findings | None:
        return self._check.result[1] if self._check.result else None

    def _line_of(self, problem: Message) -> int | None:
        place = problem.place
        return place.line if place and place.file == str(self._path) else None

    def _jump(self) -> None:
        """To the problem that is shown, or to the next if the cursor is already there."""
        if problems := self._problems():
            if self._line_of(problems[self._chosen % len(problems)]) in (self._row, None):
                self._chosen += 1
            self._go_to(problems[self._chosen % len(problems)])

    def _go_to(self, problem: Message) -> None:
        if line := self._line_of(problem):
            self.area.move_cursor((min(line, self.area.document.line_count) - 1, 0), center=True)

    @property
    def _row(self) -> int:
        return self.area.cursor_location[0] + 1

    def draw(self) -> None:
        request = (self.area.text, self._path)
        checked = self._check.get(request)
        if checked and checked[0] == request:
            errors, warnings = checked[1].errors, checked[1].warnings
            style = "bad" if errors else "warn"
            self.area.mark({self._line_of(p) or 0: style for p in [*errors, *warnings]})
            if self._jump_due and self._early is None:
                self._jump_due = False
                for error in errors[:1]:
                    self._go_to(error)
        super().draw()

    def _header(self, width: int, _: int) -> list[Line]:
        words = self.wording
        name = words.plain(self._path.name) if self.editing.path else words.say("editor.unnamed")
        title = [Span(f" {words.say('editor.title')}  ", "heading"), Span(name, "strong")]
        title += [Span("*", "warn")] if self._changed else []
        where = words.say("editor.position", line=self._row, count=self.area.document.line_count)
        return [[*fit(title, width - cell_len(where) - 1), Span(where, "muted")]]

    def _status(self, width: int, height: int) -> list[Line]:
        rule: Line = [Span(self.wording.plain("─") * width, "muted")]
        if (findings := self._findings()) is None:
            return [rule, progress_line(self._check, self.wording)]
        lines = findings_lines(findings, self._chosen, width, self.wording)
        lines = [*self.told_lines(width), *(faded(lines) if self._check.stale else lines)]
        return [rule, *lines]
