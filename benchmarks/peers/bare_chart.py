"""A bare Textual and plotext app: any key redraws the other of two fixed sets of thinned curves.

It solves nothing and has no form. Its chart is as large as epitui's at 120×40, and is a
`render_line` widget, the quickest that Textual offers.
"""

import json
import sys
from pathlib import Path

import plotext
from rich.ansi import AnsiDecoder
from textual.app import App
from textual.strip import Strip
from textual.widget import Widget

FRAMES = json.loads(Path(sys.argv[1]).read_text())


class Chart(Widget):
    DEFAULT_CSS = "Chart { width: 94; height: 33; }"
    strips = ()

    def draw(self):
        FRAMES.reverse()
        figure = plotext.figure
        plotext.terminal.limit(False, False)
        figure.clear()
        figure.theme("colorless")
        figure.plot_size(*self.size)
        for colour, (x, y) in enumerate(FRAMES[0], 1):
            marker = plotext.marker("braille", pixel=plotext.pixel(colour))
            figure.draw(figure.signal(x, y, marker=marker).lines())
        rows = AnsiDecoder().decode(figure.build().string())
        self.strips = [Strip(row.render(self.app.console)) for row in rows]
        self.refresh()

    def on_resize(self):
        self.draw()

    def render_line(self, y):
        return self.strips[y] if y < len(self.strips) else Strip.blank(self.size.width)


class Bare(App):
    def compose(self):
        yield Chart()

    def on_key(self):
        self.query_one(Chart).draw()


Bare(ansi_color=True).run()
