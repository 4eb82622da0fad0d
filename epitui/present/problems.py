"""Errors and warnings about a model file, each with the line that it is about."""

from pathlib import PurePath
from typing import TYPE_CHECKING

from epitui.errors import Message
from epitui.present.lines import Line, Span, wrap
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.learning.inspection import Findings


def problem_line(problem: Message, file: str, style: str, wording: Wording) -> Line:
    """Only a problem that lies outside `file` names its own."""
    text = Span(wording.say(problem.key, **problem.args))
    if (place := problem.place) is None:
        return [text]
    where = [] if place.file == file else [wording.plain(PurePath(place.file).name)]
    where += [wording.say("editor.line", line=place.line)] if place.line else []
    return [Span(", ".join(where) + ": ", style), text] if where else [text]


def findings_lines(findings: "Findings", chosen: int, width: int, wording: Wording) -> list[Line]:
    """One of the problems, or else what the sound model holds."""
    if problems := [*findings.errors, *findings.warnings]:
        index = chosen % len(problems)
        mark, style = (" ✗ ", "bad") if findings.errors else (" ! ", "warn")
        count = f"{index + 1}/{len(problems)} " if len(problems) > 1 else ""
        line = problem_line(problems[index], findings.path, style, wording)
        return wrap([Span(wording.plain(mark) + count, style), *line], width, hang=3)
    model = findings.model
    assert model is not None
    text = wording.say("editor.sound", states=model.states, count=len(model.parameters))
    return wrap(wording.plain(" ✓ ") + text, width, "good", hang=3)
