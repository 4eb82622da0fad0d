"""R0 over two parameters as a contour map."""

import math

import numpy as np

from epitui.analysis.explore.r0_map import R0Map
from epitui.analysis.explore.varying import r0_at
from epitui.errors import Message
from epitui.present.charts.chart import Chart, Series
from epitui.present.csv_text import csv_text
from epitui.present.document import Document, Figure, Heading
from epitui.present.explore.sensitivity import no_r0
from epitui.present.explore.sweep import interval_axis, joined, remarks, without_threshold
from epitui.present.runs import scenario_title
from epitui.present.wording import Wording
from epitui.solver.run import Array


def _levels(r0: Array) -> list[float]:
    """Round values that part the map into bands of similar area, and keep clear of R0 = 1."""
    known = r0[r0 > 0]
    if not known.size or np.ptp(known) <= 1e-6 * known.max():
        return []
    quantiles = np.quantile(known, [0.1, 0.3, 0.5, 0.7, 0.9])
    ratio = max(quantiles[-1] / quantiles[0], 1 + 1e-6)
    if ratio > 6:
        steps = (1, 10) if ratio > 300 else (1, 2, 5, 10)
        candidates = [[s * 10.0 ** math.floor(math.log10(q)) for s in steps] for q in quantiles]
        levels = [
            min(near, key=lambda level: abs(math.log(level / q)))
            for q, near in zip(quantiles, candidates, strict=True)
        ]
    else:
        step = 10.0 ** math.floor(math.log10((ratio - 1) * quantiles[0] / 2))
        levels = [round(q / step) * step for q in quantiles]
    under_one = np.mean(known < 1)
    return [
        level
        for level in sorted({float(f"{level:.12g}") for level in levels})
        if known.min() < level < known.max() and abs(np.mean(known < level) - under_one) > 0.08
    ]


def _spreading(result: R0Map) -> Array:
    """A sparse lattice (m, 2) over the region where R0 > 1, clear of its border."""
    count = len(result.xs)
    step = max(1, count // 10)
    places = [
        (result.xs[i], result.ys[j])
        for j in range(step // 2, count, 2 * step)
        for i in range(step // 2, count, step)
        if (result.r0[max(0, j - 1) : j + 2, max(0, i - 1) : i + 2] > 1).all()
    ]
    return np.array(places).reshape(-1, 2)


def map_chart(result: R0Map, wording: Wording) -> Chart:
    """R0 = 1 is solid, other levels are dotted and numbered, and + marks where R0 > 1."""
    scenario, model = result.scenario, result.scenario.model
    series = [
        Series(*joined(result.level(level)), tag=wording.number(level, 8), slot=0, stroke="dashed")
        for level in _levels(result.r0)
    ]
    if result.contour:
        series.append(Series(*joined(result.contour), tag=wording.plain("R₀=1"), slot=1))
    key = []
    if (lattice := _spreading(result)).size:
        series.append(Series(lattice[:, 0], lattice[:, 1], slot=2, stroke="points", glyph="+"))
        key.append(wording.plain("+ R₀ > 1"))
    here = scenario.values[result.x.name], scenario.values[result.y.name]
    if result.x.low <= here[0] <= result.x.high and result.y.low <= here[1] <= result.y.high:
        glyph = "@" if wording.charset == "ascii" else "●"
        series.append(Series(here[:1], here[1:], slot=3, stroke="points", glyph=glyph))
        key.append(wording.say("explore.you_are_here", glyph=glyph, r0=r0_at(scenario, {})))
    x, y = (interval_axis(one, model, wording) for one in (result.x, result.y))
    return Chart(series, x, y, legend=False, remark="   ".join(key))


def map_remarks(result: R0Map, wording: Wording) -> Document:
    findings = [] if result.contour else without_threshold(result.r0)
    return remarks([wording.message(one) for one in findings], map_notes(result), wording)


def map_notes(result: R0Map) -> list[Message]:
    count, total = int(np.isnan(result.r0).sum()), result.r0.size
    if count == total:
        return [no_r0(result.scenario)]
    return [Message("explore.partly_undefined", count=count, total=total)] if count else []


def map_document(result: R0Map, wording: Wording) -> Document:
    document: Document = [Heading(scenario_title(result.scenario, wording))]
    if result.is_defined:
        caption = wording.say("explore.map_caption")
        document.append(Figure(map_chart(result, wording), height=26, caption=caption))
    return document + map_remarks(result, wording)


def map_csv(result: R0Map) -> str:
    rows = (
        (x, y, None if math.isnan(r0) else r0)
        for y, row in zip(result.ys, result.r0.tolist(), strict=True)
        for x, r0 in zip(result.xs, row, strict=True)
    )
    return csv_text([result.x.name, result.y.name, "r0"], rows)
