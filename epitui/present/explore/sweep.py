"""A sweep as a bifurcation diagram, in words, as CSV and as JSON."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from epitui.analysis.counters import counters
from epitui.analysis.explore.sweep import Sweep
from epitui.analysis.explore.thresholds import ROUNDING
from epitui.analysis.explore.varying import Interval
from epitui.errors import Message
from epitui.model.model import Model
from epitui.present.analysis.summary import kind_name, stability_span
from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.csv_text import csv_text
from epitui.present.document import Cell, Document, Figure, Heading, Paragraph, Table
from epitui.present.explore.sensitivity import no_r0, note_blocks
from epitui.present.framing import Framing, value_axis
from epitui.present.runs import scenario_title
from epitui.present.wording import Wording
from epitui.solver.run import Array

_SLOTS = {"non-hyperbolic": 4, "unstable": 2, "stable": 0}  # later ones are drawn on top


def stability_name(stability: str, wording: Wording) -> str:
    return wording.say(f"analysis.is_{stability.replace('-', '_')}")


def interval_axis(interval: Interval, model: Model, wording: Wording) -> Axis:
    label = wording.symbol(interval.name, model) + ", log" * interval.log
    return Axis(label, interval.log, interval.low, interval.high)


def joined(pieces: Sequence[ArrayLike]) -> tuple[Array, Array]:
    """Curves (m, 2) as the x and y of one series, with a gap after each."""
    gap = np.full((1, 2), np.nan)
    points = np.vstack([gap[:0], *(part for piece in pieces for part in (piece, gap))])
    return points[:-1, 0], points[:-1, 1]


def sweep_chart(result: Sweep, shown: str, wording: Wording) -> Chart:
    """Stable branches are solid and the others dotted; in ASCII they have different marks."""
    model = result.drawn
    shown = shown if shown in model.states else model.infected[0]  # a counter has no branch
    column = model.states.index(shown)
    series = []
    for stability, slot in _SLOTS.items():
        pieces = [
            np.column_stack([branch.values, branch.states[:, column]])
            for branch in result.branches
            if branch.stability == stability
        ]
        dotted = stability != "stable" and wording.charset != "ascii"
        if pieces:
            label = stability_name(stability, wording)
            series.append(Series(*joined(pieces), "", label, slot, "dashed" if dotted else "solid"))
    axis = value_axis(model, Framing(shown), wording)
    label = wording.say("explore.at_equilibrium", name=axis.label)
    interval = result.interval
    now, symbol = result.scenario.values[interval.name], wording.symbol(interval.name, model)
    in_view = interval.low <= now <= interval.high
    top = float(result.extent[column])
    bottom = min([0.0, *(float(branch.states[:, column].min()) for branch in result.branches)])
    return Chart(
        [*series, *_landmarks(result, column, wording)],
        interval_axis(interval, model, wording),
        Axis(label, low=max(bottom, -top), high=1.05 * top or None),
        cursor=now,
        remark=wording.say("explore.current", name=symbol, value=now) if in_view else "",
    )


def _landmarks(result: Sweep, column: int, wording: Wording) -> list[Series]:
    free = [branch for branch in result.branches if branch.kind == "disease-free"]
    places: dict[str, list[tuple[float, float]]] = {"threshold": [], "fold": [], "hopf": []}
    for value in result.thresholds:
        nearest = min(free, key=lambda branch: np.abs(branch.values - value).min(), default=None)
        height = np.interp(value, nearest.values, nearest.states[:, column]) if nearest else 0
        places["threshold"].append((value, float(height)))
    for event in result.bifurcations:
        if event.state is not None:
            places[event.kind].append((event.value, float(event.state[column])))
    glyphs = dict(zip(places, "@FH" if wording.charset == "ascii" else "◆■▲", strict=True))
    return [
        Series(
            *joined([points]),
            label=wording.say(f"explore.mark_{kind}"),
            slot=1,
            stroke="points",
            glyph=glyphs[kind],
        )
        for kind, points in places.items()
        if points
    ]


def sweep_remarks(result: Sweep, wording: Wording, digits: int = 6) -> Document:
    """Where R0 = 1 and what happens there, then the other bifurcations."""
    name = wording.symbol(result.interval.name, result.scenario.model)
    directions = {event.value: event.kind for event in result.bifurcations}
    findings = [
        wording.say(
            f"explore.threshold_{directions.get(value, 'plain')}",
            name=name,
            value=wording.number(value, digits),
        )
        for value in result.thresholds
    ]
    findings += [
        wording.say(f"explore.found_{event.kind}", name=name, value=event.value, r0=event.r0)
        for event in result.bifurcations
        if event.state is not None
    ]
    if not result.thresholds:
        r0 = [math.nan if point.r0 is None else point.r0 for point in result.points]
        findings[:0] = [wording.message(note) for note in without_threshold(np.array(r0))]
    return remarks(findings, sweep_notes(result), wording)


def remarks(findings: Sequence[str], notes: Sequence[Message], wording: Wording) -> Document:
    return [*(Paragraph(text, bullet="•") for text in findings), *note_blocks(notes, wording)]


def without_threshold(r0: Array) -> list[Message]:
    """What R0 does instead of crossing 1; nothing if it is nowhere defined."""
    known = r0[np.isfinite(r0)]
    if not known.size:
        return []
    low, high = float(known.min()), float(known.max())
    if high - low <= ROUNDING * high:
        return [Message("explore.r0_constant", r0=high)]
    key = "explore.r0_above" if low > 1 else "explore.r0_below" if high < 1 else "explore.r0_jumps"
    return [Message(key, low=low, high=high)]


def sweep_notes(result: Sweep) -> list[Message]:
    points = result.points
    undefined = sum(point.r0 is None for point in points)
    notes = [no_r0(result.scenario)] if undefined == len(points) else []
    if 0 < undefined < len(points):
        notes.append(Message("explore.partly_undefined", count=undefined, total=len(points)))
    if failed := [point for point in points if point.failed]:
        counts = {"count": len(failed), "total": len(points)}
        notes.append(
            Message("explore.points_failed", **counts, problem=failed[0].analysis.notes[0])
        )
    elif not result.scenario.model.uses_time:
        # What the analysis says nearly everywhere, such as that the equilibria form a line.
        keys = [note.key for point in points for note in point.analysis.notes]
        middle = points[len(points) // 2].analysis
        usual = [note for note in middle.notes if keys.count(note.key) > 0.9 * len(points)]
        if middle.without_counters:
            usual = [Message("explore.without_counters", names=counters(result.scenario.model))]
        notes += [note for note in usual if note is not middle.why_no_r0]
    return notes


def sweep_table(result: Sweep, shown: str, wording: Wording) -> Table:
    model = result.scenario.model
    header = [wording.symbol(result.interval.name, model), wording.plain("R₀"), "", ""]
    rows: list[list[Cell]] = []
    for point in result.points:
        analysis = point.analysis.without_counters or point.analysis
        found: list[list[Cell]] = [
            [kind_name(analysis, one, wording), stability_span(one, wording), one.state.get(shown)]
            for one in analysis.equilibria
        ]
        rows += [[point.value, point.r0, *cells] for cells in found or [[None] * 3]]
    return Table([*header, wording.symbol(shown, model)], rows, digits=6)


def sweep_document(
    result: Sweep, shown: str, wording: Wording, *, list_points: bool = False
) -> Document:
    document: Document = [Heading(scenario_title(result.scenario, wording))]
    if result.branches:
        document.append(Figure(sweep_chart(result, shown, wording), height=22))
    document += sweep_remarks(result, wording, digits=10)
    return document + [sweep_table(result, shown, wording)] * list_points


def sweep_csv(result: Sweep) -> str:
    """A row for each equilibrium, and one without a state for a value that has none."""
    states = result.scenario.model.states
    rows: list[list[str | float | None]] = []
    for point in result.points:
        found: list[list[str | float | None]] = [
            [one.kind, one.stability, *(one.state.get(name) for name in states)]
            for one in (point.analysis.without_counters or point.analysis).equilibria
        ]
        rows += [[point.value, point.r0, *cells] for cells in found or [[None] * (2 + len(states))]]
    return csv_text([result.interval.name, "r0", "kind", "stability", *states], rows)
