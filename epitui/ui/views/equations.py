"""The Equations tab."""

from typing import TYPE_CHECKING

from epitui.model.model import Model
from epitui.present.document import Document
from epitui.present.lines import Line
from epitui.present.wording import Wording
from epitui.ui.session import Session
from epitui.ui.views.base import DocumentView

if TYPE_CHECKING:
    from epitui.ui.app import Epitui


def _written(request: tuple[Model, Wording]) -> Document:
    from epitui.present.equations import equations_document

    return equations_document(*request)


class EquationsView(DocumentView):
    def __init__(self, app: "Epitui", session: Session) -> None:
        super().__init__(app, session)
        self._job = app.jobs.new(_written)

    def lines(self, width: int, height: int) -> list[Line]:
        document = self._job.get((self.session.model, self.wording)) or []
        return self.scrolled((document,), lambda: document, (width, height), self._job)
