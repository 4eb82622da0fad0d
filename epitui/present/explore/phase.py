"""A phase plane as a chart, a table of its equilibria, and CSV."""

import numpy as np

from epitui.analysis.explore.phase import PhasePlane
from epitui.present.analysis.summary import kind_name
from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.csv_text import csv_text
from epitui.present.document import Cell, Document, Figure, Heading, Table
from epitui.present.explore.sensitivity import note_blocks
from epitui.present.explore.sweep import joined, stability_name
from epitui.present.framing import Framing, value_axis
from epitui.present.runs import scenario_title
from epitui.present.wording import Wording
from epitui.solver.run import Array

# Colour slot, glyph, and the glyph in ASCII, where curves are drawn with * and #.
_MARKS = {"stable": (3, "●", "@"), "unstable": (2, "○", "O"), "non-hyperbolic": (4, "◇", "?")}


def _arrow(path: Array, sizes: Array) -> list[Series]:
    """The direction of travel, a third of the way along, unless the path is too short to show."""
    moves = np.diff(path, axis=0) / sizes
    length = np.concatenate([[0], np.hypot(*moves.T).cumsum()])
    if not length[-1] > 0.15:
        return []
    stop = min(0.35, length[-1] / 3)
    across, up = moves[np.searchsorted(length, stop) - 1]
    # A chart is wider than it is high.
    glyph = "◂▸"[int(across > 0)] if 1.5 * abs(across) > abs(up) else "▾▴"[int(up > 0)]
    x, y = (np.interp([stop], length, column) for column in path.T)
    return [Series(x, y, slot=5, stroke="points", glyph=glyph)]


def phase_chart(plane: PhasePlane, wording: Wording) -> Chart:
    model = plane.scenario.model
    paths = [np.column_stack([run.curve(plane.x)[1], run.curve(plane.y)[1]]) for run in plane.runs]
    sizes = np.abs(np.vstack(paths)).max(axis=0) + 1e-300
    starts = [path[0] for path in paths]
    series = [
        Series(*joined(paths[1:]), slot=0),
        Series(*joined(paths[:1]), label=wording.say("explore.own_start"), slot=1),
        *(arrow for path in paths for arrow in _arrow(path, sizes)),
        Series(
            *joined([starts]), label=wording.say("run.start"), slot=5, stroke="points", glyph="×"
        ),
    ]
    for stability, (slot, glyph, plain) in _MARKS.items():
        states = [one.state for one in plane.analysis.equilibria if one.stability == stability]
        if states:
            series.append(
                Series(
                    [state[plane.x] for state in states],
                    [state[plane.y] for state in states],
                    label=stability_name(stability, wording),
                    slot=slot,
                    stroke="points",
                    glyph=plain if wording.charset == "ascii" else glyph,
                )
            )
    x = Axis(wording.symbol(plane.x, model))
    return Chart(series, x, value_axis(model, Framing(plane.y), wording))


def phase_table(plane: PhasePlane, wording: Wording) -> Table:
    symbols = [wording.symbol(name, plane.scenario.model) for name in (plane.x, plane.y)]
    rows: list[list[Cell]] = [
        [
            kind_name(plane.analysis, one, wording),
            stability_name(one.stability, wording),
            *(one.state[name] for name in (plane.x, plane.y)),
        ]
        for one in plane.analysis.equilibria
    ]
    return Table([wording.say("explore.equilibrium"), "", *symbols], rows, digits=6)


def phase_document(plane: PhasePlane, wording: Wording) -> Document:
    projected = len(plane.scenario.model.states) > 2
    caption = wording.say("explore.projection") if projected else ""
    return [
        Heading(scenario_title(plane.scenario, wording)),
        Figure(phase_chart(plane, wording), height=26, caption=caption),
        *([phase_table(plane, wording)] if plane.analysis.equilibria else []),
        *note_blocks(plane.notes, wording),
    ]


def phase_csv(plane: PhasePlane) -> str:
    rows = (
        [number, *row]
        for number, run in enumerate(plane.runs, 1)
        for row in np.column_stack([run.t, run.y]).tolist()
    )
    return csv_text(["trajectory", "t", *plane.scenario.model.states], rows)
