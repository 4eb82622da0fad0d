"""A chart as a picture for print. matplotlib is an extra, imported only when one is drawn."""

import io
import logging
import textwrap
import warnings
from importlib.util import find_spec
from threading import Lock
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from epitui.errors import InputError
from epitui.present.glyphs import printable
from epitui.present.numbers import rounded
from epitui.present.report.symbols import math_text, with_symbols
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.text import Text

    from epitui.present.charts.chart import Chart, Series

FigureKind = Literal["png", "svg", "pdf"]

_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 11,
    "mathtext.fontset": "stix",
    "text.usetex": False,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.hashsalt": "epitui",
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_WITHOUT_DATE: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# Okabe and Ito's colours for colour-blind readers, without the yellow that paper swallows.
_COLOURS = ("#0072b2", "#e69f00", "#d55e00", "#009e73", "#cc79a7", "#000000", "#56b4e9")
_DASHES = ((), (5, 2), (1, 1.3), (6, 1.5, 1, 1.5), (10, 2), (4, 1.3, 1, 1.3, 1, 1.3), (2.5, 2.5))
_MARKERS = "os^Dv<>"
# matplotlib's marker for each of the glyphs that a chart may use, in any character set.
_SHAPES = {"o": "●○oO", "D": "◆◇?", "s": "■□F", "^": "▲△▴^H", "v": "▾v", "<": "◂<", ">": "▸>"}
_SHAPES |= {"*": "★", "x": "×✗x", "+": "+", ".": "·"}
_GLYPHS = {glyph: marker for marker, glyphs in _SHAPES.items() for glyph in glyphs}
_HOLLOW = "○◇□△oO?"
_LONGEST_LABEL = 70
_UPRIGHT_LINE = 42  # characters that fit beside the vertical axis
_style_lock = Lock()  # matplotlib's settings are global
# Its remarks on fonts would otherwise be printed over the app.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())


def require_figures() -> None:
    """Raises InputError, with the command that mends it, where matplotlib is missing."""
    if find_spec("matplotlib") is None:
        raise InputError("report.no_matplotlib")


def figure_bytes(chart: "Chart", wording: Wording, kind: FigureKind) -> bytes:
    """About as wide as a thesis's text, with curves that can be told apart in grey."""
    require_figures()
    import matplotlib
    from matplotlib.figure import Figure

    with _style_lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a glyph that no font has is drawn as a box
        figure = Figure(figsize=(6, 3.6), layout="constrained")
        axes = figure.add_subplot()
        _set_axes(axes, chart, wording)
        _draw_curves(figure, axes, chart)
        picture = io.BytesIO()
        figure.savefig(picture, format=kind, dpi=300, metadata=_WITHOUT_DATE[kind])
    return picture.getvalue()


def _write(target: "Text", text: str, symbol: str = "", width: int = 0) -> None:
    """Only symbols that we have written ourselves ever reach matplotlib's reader of TeX."""
    text = " ".join(printable(text).split())
    text = text if len(text) <= _LONGEST_LABEL else text[:_LONGEST_LABEL] + "…"
    text = textwrap.fill(text, width) if width else text
    pairs = list(with_symbols(text))
    if len(symbol) == 1 and symbol.isascii() and symbol.isalpha():
        pairs = [("", math_text(symbol)), *with_symbols(text.removeprefix(symbol))]
    typeset = len(pairs) > 1 and not {"$", "\\"} & set(text)
    marked = "".join(words + (f"${tex}$" if tex else "") for words, tex in pairs)
    target.set(text=marked if typeset else text, parse_math=typeset)


def _set_axes(axes: "Axes", chart: "Chart", wording: Wording) -> None:
    from matplotlib.ticker import FuncFormatter, NullFormatter

    from epitui.present.charts.scale import make_scale

    for axis, drawn, data in (
        (chart.x, axes.xaxis, [series.x for series in chart.series]),
        (chart.y, axes.yaxis, [series.y for series in chart.series]),
    ):
        scale, name = make_scale(axis, data, 6), "x" if drawn is axes.xaxis else "y"
        # A curve along the edge would be half hidden by the frame.
        margin = 0.0 if name == "x" else 0.08 if any(map(_is_bar, chart.series)) else 0.02
        limits = (scale.value(-margin), scale.value(1 + margin))
        axes.set(**{f"{name}scale": "log" if axis.log else "linear", f"{name}lim": limits})
        ticks = [10**tick if axis.log else tick for tick in scale.ticks]
        if len(ticks) > 1:
            drawn.set_ticks(ticks)
        drawn.set_major_formatter(
            FuncFormatter(lambda value, _: f"${math_text(rounded(value, wording.lang, 8))}$")
        )
        drawn.set_minor_formatter(NullFormatter())
        _write(drawn.label, axis.label, axis.label.partition(" ")[0], _UPRIGHT_LINE * (name == "y"))
    _write(axes.set_title("", loc="right", fontsize=10), chart.remark)
    axes.grid(color="0.9", linewidth=0.6)


def _look(series: "Series", rank: int, dashes_taken: bool, several: bool) -> dict[str, Any]:
    """Where dashes already mean something, such as "unstable", markers tell the curves apart."""
    look: dict[str, Any] = {"color": _COLOURS[series.slot % len(_COLOURS)], "linewidth": 1.5}
    if series.stroke == "points":
        look |= {"linestyle": "none", "marker": _GLYPHS.get(series.glyph, "o"), "zorder": 3}
        return look | ({"markerfacecolor": "white"} if series.glyph in _HOLLOW else {})
    pattern = int(series.stroke == "dashed") if dashes_taken else rank % len(_DASHES)
    if (dashes_taken and several) or rank >= len(_DASHES):
        marker = _MARKERS[(rank + rank // (2 * len(_MARKERS))) % len(_MARKERS)]
        look |= {"markerfacecolor": "white"} if rank // len(_MARKERS) % 2 else {}
        look |= {"marker": marker, "markersize": 4, "markevery": (0.02 * (rank % 6), 0.13)}
    return look | ({"dashes": _DASHES[pattern]} if pattern else {})


def _is_bar(series: "Series") -> bool:
    x = np.asarray(series.x)
    return series.stroke == "solid" and len(x) == 2 and bool(x[0] == x[1])


def _tag(axes: "Axes", line: "Line2D", series: "Series") -> None:
    """Without a legend, a curve is named at its middle and a bar at its tip."""
    points = [(x, y) for x, y in np.asarray(line.get_xydata()) if np.isfinite(x + y)]
    if not points:
        return
    label = axes.annotate(
        "", points[len(points) // 2], (0, 0), textcoords="offset points", fontsize=10, zorder=4
    )
    label.set(horizontalalignment="center", verticalalignment="center")
    if _is_bar(series):
        line.set(linewidth=9, solid_capstyle="butt")
        label.set_y(8 if points[-1][1] >= points[0][1] else -8)
        axes.set_xticks([])
    else:
        label.set_bbox({"facecolor": "white", "edgecolor": "none", "pad": 1})
    _write(label, series.tag, series.tag)


def _draw_curves(figure: "Figure", axes: "Axes", chart: "Chart") -> None:
    curves = [series for series in chart.series if series.stroke != "points"]
    named_first = sorted(curves, key=lambda series: not (series.tag or series.label))
    slots = list(dict.fromkeys(series.slot for series in [*named_first, *chart.series]))
    strokes = [stroke for stroke, _ in {(series.stroke, series.slot) for series in curves}]
    several = chart.legend and len(strokes) > len(set(strokes))
    entries: dict[tuple[str, str, str], Line2D] = {}
    for series in chart.series:
        tagged = bool(series.tag) and not chart.legend
        rank = 0 if tagged else slots.index(series.slot)
        (line,) = axes.plot(series.x, series.y, **_look(series, rank, "dashed" in strokes, several))
        if series.stroke == "points" and _within(axes, line):
            line.set(clip_on=False, in_layout=False)  # an equilibrium often lies on an axis
        if tagged:
            _tag(axes, line, series)
        if series.tag or series.label:
            entries.setdefault((series.tag, series.label, series.stroke), line)
    if chart.cursor is not None:
        axes.axvline(chart.cursor, color="0.4", linewidth=0.8)
    if chart.legend and entries:
        _add_legend(figure, entries)


def _within(axes: "Axes", line: "Line2D") -> bool:
    points = np.asarray(line.get_xydata())
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    return bool(((points >= low) & (points <= high)).all())


def _add_legend(figure: "Figure", entries: dict[tuple[str, str, str], "Line2D"]) -> None:
    labels = [f"{tag} {label}".strip() for tag, label, _ in entries]
    columns = max(1, min(6, 92 // (min(max(map(len, labels)), _LONGEST_LABEL) + 8)))
    figure.set_figheight(3.4 + 0.22 * -(-len(labels) // columns))
    below: Any = "outside lower center"  # which matplotlib's own annotations leave out
    legend = figure.legend(
        list(entries.values()),
        ["-"] * len(labels),
        loc=below,
        ncols=columns,
        frameon=False,
        handlelength=3,
        fontsize=10,
    )
    for target, label, (tag, _, _) in zip(legend.get_texts(), labels, entries, strict=True):
        _write(target, label, tag)
