"""Home: the models, the lessons, and the learner's own models."""

from textual.app import ComposeResult

from epitui.present.lines import Line, Span, cell_len, fit, text_of, wrap
from epitui.storage.workspace import file_stem, workspace
from epitui.ui.keys import Key
from epitui.ui.page import Page
from epitui.ui.screens.home_items import Item, Section, home_sections
from epitui.ui.widgets.panel import Panel
from epitui.ui.widgets.scroller import Scroller


class HomeScreen(Page):
    def __init__(self) -> None:
        super().__init__()
        self._sections: list[Section] | None = None
        self._chosen_id = ""
        self._scroller = Scroller()
        self._item_on_row: dict[int, Item] = {}

    @property
    def sections(self) -> list[Section]:
        if self._sections is None:
            self._sections = home_sections(self)
        return self._sections

    @property
    def items(self) -> list[Item]:
        return [item for section in self.sections for item in section.items]

    @property
    def chosen(self) -> Item:
        return next((item for item in self.items if item.id == self._chosen_id), self.items[0])

    def panels(self) -> ComposeResult:
        yield Panel(self._header, classes="row")
        yield Panel(self._list, click=self._click, wheel=self._move, classes="fill")
        detail = Panel(self._detail)
        detail.styles.height = 2
        yield detail
        yield self.footer()

    def on_screen_suspend(self) -> None:
        if not self.app.screen.is_modal:
            self._sections = None  # progress and the learner's files may change meanwhile

    def keys(self) -> list[Key]:
        move = {"up": lambda: self._move(-1), "down": lambda: self._move(1)}
        jump = {"tab": lambda: self._jump(1), "shift+tab": lambda: self._jump(-1)}
        ends = {"home": lambda: self._choose(0), "end": lambda: self._choose(-1)}
        pages = {"pageup": jump["shift+tab"], "pagedown": jump["tab"]}
        return [
            Key(move, "app.key_select", "app.select"),
            Key({"enter": self._open}, "home.key_open", "home.open"),
            Key(jump | pages, "home.key_section", "home.section", "Tab"),
            Key(ends, "home.key_ends"),
            Key({"s": self._hand_in}, "home.key_hand_in", "home.hand_in"),
        ]

    def _hand_in(self) -> None:
        from epitui.ui.saving import SaveMenu, record_export

        self.app.push_screen(
            SaveMenu(self, [record_export()], file_stem(workspace().learner or "epitui"))
        )

    def _open(self) -> None:
        self._chosen_id = self.chosen.id
        self.chosen.open()

    def _choose(self, index: int) -> None:
        items = self.items
        self._chosen_id = items[index % len(items)].id

    def _move(self, step: int) -> None:
        self._choose(self.items.index(self.chosen) + step)

    def _jump(self, step: int) -> None:
        sections = self.sections
        index = next(i for i, section in enumerate(sections) if self.chosen in section.items)
        self._chosen_id = sections[(index + step) % len(sections)].items[0].id

    def _click(self, _: int, y: int) -> None:
        if item := self._item_on_row.get(y + self._scroller.top):
            self._chosen_id = item.id
            item.open()

    def _header(self, width: int, _: int) -> list[Line]:
        words, learner = self.wording, workspace().learner
        line = [Span(" epitui  ", "heading"), Span(words.say("home.tagline"))]
        return [[*line, Span(words.plain(f" · {learner}"), "muted")] if learner else line]

    def _list(self, width: int, height: int) -> list[Line]:
        if self.app.screen is not self and not self.app.screen.is_modal:
            return []
        words, chosen = self.wording, self.chosen
        roomy = len(self.items) + 2 * len(self.sections) <= height
        lines: list[Line] = []
        self._item_on_row = {}
        for section in self.sections:
            lines += [[]] * roomy + [[Span(" " + words.message(section.title), "heading")]]
            titles = [item.title(words) for item in section.items]
            column = min(max(map(cell_len, titles)), width - 24)
            for item, title in zip(section.items, titles, strict=True):
                style = "accent selected" if item is chosen else ""
                lead = words.plain(" ▸ " if style else "   ") + text_of(fit([Span(title)], column))
                line = [Span(lead + "  ", style), Span(item.remark(words), style or "muted")]
                if style:
                    self._scroller.reveal(len(lines) - 1 - roomy, len(lines), height)
                self._item_on_row[len(lines)] = item
                lines.append(fit(line, width - 1, style=style))
        return self._scroller.window(lines, width, height, words)

    def _detail(self, width: int, _: int) -> list[Line]:
        if self.app.screen is not self and not self.app.screen.is_modal:
            return []
        return self.told_lines(width) or wrap(" " + self.chosen.detail(self.wording), width, hang=1)
