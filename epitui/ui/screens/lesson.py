"""A lesson's screen: one step's text, and its chart or analysis beside it or a key away."""

from dataclasses import replace
from functools import partial

from textual.app import ComposeResult

from epitui.learning.lesson import ChoiceQuestion, Lesson, TaskQuestion
from epitui.present.lesson.contents import contents, header, progress_rule, score
from epitui.present.lines import Line
from epitui.ui.dialogs import Menu
from epitui.ui.keys import Action, Key, key_bar
from epitui.ui.lesson.panes import SIDE_BY_SIDE, Panes
from epitui.ui.lesson.sitting import Sitting
from epitui.ui.page import Page
from epitui.ui.widgets.line_editor import LineEditor
from epitui.ui.widgets.panel import Panel


def _preload(_: None) -> None:
    """Load the solver while the first step is being read, so that no later step waits for it."""
    import epitui.evidence.meanings
    import epitui.present.analysis.sections
    import epitui.present.charts.plot
    import epitui.solver.simulate
    import epitui.ui.lesson.simulator  # noqa: F401


class LessonScreen(Page):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.lesson = lesson
        self.sitting = Sitting(self.epitui, lesson)
        self.panes = Panes(self.sitting)
        self.text = self.panes.text
        self._when_marked: Action | None = None
        self._preloading = self.epitui.jobs.new(_preload)
        self.sitting.go_to(self.sitting.index)

    @property
    def is_saving(self) -> bool:
        return bool(self.sitting.waiting)

    def panels(self) -> ComposeResult:
        top = Panel(self._header)
        top.styles.height = 2
        yield top
        yield Panel(self._body, click=self.panes.click, wheel=self.panes.wheel, classes="fill")
        yield self.footer()

    # What the keys do

    def typing_in(self) -> LineEditor | None:
        attempt = self.sitting.attempt
        return attempt.box if attempt.typing and not self.panes.viewing else None

    def typed(self) -> None:
        attempt = self.sitting.attempt
        attempt.verdict = attempt.slip = None
        self.text.wanted = ("answer",)

    def keys(self) -> list[Key]:
        typing = self.typing_in() is not None
        leave = (
            self._show_view if self.panes.viewing else self._leave_box if typing else self._leave
        )
        leaving = "text" if self.panes.viewing else "leave_box" if typing else "leave"
        back = [Key({"escape": leave}, f"lesson.key_{leaving}", f"lesson.do_{leaving}")]
        is_nested = typing or self.panes.viewing  # then the way out must stay in the footer
        is_wide = self.app.size.width >= SIDE_BY_SIDE  # or else the header offers the view
        simulate = dict.fromkeys(("x", "f4"), self._simulate)
        return [
            *([] if self.panes.viewing else self._question_keys()),
            self._turning_key(),
            *(back if is_nested else []),
            *(key if is_wide else replace(key, hint="") for key in self._view_keys()),
            Key(simulate, "lesson.key_simulator", "lesson.simulator", "F4" if typing else "x"),
            *([] if is_nested else back),
            Key({"c": self._contents}, "lesson.key_contents", "" if typing else "lesson.contents"),
            *(self.panes.view.keys() if self.panes.viewing else []),
        ]

    def _turning_key(self) -> Key:
        actions = {"left": partial(self._turn, -1), "right": partial(self._turn, 1)}
        box = self.typing_in()
        hint = "lesson.skip" if self.sitting.is_open else "lesson.turn"
        return Key(actions, "lesson.key_turn", "" if box and box.text else hint)

    def _question_keys(self) -> list[Key]:
        sitting, attempt, question = self.sitting, self.sitting.attempt, self.sitting.step.question
        action, name = self._enter()
        keys = [Key({"enter": action}, "lesson.key_enter", f"lesson.do_{name}")]
        if isinstance(question, ChoiceQuestion) and not attempt.solved:
            digits = {str(i + 1): partial(self._choose, i) for i in range(len(question.options))}
            moves = {"up": partial(self._move, -1), "down": partial(self._move, 1)}
            keys.insert(0, Key(moves | digits, "lesson.key_choose", "app.select", "↑↓"))
        if question and not attempt.finished:
            hint = "lesson.hint" if attempt.hints < self._hint_count else "lesson.reveal"
            shown = "F3" if attempt.typing else "h"
            keys.append(Key({"h": self._help, "f3": self._help}, "lesson.key_hint", hint, shown))
        elif question:
            keys.append(Key({"r": sitting.start_again}, "lesson.key_again"))
        rows = {"up": -1, "down": 1, "pageup": -self._page_rows, "pagedown": self._page_rows}
        scroll = {name: partial(self.text.scroll, count) for name, count in rows.items()}
        return [*keys, Key(scroll, "app.key_scroll")]

    def _view_keys(self) -> list[Key]:
        if (exhibit := self.sitting.step.exhibit) is None:
            return []
        is_beside = self.app.size.width >= SIDE_BY_SIDE
        hint = "lesson.enlarge" if is_beside else f"lesson.view_{exhibit.view}"
        hint = "" if self.panes.viewing or self.sitting.is_locked else hint
        scroll = {"up": partial(self.panes.wheel, -1), "down": partial(self.panes.wheel, 1)}
        scrolling = [Key(scroll, "app.key_scroll")] if self.panes.viewing else []
        return [Key({"tab": self._show_view}, "lesson.key_view", hint), *scrolling]

    def _enter(self) -> tuple[Action, str]:
        """What Enter does now, and its name: always the natural thing to do next."""
        sitting, attempt, question = self.sitting, self.sitting.attempt, self.sitting.step.question
        ready = attempt.box.text.strip() if attempt.typing else attempt.chosen
        if sitting.waiting:
            return (lambda: None), "check"
        if ready and not attempt.solved and (attempt.typing or not attempt.finished):
            return partial(sitting.submit, ready), "check"
        if self.text.has_more:
            return partial(self.text.scroll, self._page_rows), "more"
        if not sitting.is_open:
            is_last = sitting.index + 1 == len(self.lesson.steps)
            return partial(self._turn, 1), "finish" if is_last else "next"
        if isinstance(question, TaskQuestion):
            return self._simulate, "start"
        if isinstance(question, ChoiceQuestion):
            return partial(self._choose, 0), "check"
        return partial(setattr, attempt, "typing", True), "check" if attempt.typing else "type"

    @property
    def _hint_count(self) -> int:
        return len(self.lesson.words(self.sitting.step, self.wording.lang).hints)

    @property
    def _page_rows(self) -> int:
        return max(1, self.app.size.height - 6)

    def _choose(self, index: int) -> None:
        self.sitting.choose(index)
        self.text.wanted = ("answer",)

    def _move(self, step: int) -> None:
        question, chosen = self.sitting.step.question, self.sitting.attempt.chosen
        assert isinstance(question, ChoiceQuestion)
        self._choose(question.options.index(chosen) + step if chosen else min(step, 0))

    def _help(self) -> None:
        self.sitting.help(self._hint_count)
        self.text.wanted = ("answer", "reply" if self.sitting.attempt.finished else "hints")

    def _turn(self, step: int) -> None:
        if step > 0:
            self.sitting.skip()
        index = self.sitting.index + step
        if index == len(self.lesson.steps):
            self._once_marked(self._finish)
        elif index >= 0:
            self._go_to(index)

    def _go_to(self, index: int) -> None:
        self.sitting.go_to(index)
        self.panes.viewing, self.text.has_more = False, False
        self.text.scroller.top, self.text.wanted = 0, ()

    def _show_view(self) -> None:
        if self.sitting.is_locked:
            self.tell(self.wording.say("lesson.locked"))
        else:
            self.panes.viewing = not self.panes.viewing

    def _leave_box(self) -> None:
        self.sitting.attempt.typing = False

    def _once_marked(self, action: Action) -> None:
        """A page that is out of sight has its work cancelled, which would lose an answer."""
        if self.sitting.waiting:
            self._when_marked = action
        elif self.app.screen is self:
            action()

    def _leave(self) -> None:
        self._once_marked(self.go_back)

    def _simulate(self) -> None:
        from epitui.ui.lesson.simulator import Simulator

        if self.sitting.is_locked and not isinstance(self.sitting.step.question, TaskQuestion):
            return self.tell(self.wording.say("lesson.locked"))
        screen = Simulator(
            self.sitting.session(to_change=True), self.panes.reminder, self._returned
        )
        return self._once_marked(partial(self.app.push_screen, screen))

    def _returned(self) -> None:
        sitting = self.sitting
        if isinstance(sitting.step.question, TaskQuestion) and not sitting.attempt.solved:
            self.panes.viewing = False
            sitting.submit(sitting.session(to_change=True).scenario)

    def _contents(self) -> None:
        labels = contents(self.lesson, self.sitting.progress.lesson(self.lesson.id))
        options = [(label, partial(self._go_to, i)) for i, label in enumerate(labels)]
        self.app.push_screen(Menu(self.lesson.title, options, chosen=self.sitting.index))

    def _finish(self) -> None:
        from epitui.ui.lesson.ending import ending_options

        record = self.sitting.progress.lesson(self.lesson.id)
        options = ending_options(self, record, self._go_to)
        self.app.push_screen(Menu(self.lesson.title, options, text=score(self.lesson, record)))

    # Drawing

    def draw(self) -> None:
        if self.sitting.collect():
            self.text.wanted = ("answer", "reply")
        if self._when_marked and not self.sitting.waiting:
            self.app.call_later(self._once_marked, self._when_marked)
            self._when_marked = None
        if problems := self.sitting.progress.take_problems():
            self.told = (" ".join(map(self.wording.message, problems)), "warn")
        super().draw()
        self._preloading.get(None)

    def _header(self, width: int, _: int) -> list[Line]:
        sitting, words = self.sitting, self.wording
        record = sitting.progress.lesson(self.lesson.id)
        # The footer has no room for every key, and a view that is out of sight must not be missed.
        offer = key_bar(self._view_keys(), width, words) if width < SIDE_BY_SIDE else []
        return [
            header(self.lesson, sitting.index, width, words, offer),
            progress_rule(self.lesson, sitting.index, record, width, words),
        ]

    def _body(self, width: int, height: int) -> list[Line]:
        told = self.told_lines(width)[: height // 2]
        room = height - len(told)
        lines = self.panes.lines(width, room)[:room]
        return [*lines, *[[]] * (room - len(lines)), *told]
