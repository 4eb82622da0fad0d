"""A simulation as a chart, a table and CSV."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epitui.model.scenario import Scenario
from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.csv_text import csv_text
from epitui.present.document import Document, Figure, Heading, Paragraph, Table
from epitui.present.framing import Framing, colour_slot, time_label, value_axis
from epitui.present.wording import Wording
from epitui.solver.peaks import highest
from epitui.solver.run import Array, Run, between_steps

_MOST_ROWS = 2001  # in a table for a person; CSV and JSON hold them all


def scenario_title(scenario: Scenario, wording: Wording) -> str:
    """The model, its preset and what was changed from it."""
    model = scenario.model
    parts = [wording.text(model.title)]
    if scenario.preset:
        parts.append(wording.text(model.presets[scenario.preset].label))
    for name, value in scenario.changes().items():
        parts.append(f"{wording.symbol(name, model)} = {wording.exact(value)}")
    return wording.plain(" · ").join(parts)


def time_axis(runs: Sequence[Run], log: bool, wording: Wording) -> Axis:
    """A log axis starts in the decade before anything has visibly moved."""
    end = max(float(run.mesh.t[-1]) for run in runs)
    label = time_label(runs[0].scenario.model, wording)
    if not log:
        return Axis(label, low=0, high=end)
    onset = end / 100
    for run in runs:
        y = run.mesh.y
        moved = (np.abs(y - y[0]) > 0.02 * np.abs(y).max(axis=0)).any(axis=1)
        if moved.any():
            onset = min(onset, float(run.mesh.t[moved.argmax()]))
    low = 10.0 ** math.floor(math.log10(max(onset, end * 1e-9)))
    return Axis(f"{label}, log", log=True, low=low, high=end)


def _curve(run: Run, name: str, axis: Axis) -> tuple[Array, Array]:
    t, values = run.curve(name)
    if not (axis.log and axis.low):
        return t, values
    # Early steps that are close in time lie far apart on a log axis.
    early = np.geomspace(axis.low, run.mesh.t[-1], 200)
    filled = run.of(name, early, between_steps(run.scenario, run.mesh, early))
    order = np.argsort(np.concatenate([t, early]))
    return np.concatenate([t, early])[order], np.concatenate([values, filled])[order]


def run_chart(
    run: Run,
    wording: Wording,
    framing: Framing,
    pinned: Sequence[Run] = (),
) -> Chart:
    """Pinned runs are dotted and numbered, and the legend says how each differs from `run`."""
    model = run.scenario.model
    names = framing.names(model)
    axis = time_axis([run, *pinned], framing.log_time, wording)
    current = [
        Series(
            *_curve(run, name, axis),
            tag=wording.symbol(name, model),
            label=wording.text(model.label(name)),
            slot=colour_slot(name, model),
        )
        for name in names
    ]
    earlier = [
        Series(
            *_curve(other, name, axis),
            tag="" if index else f"#{number}",
            label="" if index else _difference(other.scenario, run.scenario, wording),
            # With one curve to a run, colour can tell the runs apart instead.
            slot=colour_slot(name, model) + (number if len(names) == 1 else 0),
            stroke="dashed",
        )
        for number, other in enumerate(pinned, 1)
        for index, name in enumerate(_tallest_first(other, names))
    ]
    values = replace(value_axis(model, framing, wording), may_zoom=len(names) == 1)
    return Chart([*current, *earlier], axis, values)


def _tallest_first(run: Run, names: Sequence[str]) -> list[str]:
    """Those of `names` that the run has. Its number goes on the first, where it shows best."""
    model = run.scenario.model
    known = [name for name in names if name in model.compartments or name in model.definitions]
    return sorted(known, key=lambda name: -np.nan_to_num(run.curve(name)[1]).max())


def _difference(pinned: Scenario, current: Scenario, wording: Wording) -> str:
    if pinned.model.path != current.model.path:
        return wording.text(pinned.model.title)
    parts = [
        f"{wording.symbol(name, pinned.model)}={wording.exact(value)}"
        for name, value in pinned.values.items()
        if value != current.values.get(name, value)
    ]
    if (pinned.method, pinned.steps, pinned.tol) != (current.method, current.steps, current.tol):
        setting = {"auto": "", "rkf45": wording.exact(pinned.tol)}.get(pinned.method, pinned.steps)
        parts.insert(0, f"{pinned.method} {setting}".strip())
    listed = " ".join(parts[:2]) + wording.plain("…" if len(parts) > 2 else "")
    if pinned.model is current.model:
        return listed
    return f"{listed} {wording.say('run.earlier_file')}".strip()


def with_readout(
    chart: Chart, run: Run, framing: Framing, position: float, wording: Wording
) -> Chart:
    """With a cursor `position` of the way along the time axis, and its values in the legend."""
    low, high = chart.x.low or 0.0, chart.x.high or 0.0
    time = low * (high / low) ** position if chart.x.log else position * high
    time = min(float(f"{time:.3g}"), float(run.mesh.t[-1]))
    names = framing.names(run.scenario.model)
    read = [
        replace(series, label=wording.number(run.value_at(name, time)))
        for series, name in zip(chart.series, names, strict=False)
    ]
    remark = f"t = {wording.number(time)} {wording.text(run.scenario.model.time_unit)}".strip()
    return replace(chart, series=[*read, *chart.series[len(read) :]], cursor=time, remark=remark)


def statistics_line(run: Run, wording: Wording) -> str:
    counts = run.statistics
    return wording.say(
        "run.statistics",
        method=run.scenario.method,
        steps=counts.steps,
        rejected=counts.rejected,
        evaluations=counts.evaluations,
    )


def peaks_table(run: Run, wording: Wording) -> Table:
    model = run.scenario.model
    header = ["", *map(wording.say, ("run.start", "run.peak", "run.peak_time", "run.end"))]
    rows = []
    for name, start, end in zip(model.states, run.mesh.y[0], run.mesh.y[-1], strict=True):
        peak = highest(run, name)
        rows.append((wording.symbol(name, model), start, peak.value, peak.t, end))
    return Table(header, rows, digits=6)


def _points_table(run: Run, wording: Wording) -> Document:
    model, total = run.scenario.model, len(run.t)
    header = ["t", *(wording.symbol(name, model) for name in model.states)]
    rows = np.linspace(0, total - 1, min(total, _MOST_ROWS)).round().astype(int)
    table = Table(header, np.column_stack([run.t[rows], run.y[rows]]).tolist(), digits=6)
    note = Paragraph(wording.say("run.thinned", shown=len(rows), total=total), "muted")
    return [table, note] if len(rows) < total else [table]


def run_document(
    run: Run, wording: Wording, framing: Framing, *, list_points: bool = False
) -> Document:
    document: Document = [
        Heading(scenario_title(run.scenario, wording)),
        Figure(run_chart(run, wording, framing), height=22),
        peaks_table(run, wording),
    ]
    if list_points:
        document += _points_table(run, wording)
    document.append(Paragraph(statistics_line(run, wording), "muted"))
    for note in [*run.scenario.broken_assumptions(), *run.notes]:
        document.append(Paragraph(wording.message(note), "warn", bullet="!"))
    return document


def run_csv(run: Run) -> str:
    return csv_text(["t", *run.scenario.model.states], np.column_stack([run.t, run.y]).tolist())
