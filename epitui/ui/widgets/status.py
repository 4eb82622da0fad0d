"""How pending, failed and out-of-date work looks, the same everywhere."""

from collections.abc import Sequence
from typing import Any

from epitui.present.lines import Line, Span, wrap
from epitui.present.wording import Wording
from epitui.ui.jobs import Job


def faded(lines: Sequence[Line]) -> list[Line]:
    return [[Span(span.text, "stale") for span in line] for line in lines]


def progress_line(job: Job[Any, Any], wording: Wording) -> Line:
    line = [Span(" " + wording.say("app.working"), "accent")]
    if job.progress is not None:
        filled = round(16 * job.progress)
        bar = wording.plain("█" * filled + "░" * (16 - filled))
        line.append(Span(f" {bar} {round(100 * job.progress)}%", "accent"))
    return line


def with_status(
    lines: Sequence[Line], job: Job[Any, Any], width: int, wording: Wording
) -> list[Line]:
    """The last good lines, faded under a banner while the job is slow or has failed."""
    if job.slow or (job.busy and not lines):
        banner = [progress_line(job, wording)]
    elif job.error:
        banner = wrap(wording.plain(" ✗ ") + wording.message(job.error), width, "bad", hang=3)
    else:
        return list(lines)
    return [*banner, *faded(lines[len(banner) :])]
