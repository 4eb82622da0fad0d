"""What a tab of the model screen provides, and the list of tabs."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from epitui.errors import Message
from epitui.model.model import Model
from epitui.present.document import Document
from epitui.present.layout import lay_out
from epitui.present.lines import Line, Span
from epitui.present.wording import Wording
from epitui.ui.jobs import Job
from epitui.ui.keys import Key
from epitui.ui.session import Session
from epitui.ui.widgets.scroller import Scroller
from epitui.ui.widgets.status import with_status

if TYPE_CHECKING:
    from epitui.present.charts.chart import Chart
    from epitui.ui.app import Epitui

# Called off the UI thread, so that a saved chart is of the current values however soon it is asked.
ChartMaker = Callable[[], "Chart"]

# Each tab's key. Tab NAME is the class NameView in views/NAME.py, imported when first shown.
TABS = {
    "chart": "c",
    "analysis": "a",
    "equations": "e",
    "control": "o",
    "explore": "x",
    "paper": "j",
}


def tabs_of(model: Model) -> list[str]:
    absent = {"control": not (model.controls and model.objective), "paper": model.claims is None}
    return [name for name in TABS if not absent.get(name)]


def view_of(app: "Epitui", session: Session) -> "View":
    """The view of the session's current tab. A lesson can draw it too."""
    if session.tab not in session.views:
        module = import_module(f"epitui.ui.views.{session.tab}")
        session.views[session.tab] = getattr(module, f"{session.tab.title()}View")(app, session)
    return session.views[session.tab]


@dataclass(frozen=True)
class Export:
    """An entry of the save menu. `make` runs off the UI thread."""

    label: Message
    suffix: str  # such as ".csv" or "-control.csv"
    make: Callable[[], str | bytes]


class View:
    """Plain state that draws itself from the session. `lines` runs on every redraw, so keep slow
    work in a Job and remember what is costly to draw.

    The screen has taken the arrows, Enter, Tab, the digits and a c d e f g h j l m o p r s u x.
    """

    shows_summary = False  # whether R0 and the equilibria stay in view beneath it

    def __init__(self, app: "Epitui", session: Session) -> None:
        self.app, self.session = app, session
        self._remembered: tuple[tuple[object, ...], list[Line]] = ((), [])

    @property
    def wording(self) -> Wording:
        return self.app.wording

    def lines(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def keys(self) -> list[Key]:
        """They win over the screen's, and their hints get a line of their own."""
        return []

    def click(self, x: int, y: int) -> None:
        """A click within the view."""

    def wheel(self, direction: int) -> None:
        """The mouse wheel over the view."""

    def chart(self) -> ChartMaker | None:
        """What the save menu offers as text and as a picture."""
        return None

    def controls_chart(self) -> ChartMaker | None:
        """What the save menu offers as a second picture."""
        return None

    def exports(self) -> list[Export]:
        return []

    def remember(self, inputs: tuple[object, ...], draw: Callable[[], list[Line]]) -> list[Line]:
        """`draw()`, called again only when the wording or one of `inputs` is another."""
        inputs, earlier = (self.wording, *inputs), self._remembered[0]
        if len(inputs) != len(earlier) or not all(map(_same, inputs, earlier)):
            self._remembered = (inputs, draw())
        return self._remembered[1]


def _same(first: object, second: object) -> bool:
    try:
        return first is second or bool(first == second)
    except ValueError:  # two results that hold arrays
        return False


class DocumentView(View):
    """A view that scrolls through a document."""

    def __init__(self, app: "Epitui", session: Session) -> None:
        super().__init__(app, session)
        self.scroller = Scroller()

    def scrolled(
        self,
        inputs: tuple[object, ...],
        document: Callable[[], Document],
        size: tuple[int, int],
        job: Job[Any, Any] | None = None,
    ) -> list[Line]:
        """For `lines` to return: `document()` is laid out again only when `inputs` change."""
        width, height = size

        def draw() -> list[Line]:
            laid_out = lay_out(document(), min(width - 3, 110), self.wording)
            return [[Span(" "), *line] for line in laid_out]

        window = self.scroller.window(self.remember((width, *inputs), draw), *size, self.wording)
        return with_status(window, job, width, self.wording)[:height] if job else window

    def keys(self) -> list[Key]:
        return [self.scroller.key(also="- ")]

    def wheel(self, direction: int) -> None:
        self.scroller.move(3 * direction)
