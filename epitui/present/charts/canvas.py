"""The only user of plotext: it turns strokes into a grid of characters.

A NaN, or a point far outside the limits, makes plotext abort the whole process, so only points
inside the unit square ever reach it. Its figure is global, so one thread draws at a time.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from threading import Lock

import plotext

from epitui.present.charts.strokes import Stroke
from epitui.present.glyphs import Charset
from epitui.present.palette import SERIES_COLOURS

# Dots per character, across and up.
RESOLUTION: dict[Charset, tuple[int, int]] = {"braille": (2, 4), "block": (2, 2), "ascii": (1, 1)}
ASCII_MARKS = "*#o+x=%"

_COLOUR = re.compile(r"\x1b\[(?:38;5;(\d+)|[\d;]*)m")
_drawing = Lock()

Grid = tuple[list[list[str]], list[list[int | None]]]


def paint(
    curves: Sequence[tuple[int, Sequence[Stroke]]], width: int, height: int, charset: Charset
) -> Grid:
    """The character and colour slot of each cell, top row first, for (slot, strokes) pairs.

    0 and 1 fall in the middle of the first and last cells.
    """
    with _drawing:
        figure = plotext.figure
        figure.clear.data()
        _set_up(width, height)
        for slot, pieces in curves:
            if signal := _signal(slot % SERIES_COLOURS, pieces, charset):
                figure.draw(signal[0])
        text = figure.build().string()
    return _cells(text, width, height)


@lru_cache(maxsize=1)  # the figure keeps its settings until the size is another
def _set_up(width: int, height: int) -> None:
    figure = plotext.figure
    plotext.terminal.limit(False, False)
    figure.clear()
    figure.theme("colorless")
    figure.plot_size(width, height)
    figure.axes(False)
    for axis in "xy":
        figure.ruler(axis).frequency(0)
        figure.ruler(axis).lim(0, 1)


def _signal(slot: int, pieces: Sequence[Stroke], charset: Charset) -> list[object]:
    x = [value for piece in pieces for value in piece[0]]
    y = [value for piece in pieces for value in piece[1]]
    if not x or not all(0 <= value <= 1 for value in x + y):
        return []
    shape = {"braille": "braille", "block": "hd", "ascii": ASCII_MARKS[slot]}[charset]
    marker = plotext.marker(shape, pixel=plotext.pixel(slot + 1))
    signal = plotext.figure.signal(x, y, marker=marker)
    start = 0
    for piece, _ in pieces:
        for index in range(start + 1, start + len(piece)):
            signal.line(index)
        start += len(piece)
    signal.density("full" if charset == "ascii" else "simple", "line")
    return [signal]


def _cells(text: str, width: int, height: int) -> Grid:
    chars: list[list[str]] = []
    slots: list[list[int | None]] = []
    for row in text.split("\n")[:height]:
        pieces = ["", *_COLOUR.split(row)]
        chars.append([])
        slots.append([])
        for colour, run in zip(pieces[::2], pieces[1::2], strict=True):
            chars[-1] += run
            slots[-1] += [int(colour) - 1 if colour else None] * len(run)
        chars[-1] = (chars[-1] + [" "] * width)[:width]
        slots[-1] = (slots[-1] + [None] * width)[:width]
    return chars, slots
