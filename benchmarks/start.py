"""From the command to the first frame, and to the first chart."""

import sys
from pathlib import Path
from statistics import median

from benchmarks.driving import env
from benchmarks.figures import detail, judge, ms
from tests.lab.terminal import CURVE_BYTES, EPITUI, Terminal

_IMPORTS = "import textual.app, plotext, scipy.integrate; print('Imported')"
# Each command, and the bytes that show that it has got there.
_STARTS = {
    "home": (EPITUI, b"Pertussis"),
    "bare": ([sys.executable, Path(__file__).parent / "peers" / "bare_app.py"], b"First frame"),
    "chart": ([*EPITUI, "open", "pertussis"], CURVE_BYTES),
    "imports": ([sys.executable, "-c", _IMPORTS], b"Imported"),
}


def main(quick: bool = False) -> None:
    times: dict[str, list[float]] = {name: [] for name in _STARTS}
    for _ in range(3 if quick else 10):
        for name, (command, sign) in _STARTS.items():
            with Terminal(command, env()) as terminal:
                times[name].append(terminal.arrival(sign) - terminal.started)
    home, bare, chart, imports = (median(taken[1:]) for taken in times.values())
    detail(f"Home {ms(home)}; a bare Textual app {ms(bare)}")
    judge("start to first frame, against a bare app", home / bare, "×", 1.3, 1.1)
    detail(
        f"first chart {ms(chart)}; importing textual.app, plotext, scipy.integrate {ms(imports)}"
    )
    judge("start to first chart, against the imports", chart / imports, "×", 1.5, 1.2)
