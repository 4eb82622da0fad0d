"""The save menu: choose what, then where. Nothing is overwritten without asking."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from epitui.errors import InputError, Message
from epitui.learning.progress import Progress
from epitui.learning.records import as_json
from epitui.present.lines import text_of
from epitui.present.starter import copied_text
from epitui.storage.files import exists, read_text, write_file
from epitui.storage.workspace import BUILTIN_MODELS, workspace
from epitui.ui.dialogs import Menu, Prompt, Wait
from epitui.ui.keys import Key
from epitui.ui.page import Page
from epitui.ui.views.base import ChartMaker, Export, View

if TYPE_CHECKING:
    from epitui.present.charts.figures import FigureKind
    from epitui.present.report import ReportKind

_PICTURES: "tuple[FigureKind, ...]" = ("png", "svg", "pdf")
_REPORTS: "dict[ReportKind, str]" = {"md": "Markdown", "tex": "LaTeX"}


def exports_of(view: View) -> list[Export]:
    """The view's own, then its chart as text and pictures, then the report."""
    scenario, wording, chart = view.session.scenario, view.wording, view.chart()

    def chart_text() -> str:
        from epitui.present.charts.plot import draw
        from epitui.present.runs import scenario_title

        assert chart is not None
        lines = (text_of(line).rstrip() for line in draw(chart(), 100, 30, wording))
        return "\n".join([scenario_title(scenario, wording), *lines]) + "\n"

    def picture(drawn: ChartMaker, kind: "FigureKind") -> bytes:
        from epitui.present.charts.figures import figure_bytes

        return figure_bytes(drawn(), wording, kind)

    def pictures(drawn: ChartMaker, label: str, ending: str = "") -> list[Export]:
        return [
            Export(
                Message(label, kind=kind.upper()), f"{ending}.{kind}", partial(picture, drawn, kind)
            )
            for kind in _PICTURES
        ]

    def report(kind: "ReportKind") -> str:
        from epitui.present.report import report_text

        return report_text(scenario, wording, kind)

    def model_file() -> str:
        model = scenario.model
        builtin = model.path.parent == BUILTIN_MODELS
        return copied_text(model, wording.lang) if builtin else read_text(model.path)

    exports = view.exports()
    if chart is not None:
        exports.append(Export(Message("save.chart_text"), ".txt", chart_text))
        exports += pictures(chart, "save.picture")
    if controls := view.controls_chart():
        exports += pictures(controls, "save.controls_picture", "-controls")
    exports += [
        Export(Message("save.report", kind=name), f".{kind}", partial(report, kind))
        for kind, name in _REPORTS.items()
    ]
    return [*exports, Export(Message("save.model_file"), ".toml", model_file)]


def record_export() -> Export:
    """The learner's progress, as `epitui progress --json` hands it in."""

    def record() -> str:
        progress = Progress.load()
        if progress.failure:
            raise progress.failure
        return json.dumps(as_json(progress.record)) + "\n"

    return Export(Message("save.record"), "-progress.json", record)


class SaveMenu(Menu):
    """`stem` starts the suggested file names."""

    def __init__(self, page: Page, exports: Sequence[Export], stem: str) -> None:
        options = [(export.label, partial(_ask_name, page, export, stem)) for export in exports]
        super().__init__(Message("save.title"), options)
        self._page, self._exports = page, exports

    def keys(self) -> list[Key]:
        select, _, close = super().keys()
        return [
            select,
            Key({"enter": self.choose}, "save.key_file", "save.file"),
            Key({"c": self._copy}, "save.key_clipboard", "save.clipboard"),
            close,
        ]

    def _copy(self) -> None:
        export, page = self._exports[self.chosen], self._page
        self.go_back()
        page.app.push_screen(Wait(export.label, export.make, partial(_to_clipboard, page)))


def _to_clipboard(page: Page, content: str | bytes) -> None:
    if isinstance(content, bytes):
        try:
            content = content.decode()
        except UnicodeDecodeError:
            page.tell(page.wording.say("save.not_text"), "warn")
            return
    page.app.copy_to_clipboard(content)
    page.tell(page.wording.say("save.copied"))


def _ask_name(page: Page, export: Export, stem: str) -> None:
    def named(typed: str) -> None:
        path = workspace().locate(
            typed if Path(typed).suffix else typed + Path("x" + export.suffix).suffix
        )
        workspace().admit(path, writing=True)
        if not exists(path):
            make(path, overwrite=False)
            return
        options = [
            (Message("save.other_name"), partial(_ask_name, page, export, stem)),
            (Message("save.replace"), partial(make, path, overwrite=True)),
        ]
        page.app.push_screen(Menu(export.label, options, text=Message("save.exists", path=typed)))

    def make(path: Path, overwrite: bool) -> None:
        page.app.push_screen(Wait(export.label, export.make, partial(write, path, overwrite)))

    def write(path: Path, overwrite: bool, content: str | bytes) -> None:
        try:
            write_file(path, content, overwrite=overwrite)
        except InputError as error:
            page.app.push_screen(Prompt(export.label, named, initial=str(path), text=error.message))
        else:
            shown = path.name if workspace().confined else str(path.absolute())
            page.tell(page.wording.say("save.saved", path=shown), "good")

    question = Message("save.name")
    page.app.push_screen(Prompt(export.label, named, initial=stem + export.suffix, text=question))
