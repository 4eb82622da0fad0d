"""The Paper tab: the citation, and each published result beside the computed one."""

from typing import TYPE_CHECKING

from epitui.evidence.verdicts import Finding, verify
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.present.claims import citation_document, paper_document
from epitui.present.document import Document
from epitui.present.lines import Line
from epitui.ui.session import Session
from epitui.ui.views.base import DocumentView

if TYPE_CHECKING:
    from epitui.ui.app import Epitui


def _findings(model: Model) -> tuple[Model, list[Finding]]:
    """At the paper's own values: the form has no say in whether a paper is right."""
    return model, verify(Scenario.of(model))


class PaperView(DocumentView):
    def __init__(self, app: "Epitui", session: Session) -> None:
        super().__init__(app, session)
        self.job = app.jobs.new(_findings)

    def lines(self, width: int, height: int) -> list[Line]:
        model = self.session.scenario.model
        found = self.job.get(model)

        def document() -> Document:
            if found is None:
                return citation_document(model, self.wording)
            return paper_document(*found, self.wording)

        return self.scrolled((model, found), document, (width, height), self.job)
