"""The Analysis tab: the numbers at once, and the formulas when the algebra has them."""

from typing import TYPE_CHECKING

from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.present.document import Document
from epitui.present.lines import Line
from epitui.ui.session import Session
from epitui.ui.views.base import DocumentView

if TYPE_CHECKING:
    from epitui.analysis.algebra.formula import Algebra
    from epitui.analysis.analyze import Analysis
    from epitui.ui.app import Epitui


def analysed(scenario: Scenario) -> "Analysis":
    import epitui.present.analysis.sections  # noqa: F401 - loaded off the UI thread
    from epitui.analysis.analyze import analyze

    return analyze(scenario)


def _derived(model: Model) -> "Algebra":
    from epitui.analysis.algebra.formula import algebra_of

    return algebra_of(model)


class AnalysisView(DocumentView):
    def __init__(self, app: "Epitui", session: Session) -> None:
        super().__init__(app, session)
        self._numbers = app.jobs.new(analysed)
        self._algebra = app.jobs.new(_derived)

    def lines(self, width: int, height: int) -> list[Line]:
        analysis = self._numbers.get(self.session.scenario)
        # Asked for second, so that it never competes with the first numbers for the processor.
        algebra = self._algebra.get(self.session.model) if analysis else None

        def document() -> Document:
            if analysis is None:
                return []
            from epitui.present.analysis.sections import analysis_document

            return analysis_document(analysis, self.wording, algebra, pending=algebra is None)

        return self.scrolled((analysis, algebra), document, (width, height), self._numbers)
