"""The editable form at the left of a model's screen."""

from collections.abc import Callable
from functools import partial

from epitui.errors import InputError, Message
from epitui.model.text import Text
from epitui.present.lines import Line, Span, cell_len, fit, wrap
from epitui.present.wording import Wording
from epitui.ui.fields import Field, fields_of
from epitui.ui.keys import Action, Key
from epitui.ui.session import Session
from epitui.ui.widgets.line_editor import LineEditor
from epitui.ui.widgets.scroller import Scroller

_VALUE_WIDTH = 10


class Form:
    def __init__(self, session: Session, wording: Callable[[], Wording]) -> None:
        self.session, self._wording = session, wording
        self.editor: LineEditor | None = None
        self.problem: Message | None = None
        self._abandoned: tuple[Field, LineEditor] | None = None
        self._scroller = Scroller()
        self._field_on_row: dict[int, int] = {}

    @property
    def field(self) -> Field:
        fields = fields_of(self.session.scenario)
        return fields[min(self.session.chosen_field, len(fields) - 1)]

    def keys(self) -> list[Key]:
        move: dict[str, Action] = {"up": partial(self.move, -1), "down": partial(self.move, 1)}
        if self.editor is not None:
            return [
                Key({"enter": self._accept}, "form.key_accept", "form.accept"),
                Key({"escape": self._abandon}, "form.key_cancel", "form.cancel"),
                Key(move, "form.key_field"),
            ]
        nudge = self._nudge
        ends = {"home": partial(self.choose, 0), "end": partial(self.choose, -1)}
        sections = {"pageup": partial(self._jump, -1), "pagedown": partial(self._jump, 1)}
        digits = {digit: partial(self._type, digit) for digit in "0123456789"}
        return [
            Key(move, "form.key_field", "form.field"),
            Key(
                {"left": partial(nudge, -1), "right": partial(nudge, 1)},
                "form.key_adjust",
                "form.adjust",
            ),
            Key({"enter": self._type}, "form.key_type", "form.type"),
            Key(digits, "form.key_digits", shown="0…9"),
            Key(
                {"shift+left": partial(nudge, -1, True), "shift+right": partial(nudge, 1, True)},
                "form.key_fine",
            ),
            Key(ends, "form.key_ends"),
            Key(sections, "form.key_sections"),
            Key(
                {"backspace": self._reset_field, "delete": self._reset_field},
                "form.key_reset_field",
            ),
        ]

    def move(self, step: int) -> None:
        count = len(fields_of(self.session.scenario))
        self.choose(min(self.session.chosen_field, count - 1) + step)

    def _jump(self, direction: int) -> None:
        fields, here = fields_of(self.session.scenario), self.session.chosen_field
        firsts = [
            i for i, field in enumerate(fields) if i == 0 or field.section != fields[i - 1].section
        ]
        firsts = firsts[::direction]
        self.choose(next((i for i in firsts if (i - here) * direction > 0), firsts[0]))

    def choose(self, index: int) -> None:
        if self.editor is not None:
            self._accept()
        if self.editor is None:
            self.session.chosen_field = index % len(fields_of(self.session.scenario))
            self.session.form_hidden = False

    def click(self, _: int, y: int) -> None:
        index = self._field_on_row.get(y + self._scroller.top)
        if index == self.session.chosen_field and self.editor is None:
            self._type()
        elif index is not None:
            self.choose(index)

    def _nudge(self, direction: int, fine: bool = False) -> None:
        session = self.session
        session.change(self.field.nudged(session.scenario, session.origin, direction, fine))

    def _reset_field(self) -> None:
        session, field = self.session, self.field
        session.change(field.set(session.scenario, field.number(session.origin)))

    def _type(self, first: str = "") -> None:
        self.session.form_hidden = False
        field = self.field
        if field.is_method:
            self._nudge(0 if first else 1)
        elif first:
            self.editor = LineEditor(first)
        elif self._abandoned and self._abandoned[0] == field:
            self.editor = self._abandoned[1]
            self.editor.selected = True
        else:
            self.editor = LineEditor(
                field.text(self.session.scenario, self._wording()), selected=True
            )
        self._abandoned = None

    def _accept(self) -> None:
        assert self.editor is not None
        field, scenario = self.field, self.session.scenario
        try:
            value = field.quantity.read(self.editor.text)
        except InputError as error:
            self.problem = error.message
            self.editor.selected = True
            return
        if value != field.number(scenario):
            self.session.change(field.set(scenario, value))
        self.editor = self.problem = None

    def _abandon(self) -> None:
        # Kept, because a delayed arrow key can arrive as Escape.
        if self.editor is not None and not self.editor.selected:
            self._abandoned = (self.field, self.editor)
        self.editor = self.problem = None

    def hint(self) -> Line:
        """The chosen field explained or, while typing, how the text is read."""
        wording = self._wording()
        session, field = self.session, self.field
        quantity, title = field.quantity, field.title(session.scenario, wording)
        line = [Span(f" {title}: ", "accent")]
        if self.editor is not None and not self.editor.selected:
            try:
                reading = wording.say("form.read_as", value=quantity.read(self.editor.text))
                return [*line, Span(reading)]
            except InputError:
                pass
        unit = wording.text(self._unit(field))
        about = [" ".join(filter(None, [field.label(wording), f"({unit})" if unit else ""]))]
        if field.section == "controls":
            about.append(wording.say("form.held"))
        if field.section != "run":
            about.append(wording.message(quantity.range))
        line.append(Span(", ".join(filter(None, about))))
        if field.number(session.scenario) != field.number(session.origin):
            line.append(
                Span(
                    " " + wording.say("form.was", value=field.text(session.origin, wording)), "warn"
                )
            )
        if quantity.note:
            line.append(Span(". " + wording.text(quantity.note), "muted"))
        return line

    def _unit(self, field: Field) -> Text:
        if field.section == "run" and field.name == "t_end":
            return self.session.model.time_unit
        return field.quantity.unit or (
            self.session.model.unit if field.section == "start" else Text()
        )

    def lines(self, width: int, height: int) -> list[Line]:
        wording = self._wording()
        scenario, chosen = self.session.scenario, self.field
        fields = fields_of(scenario)
        titles = [field.title(scenario, wording) for field in fields]
        title_width = min(max(map(cell_len, titles)), 8 if width < 30 else 12)
        lines: list[Line] = []
        self._field_on_row = {}
        for index, (field, title) in enumerate(zip(fields, titles, strict=True)):
            if index == 0 or field.section != fields[index - 1].section:
                lines.append([Span(" " + wording.say(f"form.section_{field.section}"), "muted")])
            self._field_on_row[len(lines)] = index
            first = len(lines) - 1
            lines.append(
                self._row(field, fit([Span(title)], title_width), field == chosen, width - 1)
            )
            if field == chosen:
                if self.problem:
                    lines += wrap(" " + wording.message(self.problem), width - 1, "bad", hang=1)
                self._scroller.reveal(first, len(lines), height)
        window = self._scroller.window(lines, width, height, wording)
        if self._scroller.overflows:
            return window
        wall = Span(wording.plain("│"), "muted")
        return [[*fit(line, width - 1), wall] for line in window + [[]] * (height - len(window))]

    def _row(self, field: Field, title: Line, chosen: bool, width: int) -> Line:
        wording, session = self._wording(), self.session
        style = "accent selected" if chosen else ""
        lead = wording.plain("▸ " if chosen else "  ") + "".join(span.text for span in title) + " "
        room = width - cell_len(lead)
        if chosen and self.editor is not None:
            return [
                Span(lead, "accent"),
                *self.editor.line(room, wording, "bad" if self.problem else ""),
            ]
        changed = field.number(session.scenario) != field.number(session.origin)
        value = field.text(session.scenario, wording)
        if len(value) + changed > min(room, 16):
            value = wording.plain("≈") + wording.number(field.number(session.scenario), 3)
        value += "" if not changed else " *" if len(value) + 2 <= room else "*"
        line = [
            Span(lead, style),
            Span(value.ljust(min(room, _VALUE_WIDTH)), style or ("warn" if changed else "")),
        ]
        if room > 2 * _VALUE_WIDTH and field.section != "run":
            line.append(Span(" " + field.label(wording), style or "muted"))
        return fit(line, width, style=style)
