"""An optimal control as a document, a dashboard of lines, JSON and CSV."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from epitui.control.optimize import Optimum
from epitui.control.pontryagin import watched_compartment
from epitui.model import expression as ex
from epitui.present.charts.plot import draw, legend
from epitui.present.control.charts import (
    controlled_title,
    controls_chart,
    convergence_chart,
    costates_chart,
    default_framing,
    overlay_chart,
    pane_charts,
)
from epitui.present.control.conditions import conditions_document
from epitui.present.csv_text import csv_text
from epitui.present.document import Cell, Document, Drawing, Figure, Heading, Paragraph, Table
from epitui.present.framing import Framing, value_axis
from epitui.present.lines import Line, Span, beside, cell_len, clip, fit, width_of, wrap
from epitui.present.runs import scenario_title
from epitui.present.wording import Wording

__all__ = [
    "conditions_document",
    "control_csv",
    "control_document",
    "control_json",
    "control_lines",
    "costates_document",
    "costates_lines",
    "runs_lines",
]

Row = tuple[str, float | None, float | None]  # a label, and the value without and with control


def _totals(optimum: Optimum, wording: Wording, peak_of: str, *, itemised: bool) -> list[Row]:
    model, say = optimum.scenario.model, wording.say
    without, controlled = optimum.totals_uncontrolled, optimum.totals
    rows: list[Row] = [
        ("J", without.objective, controlled.objective),
        (" " + say("control.illness"), without.illness, controlled.illness),
    ]
    if itemised:
        for name in model.controls:
            label = " " + say("control.cost_of", name=wording.symbol(name, model))
            rows.append((label, without.costs[name], controlled.costs[name]))
        if without.joint_cost or controlled.joint_cost:
            rows.append((" " + say("control.joint"), without.joint_cost, controlled.joint_cost))
    else:
        rows.append((" " + say("control.cost"), without.cost, controlled.cost))
    if model.objective and model.objective.terminal is not ex.ZERO:
        rows.append((" " + say("control.terminal"), without.terminal, controlled.terminal))
    peaks = [optimum.peak(peak_of, controlled=flag)[1] for flag in (False, True)]
    rows.append((say("control.peak_of", name=wording.symbol(peak_of, model)), peaks[0], peaks[1]))
    if optimum.averted is not None:
        rows.append((say("control.averted"), None, optimum.averted))
    return rows


def status_text(optimum: Optimum, wording: Wording) -> str:
    key = "control.converged" if optimum.converged else "control.stopped"
    method = {"rk4": "RK4", "lobatto": "Lobatto IIIC"}[optimum.method]
    error = max(optimum.error, 1e-8)
    return wording.say(
        key, sweeps=optimum.iterations, steps=optimum.steps, method=method, error=error
    )


def note_lines(optimum: Optimum, width: int, wording: Wording) -> list[Line]:
    """Why the run is not the optimum, if it is not."""
    if optimum.converged:
        return []
    return wrap(wording.plain(" ✗ ") + wording.message(optimum.notes[0]), width, "bad", hang=3)


def runs_lines(
    optimum: Optimum, width: int, height: int, wording: Wording, framing: Framing, overlay: bool
) -> list[Line]:
    """Both runs, side by side or in one chart, with their legend."""
    if overlay:
        return draw(overlay_chart(optimum, wording, framing), width, height, wording)
    charts, half = pane_charts(optimum, wording, framing), width // 2
    key = legend(charts[0].series, width - 1, wording, max(1, height // 10))[: 1 + height // 10]
    if len(charts[0].series) == 2:  # one curve: say what it is, with its unit
        axis = value_axis(optimum.scenario.model, framing, wording)
        key = [clip([key[0][0], Span(axis.label.removeprefix(charts[0].series[0].tag))], width - 1)]
    panes = [(draw(chart, half, max(7, height - len(key)), wording), half) for chart in charts]
    return [*beside(panes, gap=0), *([Span(" "), *line] for line in key)]


def control_lines(
    optimum: Optimum,
    width: int,
    height: int,
    wording: Wording,
    framing: Framing | None = None,
    *,
    overlay: bool = False,
) -> list[Line]:
    """Both runs above; below them the totals, and the controls under the run that they steer.

    It needs about 54 by 15 cells.
    """
    framing = framing or default_framing(optimum)
    notes, half = note_lines(optimum, width, wording), width // 2
    height -= len(notes)
    lower = max(5, height * 3 // 7)
    controls = controls_chart(optimum, wording, framing.log_time)
    controls = replace(controls, legend=lower > 11)
    below = [
        (_totals_lines(optimum, half, lower, wording, framing), half),
        (draw(controls, half, lower, wording), half),
    ]
    above = runs_lines(optimum, width, height - lower, wording, framing, overlay)
    return [*notes, *above, *beside(below, gap=0)]


def _totals_lines(
    optimum: Optimum, width: int, height: int, wording: Wording, framing: Framing
) -> list[Line]:
    model = optimum.scenario.model
    shown = framing.names(model)
    peak_of = shown[0] if len(shown) == 1 else watched_compartment(model)
    rows = _totals(optimum, wording, peak_of, itemised=True)
    if len(rows) >= height:
        rows = _totals(optimum, wording, peak_of, itemised=False)
    second = "control.with_short" if optimum.converged else "control.unconverged_short"
    cells = [("", wording.say("control.without_short"), wording.say(second))]
    digits = 5 if width > 44 else 4
    for label, *values in rows:
        first, last = ("" if v is None else wording.number(v, digits) for v in values)
        cells.append((label, first, last))
    lines = aligned(cells, width - 1, ["muted", "strong"])
    if height - len(lines) > 2:
        lines += [[], *wrap(" " + status_text(optimum, wording), width - 1, "muted", hang=1)]
    return lines[:height]


def aligned(cells: Sequence[Sequence[str]], width: int, styles: list[str]) -> list[Line]:
    """A table with one line to a row, in which labels give way before numbers do."""
    label, *numbers = (max(map(cell_len, column)) for column in zip(*cells, strict=True))
    gap = min(3, max(1, (width - 1 - label - sum(numbers)) // len(numbers)))
    lines: list[Line] = []
    for row, style in zip(cells, [*styles, *[""] * len(cells)], strict=False):
        values = [
            span
            for text, size in zip(row[1:], numbers, strict=True)
            for span in fit([Span(text, style)], size + gap, right=True)
        ]
        room = min(label + 1, width - width_of(values))
        lines.append([*fit([Span(" " + row[0], style)], max(2, room)), *values])
    return lines


def costates_lines(
    optimum: Optimum, width: int, height: int, wording: Wording, framing: Framing
) -> list[Line]:
    """The costate curves above, and how the sweeps converged below."""
    status = note_lines(optimum, width, wording)
    status = status or wrap(" " + status_text(optimum, wording), width, "muted", hang=1)
    lower = (height - len(status)) * 4 // 9
    upper = height - len(status) - lower
    return [
        *draw(costates_chart(optimum, wording, framing), width, upper, wording),
        *draw(convergence_chart(optimum, wording), width, lower, wording),
        *status,
    ]


def costates_document(optimum: Optimum, wording: Wording) -> Document:
    return [
        Figure(costates_chart(optimum, wording, Framing()), height=16),
        Figure(convergence_chart(optimum, wording), height=12),
    ]


def control_document(optimum: Optimum, wording: Wording, width: int | None = None) -> Document:
    """Given a terminal's `width`, the runs are drawn side by side; otherwise in one figure."""
    model, framing = optimum.scenario.model, default_framing(optimum)
    notes: Document = [
        Paragraph(wording.message(note), "warn" if optimum.converged else "bad", bullet="!")
        for note in optimum.notes
    ]
    header = ["", wording.say("control.without"), controlled_title(optimum, wording)]
    totals: list[Sequence[Cell]] = [
        (label, "" if without is None else without, controlled)
        for label, without, controlled in _totals(optimum, wording, framing.showing, itemised=True)
    ]
    return [
        Heading(scenario_title(optimum.scenario, wording)),
        *notes,
        Figure(overlay_chart(optimum, wording, framing), height=16)
        if width is None
        else Drawing(runs_lines(optimum, width, 16, wording, framing, overlay=False)),
        Figure(controls_chart(optimum, wording), height=13),
        Table(header, totals, digits=5),
        Table(
            [wording.say("control.at_end"), *header[1:]],
            [
                (wording.symbol(x, model), optimum.uncontrolled[x][-1], optimum.states[x][-1])
                for x in model.states
            ],
        ),
        Paragraph(status_text(optimum, wording), "muted"),
    ]


def control_json(optimum: Optimum, wording: Wording) -> dict[str, object]:
    def peaks(controlled: bool) -> dict[str, dict[str, float]]:
        found = {name: optimum.peak(name, controlled=controlled) for name in optimum.states}
        return {name: {"t": t, "value": value} for name, (t, value) in found.items()}

    return {
        "objective": optimum.objective,
        "objective_uncontrolled": optimum.objective_uncontrolled,
        "converged": optimum.converged,
        "iterations": optimum.iterations,
        "use": optimum.use,
        **asdict(optimum.totals),
        "averted": optimum.averted,
        "totals_uncontrolled": asdict(optimum.totals_uncontrolled),
        "peaks": peaks(controlled=True),
        "peaks_uncontrolled": peaks(controlled=False),
        "method": optimum.method,
        "steps": optimum.steps,
        "error": optimum.error,
        "notes": [wording.message(note) for note in optimum.notes],
        "t": optimum.t,
        "controls": optimum.controls,
        "states": optimum.states,
        "uncontrolled": optimum.uncontrolled,
        "costates": optimum.costates,
        "history": [asdict(sweep) for sweep in optimum.history],
    }


def control_csv(optimum: Optimum) -> str:
    """A prefix with a dot cannot be mistaken for a name in the model."""
    columns = [
        ("t", optimum.t),
        *optimum.controls.items(),
        *optimum.states.items(),
        *((f"uncontrolled.{name}", values) for name, values in optimum.uncontrolled.items()),
        *((f"costate.{name}", values) for name, values in optimum.costates.items()),
    ]
    table = np.column_stack([values for _, values in columns])
    return csv_text([name for name, _ in columns], table.tolist())
