"""R0 and the stability of each equilibrium in a few lines, to stay in view beside a chart."""

from typing import TYPE_CHECKING

from epitui.analysis.counters import counters
from epitui.present.lines import Line, Span, cell_len, clip, fit
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.analysis.analyze import Analysis, Equilibrium

_MOST_ROWS = 3
_SHORT_REASONS = ("uses_time", "no_infected", "singular_v", "imported")
STABILITY_STYLES = {"stable": "good", "unstable": "bad", "non-hyperbolic": "warn"}


def summary_lines(analysis: "Analysis", width: int, wording: Wording) -> list[Line]:
    """Three lines in the usual case, and never more than four."""
    model, remark = analysis.scenario.model, ""
    if analysis.without_counters:
        analysis = analysis.without_counters
        names = [wording.symbol(name, model) for name in counters(model)]
        fits = len(analysis.equilibria) < _MOST_ROWS
        remark = wording.say("analysis.summary_counters", names=names) if fits else ""
    points = list(analysis.equilibria)
    if len(points) > _MOST_ROWS:
        telling = sorted(points, key=lambda point: point.stability != "stable")[: _MOST_ROWS - 1]
        remark = wording.say("analysis.summary_more", count=len(points) - len(telling))
        points = [point for point in points if point in telling]
    elif analysis.searched and not points:
        remark = wording.say("analysis.summary_none")
    elif len(points) < _MOST_ROWS and not all(point.isolated for point in points):
        remark = wording.say("analysis.summary_line")
    lines = [headline(analysis, wording), *_rows(analysis, points, width, wording)]
    lines += [[Span(remark, "muted")]] if remark else []
    return [clip(line, width, wording.plain("…")) for line in lines]


def headline(analysis: "Analysis", wording: Wording) -> Line:
    """R0 against 1, and what follows from that and the equilibria together."""
    r0 = analysis.r0
    if r0 is None:
        reason = analysis.why_no_r0.key.partition(".")[2] if analysis.why_no_r0 else ""
        reason = reason if reason in _SHORT_REASONS else "other"
        return [Span(wording.say(f"analysis.without_{reason}"), "muted")]
    outlook = analysis.outlook
    if analysis.at_threshold:
        value = "= 1"
    else:
        # As many digits as it takes not to print "1 > 1".
        digits = next(n for n in range(4, 18) if float(f"{r0:.{n}g}") != 1)
        value = f"{wording.number(r0, digits)} {'>' if r0 > 1 else '<'} 1"
    return [
        Span(wording.plain(f"R₀ {value}"), "strong"),
        Span(": " + wording.say(f"analysis.says_{outlook}")),
    ]


def kind_name(analysis: "Analysis", point: "Equilibrium", wording: Wording) -> str:
    kind = "endemic" if point.kind == "endemic" else "free"
    if not any(point.state.values()) and len(analysis.equilibria) > 1 and len(point.state) > 1:
        kind = kind if analysis.everyone_is_infected else "empty"
    elif not analysis.scenario.model.infected:
        kind = "interior" if point.kind == "endemic" else "boundary"
    return wording.say(f"analysis.kind_{kind}")


def stability_span(point: "Equilibrium", wording: Wording) -> Span:
    word = wording.say(f"analysis.is_{point.stability.replace('-', '_')}")
    return Span(word, STABILITY_STYLES[point.stability])


def _rows(
    analysis: "Analysis", points: list["Equilibrium"], width: int, wording: Wording
) -> list[Line]:
    rows = [
        [
            Span(kind_name(analysis, point, wording)),
            stability_span(point, wording),
            Span(_growth(point, wording), "muted"),
            Span(_prevalence(analysis, point, wording)),
        ]
        for point in points
    ]
    sizes = [max(cell_len(span.text) for span in column) for column in zip(*rows, strict=True)]
    gap = 2 if sum(sizes) + 6 <= width else 1
    while len(sizes) > 2 and sum(sizes) + gap * (len(sizes) - 1) > width:
        sizes.pop()
    return [
        [
            span
            for index, size in enumerate(sizes)
            for span in fit([row[index]], size + gap * (index < len(sizes) - 1))
        ]
        for row in rows
    ]


def _growth(point: "Equilibrium", wording: Wording) -> str:
    sign = "+" if point.growth > 0 else ""
    return f"{wording.say('analysis.largest')} {sign}{wording.number(point.growth, 3)}"


def _prevalence(analysis: "Analysis", point: "Equilibrium", wording: Wording) -> str:
    model = analysis.scenario.model
    present = [name for name in model.infected if point.state[name]]
    if not present:
        return ""
    # By custom the infectious class begins with I, and that is the one people ask about.
    name = next((name for name in present if name.startswith(("I", "i"))), present[0])
    return f"{wording.symbol(name, model)}* {wording.number(point.state[name])}"
