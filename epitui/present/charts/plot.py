"""A chart drawn in text: the canvas, with its axes, tags, cursor and legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from epitui.present.charts.canvas import ASCII_MARKS, RESOLUTION, paint
from epitui.present.charts.chart import Chart, Series
from epitui.present.charts.scale import Scale, fitted_to_rows, make_scale
from epitui.present.charts.strokes import Stroke, strokes
from epitui.present.lines import Line, Span, cell_len, clip, fit, text_of, width_of
from epitui.present.palette import SERIES_COLOURS, series_role
from epitui.present.wording import Wording

_LEAST_MARGIN = 4  # so that the canvas seldom shifts sideways as the ticks change


@dataclass(frozen=True)
class Plot:
    """`left` and `columns` locate the canvas, for a mouse."""

    lines: list[Line]
    left: int
    columns: int


class _Canvas:
    def __init__(self, chart: Chart, x: Scale, y: Scale, size: tuple[int, int], wording: Wording):
        self.width, self.height = size
        self.x, self.y, self.wording = x, y, wording
        across, up = RESOLUTION[wording.charset]
        dots = (self.width * across, self.height * up)
        self.curves = [
            (
                series,
                strokes(
                    x.position(series.x), y.position(series.y), dots, series.stroke == "dashed"
                ),
            )
            for series in chart.series
            if series.stroke != "points"
        ]
        drawn = [(series.slot, pieces) for series, pieces in self.curves]
        self.chars, slots = paint(drawn, self.width, self.height, wording.charset)
        roles = {None: ""} | {slot: series_role(slot) for slot in range(SERIES_COLOURS)}
        self.styles = [[roles[slot] for slot in row] for row in slots]
        self.taken: set[tuple[int, int]] = set()

    def cell(self, across: float, up: float) -> tuple[int, int]:
        return round((1 - up) * (self.height - 1)), round(across * (self.width - 1))

    def write(self, row: int, column: int, text: str, style: str) -> None:
        self.chars[row][column : column + len(text)] = text
        self.styles[row][column : column + len(text)] = [style] * len(text)
        self.taken |= {(row, column + offset) for offset in range(-1, len(text) + 1)}

    def add_points(self, series: Series) -> None:
        glyph = self.wording.plain(series.glyph)[:1]
        for across, up in zip(self.x.position(series.x), self.y.position(series.y), strict=True):
            if -1e-6 <= across <= 1 + 1e-6 and -1e-6 <= up <= 1 + 1e-6:
                self.write(*self.cell(across, up), glyph, series_role(series.slot))

    def add_tags(self) -> None:
        """Write each tag where its curve is farthest from the others."""
        columns = np.linspace(0.08, 0.92, 22)
        heights = np.array([_heights(pieces, columns) for _, pieces in self.curves])
        for index, (series, _) in enumerate(self.curves):
            tag = series.tag
            if not tag or cell_len(tag) != len(tag) or len(tag) > self.width // 3:
                continue
            gaps = np.abs(np.delete(heights, index, axis=0) - heights[index]) * self.height
            clearance = np.nan_to_num(gaps, nan=2).min(axis=0, initial=2)
            # Among clear places, prefer the right, where curves have usually settled.
            for best in np.argsort(-(clearance + 0.2 * columns)):
                if np.isnan(heights[index, best]):
                    continue
                row, column = self.cell(columns[best], heights[index, best])
                column = min(column, self.width - len(tag))
                if not any((row, column + offset) in self.taken for offset in range(len(tag))):
                    self.write(row, column, tag, f"{series_role(series.slot)} strong")
                    break

    def add_cursor(self, value: float) -> None:
        across = float(self.x.position(value))
        if -1e-6 <= across <= 1 + 1e-6:
            _, column = self.cell(across, 0)
            for row in range(self.height):
                if self.chars[row][column] == " ":
                    self.write(row, column, self.wording.plain("│"), "muted")

    def row(self, index: int) -> list[Span]:
        spans, at = [], 0
        for style, run in groupby(self.styles[index]):
            length = len(list(run))
            spans.append(Span("".join(self.chars[index][at : at + length]), style))
            at += length
        return spans


def _heights(pieces: Sequence[Stroke], columns: np.ndarray) -> np.ndarray:
    x = np.array([value for piece in pieces for value in piece[0]])
    y = np.array([value for piece in pieces for value in piece[1]])
    if not len(x):
        return np.full(len(columns), np.nan)
    if (np.diff(x) >= 0).all():
        return np.asarray(np.interp(columns, x, y, left=np.nan, right=np.nan))
    nearest = np.abs(x[:, None] - columns).argmin(axis=0)
    return np.where(np.abs(x[nearest] - columns) < 0.02, y[nearest], np.nan)


def legend(series: Sequence[Series], width: int, wording: Wording, rows: int = 2) -> list[Line]:
    """With labels if they fit in `rows` lines, and otherwise with the tags alone."""

    def sample(one: Series) -> str:
        if one.stroke != "solid":
            return wording.plain(one.glyph) if one.stroke == "points" else ".."
        return ASCII_MARKS[one.slot % SERIES_COLOURS] if wording.charset == "ascii" else "━"

    def packed(with_labels: bool) -> list[Line]:
        lines: list[list[Span]] = []
        for one in series:
            label = one.label if with_labels or not one.tag else ""
            if not (one.tag or label):
                continue
            entry = [Span(f"{sample(one)} {one.tag}".rstrip(), series_role(one.slot))]
            entry += [Span(" " + label)] if label else []
            if lines and width_of(lines[-1]) + 2 + width_of(entry) <= width:
                lines[-1] += [Span("  "), *entry]
            else:
                lines.append(entry)
        return [clip(line, width) for line in lines]

    lines = packed(with_labels=True)
    lines = lines if len(lines) <= rows else packed(with_labels=False)
    if len(lines) <= rows + 1:
        return lines
    more = wording.plain(" …")
    return [*lines[:rows], [*clip(lines[rows], width - len(more), mark=""), Span(more, "muted")]]


def _x_axis(scale: Scale, left: int, columns: int, label: str, wording: Wording) -> list[Line]:
    rule = ["─"] * columns
    text = [" "] * (left + columns)
    free_from = 0
    for position, value in scale.labelled_ticks(wording.lang):
        column = round(position * (columns - 1))
        start = min(left + column - len(value) // 2, len(text) - len(value))
        if start >= free_from:
            rule[column] = "┬"
            text[start : start + len(value)] = value
            free_from = start + len(value) + 1
    # The label sits in the rule, between the last two ticks if it fits there.
    line = wording.plain(" " * (left - 1) + "└" + "".join(rule))
    name = text_of(clip([Span(f" {label} ")], columns - 2)) if label else ""
    start = len(line) - cell_len(name) - 2
    return [
        [Span(line[:start], "muted"), Span(name), Span(line[start + cell_len(name) :], "muted")],
        [Span(wording.plain("".join(text)), "muted")],
    ]


def _title(chart: Chart, width: int) -> Line:
    remark = clip([Span(f" {chart.remark} " if chart.remark else "", "accent")], width)
    room, label = width - width_of(remark), " " + chart.y.label
    # Where the remark crowds it, the unit in brackets matters more than the words before it.
    if cell_len(label) > room and label.endswith(")") and "(" in label:
        label = " " + label[label.index("(") + 1 : -1]
    return [*fit([Span(label)], room), *remark]


def plot(chart: Chart, width: int, height: int, wording: Wording) -> Plot:
    """Exactly `height` lines of at most `width` cells."""
    width, height = max(width, 20), max(height, 5)
    key = legend(chart.series, width - 1, wording, max(1, height // 8)) if chart.legend else []
    title = [_title(chart, width)] if (chart.y.label or chart.remark) and height > 6 else []
    key = key[: max(0, height - len(title) - 5)]
    rows = height - len(key) - len(title) - 2
    y = fitted_to_rows(chart.y, [one.y for one in chart.series], rows)
    y_ticks = {
        round((1 - position) * (rows - 1)): wording.plain(text)
        for position, text in y.labelled_ticks(wording.lang)
    }
    left = min(width // 2, max([_LEAST_MARGIN, *map(len, y_ticks.values())]) + 1)
    columns = width - left - 1
    x = make_scale(chart.x, [one.x for one in chart.series], max(2, min(10, columns // 9)))
    canvas = _Canvas(chart, x, y, (columns, rows), wording)
    for series in chart.series:
        if series.stroke == "points":
            canvas.add_points(series)
    canvas.add_tags()
    if chart.cursor is not None:
        canvas.add_cursor(chart.cursor)
    tick, wall = wording.plain("┤"), wording.plain("│")
    body: list[Line] = [
        [
            Span(
                y_ticks.get(row, "").rjust(left - 1)[: left - 1]
                + (tick if row in y_ticks else wall),
                "muted",
            ),
            *canvas.row(row),
        ]
        for row in range(rows)
    ]
    axis = _x_axis(x, left, columns, chart.x.label, wording)
    return Plot([*title, *body, *axis, *([Span(" "), *line] for line in key)], left, columns)


def draw(chart: Chart, width: int, height: int, wording: Wording) -> list[Line]:
    return plot(chart, width, height, wording).lines
