"""Elasticities and PRCC as ranked bars, tables and CSV."""

import math
from collections.abc import Mapping, Sequence

from epitui.analysis.explore.prcc import Correlations, Prcc
from epitui.analysis.explore.varying import r0_at
from epitui.errors import Message
from epitui.model import expression as ex
from epitui.model.scenario import Scenario
from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.csv_text import csv_text
from epitui.present.document import Cell, Document, Drawing, Heading, Paragraph, Table
from epitui.present.lines import Line, Span, cell_len, fit, width_of, wrap
from epitui.present.palette import series_role
from epitui.present.wording import Wording

SIGNIFICANT = 0.01  # the p-value under which a PRCC is marked
_RAISES, _LOWERS = 2, 0  # colour slots


def ranked(values: Mapping[str, float]) -> list[str]:
    """Largest size first, with those that have no value last."""
    return sorted(values, key=lambda name: 1 if math.isnan(values[name]) else -abs(values[name]))


def _signed(value: float, wording: Wording) -> str:
    return "+" * (value > 0) + wording.number(value, 3)


def _bar(share: float, room: int, wording: Wording) -> str:
    """For `share` from −1 to 1. A dot stands for what is too small to draw."""
    dot = "." if wording.charset == "ascii" else "·"
    return wording.plain("■") * round(abs(share) * room) or dot * (share != 0)


def _bars(values: Sequence[float], largest: float, width: int, wording: Wording) -> list[Line]:
    """Left of an axis for negative values and right of it for positive ones."""
    room = (width - 1) // 2
    lines: list[Line] = []
    for value in values:
        bar = "" if math.isnan(value) else _bar(value / largest, room, wording)
        left, right = (bar, "") if value < 0 else ("", bar)
        lines.append(
            [
                Span(left.rjust(room), series_role(_LOWERS)),
                Span(wording.plain("│"), "muted"),
                Span(right.ljust(room), series_role(_RAISES)),
            ]
        )
    return lines


def _symbols(scenario: Scenario, names: Sequence[str], wording: Wording) -> list[Line]:
    symbols = [wording.symbol(name, scenario.model) for name in names]
    width = min(14, max(map(cell_len, symbols)))
    return [[*fit([Span(symbol, "math")], width), Span(" ")] for symbol in symbols]


def elasticity_bars(
    scenario: Scenario, values: Mapping[str, float], wording: Wording, width: int
) -> Drawing:
    names = ranked(values)
    numbers = [_signed(values[name], wording) for name in names]
    largest = max((abs(v) for v in values.values() if abs(v) > 0), default=1.0)
    size = max(map(len, numbers)) + 1
    starts = [
        [*symbol, Span(number.ljust(size))]
        for symbol, number in zip(_symbols(scenario, names, wording), numbers, strict=True)
    ]
    labels = [wording.text(scenario.model.label(name)) for name in names]
    spare = width - width_of(starts[0]) - max(map(cell_len, labels)) - 1
    room = min(41, max(spare, width // 4))
    bars = _bars([values[name] for name in names], largest, room, wording)
    lines: list[Line] = []
    for start, (left, axis, right), label in zip(starts, bars, labels, strict=True):
        # Where the labels have no column of their own, each starts where its bar ends.
        line = [
            *start,
            left,
            axis,
            right if room <= spare else Span(right.text.rstrip(), right.style),
        ]
        first, *rest = wrap(label, width - width_of(line) - 1, "muted")
        lines.append([*line, Span(" "), *first])
        below = [
            Span(" " * width_of([*start, left])),
            axis,
            Span(" " * (width_of(line[len(start) + 2 :]) + 1)),
        ]
        lines += [[*below, *row] for row in rest]
    return Drawing(lines)


def elasticity_table(scenario: Scenario, values: Mapping[str, float], wording: Wording) -> Table:
    model = scenario.model
    header = ("explore.parameter", "explore.value", "explore.elasticity", "explore.meaning")
    rows: list[list[Cell]] = [
        [
            Span(wording.symbol(name, model), "math"),
            scenario.values[name],
            None if math.isnan(values[name]) else values[name],
            wording.text(model.label(name)),
        ]
        for name in ranked(values)
    ]
    columns = 4 if any(row[3] for row in rows) else 3
    return Table(
        [wording.say(key) for key in header[:columns]], [row[:columns] for row in rows], model
    )


def elasticity_notes(scenario: Scenario, values: Mapping[str, float]) -> list[Message]:
    if not values:
        r0 = r0_at(scenario, {})
        if math.isnan(r0):
            return [no_r0(scenario)]
        return [Message("explore.r0_zero" if r0 == 0 else "explore.no_parameters")]
    zero = [name for name in values if scenario.values[name] == 0]
    kinked = [name for name, value in values.items() if math.isnan(value)]
    groups = {"explore.zero_parameters": zero, "explore.no_derivative": kinked}
    return [Message(key, names=list(map(ex.name, names))) for key, names in groups.items() if names]


def no_r0(scenario: Scenario) -> Message:
    if scenario.model.uses_time:
        return Message("explore.no_r0_time")
    return Message("explore.no_r0_here" if scenario.model.infected else "explore.no_r0_infected")


def note_blocks(notes: Sequence[Message], wording: Wording) -> Document:
    return [Paragraph(wording.message(note), "warn", bullet="!") for note in notes]


def sensitivity_document(
    scenario: Scenario, values: Mapping[str, float], wording: Wording, width: int | None = None
) -> Document:
    """`values` are the elasticities. They are a Table, or bars if a `width` in cells is given."""
    notes = note_blocks(elasticity_notes(scenario, values), wording)
    if not values:
        return [Heading(wording.say("explore.elasticities")), *notes]
    document: Document = [
        Heading(wording.say("explore.elasticities_at", r0=r0_at(scenario, {}))),
        elasticity_bars(scenario, values, wording, width)
        if width
        else elasticity_table(scenario, values, wording),
    ]
    first = ranked(values)[0]
    if abs(values[first]) > 0:
        key = "explore.reading_raises" if values[first] > 0 else "explore.reading_lowers"
        symbol = wording.symbol(first, scenario.model)
        document.append(Paragraph(wording.say(key, name=symbol, percent=abs(values[first]))))
    return document + notes


def ranking_chart(
    scenario: Scenario, values: Mapping[str, float], label: str, wording: Wording
) -> Chart | None:
    """The bars as a Chart, for a figure: a stem for each parameter, named at its tip."""
    names = [name for name in ranked(values) if abs(values[name]) > 0]
    series = [
        Series(
            [rank, rank],
            [0, values[name]],
            tag=wording.symbol(name, scenario.model),
            slot=_RAISES if values[name] > 0 else _LOWERS,
        )
        for rank, name in enumerate(names, 1)
    ]
    axis = Axis(wording.say("explore.rank"), low=0, high=len(names) + 1)
    return Chart(series, axis, Axis(label), legend=False) if series else None


def _outcomes(scenario: Scenario, result: Prcc, wording: Wording) -> list[tuple[str, Correlations]]:
    peak = wording.say("explore.peak_of", name=wording.symbol(result.peak_of, scenario.model))
    return [(wording.plain("R₀"), result.r0), (peak, result.peak)]


def prcc_chart(scenario: Scenario, result: Prcc, wording: Wording) -> Chart | None:
    """Of R0, or of the peak where R0 has none."""
    for title, one in _outcomes(scenario, result, wording):
        if one.coefficients:
            return ranking_chart(scenario, one.coefficients, f"PRCC {title}", wording)
    return None


def prcc_notes(scenario: Scenario, result: Prcc, wording: Wording) -> list[Message]:
    notes = []
    for title, one in _outcomes(scenario, result, wording):
        if one is result.r0 and one.failed == result.samples:
            notes.append(no_r0(scenario))
        elif one.failed:
            enough = one.coefficients or one.constant
            key = "explore.failed_samples" if enough else "explore.too_many_failed"
            notes.append(Message(key, outcome=title, failed=one.failed, samples=result.samples))
        if one.constant:
            notes.append(Message("explore.constant_outcome", outcome=title))
    if result.fixed:
        notes.append(Message("explore.not_varied", names=result.fixed))
    return notes


def _prcc_bars(scenario: Scenario, result: Prcc, wording: Wording, width: int) -> Document:
    shown = [pair for pair in _outcomes(scenario, result, wording) if pair[1].coefficients]
    if not shown:
        return []
    names = ranked(shown[0][1].coefficients)
    lines = [list(line) for line in _symbols(scenario, ["", *names], wording)]
    column = min(50, (width - width_of(lines[0])) // len(shown))
    for title, one in shown:
        lines[0] += fit([Span(f"PRCC {title}", "strong")], column)
        bars = _bars([one.coefficients[name] for name in names], 1, column - 8, wording)
        for line, name, bar in zip(lines[1:], names, bars, strict=True):
            number = f"{one.coefficients[name]:+.2f}".replace("-", "−")
            number = number.replace(".", ",") if wording.lang == "id" else number
            number += "*" if one.p_values[name] < SIGNIFICANT else " "
            line += fit([Span(wording.plain(number) + " "), *bar], column)
    return [Drawing(lines)]


def prcc_document(scenario: Scenario, result: Prcc, wording: Wording, width: int) -> Document:
    method = wording.say(
        "explore.prcc_method",
        samples=result.samples,
        seed=result.seed,
        percent=100 * result.spread,
        level=SIGNIFICANT,
    )
    header = [wording.say(key) for key in ("explore.parameter", "explore.from", "explore.to")]
    ranges = [(wording.symbol(r.name, scenario.model), r.low, r.high) for r in result.ranges]
    return [
        *_prcc_bars(scenario, result, wording, width),
        *note_blocks(prcc_notes(scenario, result, wording), wording),
        Paragraph(method, "muted"),
        Table(header, ranges),
    ]


def sensitivity_csv(
    scenario: Scenario, values: Mapping[str, float], result: Prcc | None = None
) -> str:
    columns: dict[str, Mapping[str, float]] = {"value": scenario.values, "elasticity": values}
    if result:
        columns |= {
            "low": {one.name: one.low for one in result.ranges},
            "high": {one.name: one.high for one in result.ranges},
            "prcc_r0": result.r0.coefficients,
            "p_r0": result.r0.p_values,
            "prcc_peak": result.peak.coefficients,
            "p_peak": result.peak.p_values,
        }
    names = dict.fromkeys([*ranked(values), *columns.get("low", ())])
    rows = [[column.get(name, math.nan) for column in columns.values()] for name in names]
    return csv_text(
        ["parameter", *columns],
        (
            [name, *(None if math.isnan(cell) else cell for cell in row)]
            for name, row in zip(names, rows, strict=True)
        ),
    )
