"""The whole analysis of a scenario as Markdown or LaTeX, from the blocks that the app shows."""

from dataclasses import replace
from typing import Literal

from epitui.model.scenario import Scenario
from epitui.present.report.latex import latex
from epitui.present.report.markdown import markdown
from epitui.present.report.outline import Report
from epitui.present.wording import Wording

ReportKind = Literal["md", "tex"]


def rendered(report: Report, wording: Wording, kind: ReportKind) -> str:
    return (latex if kind == "tex" else markdown)(report, for_files(wording))


def report_text(scenario: Scenario, wording: Wording, kind: ReportKind) -> str:
    """Without figures. It may take seconds, and reports its progress through `work`."""
    from epitui.present.report.contents import compose

    return rendered(compose(scenario, for_files(wording)), wording, kind)


def for_files(wording: Wording) -> Wording:
    """A file is not bound by the font of the terminal that asked for it."""
    return replace(wording, charset="braille")
