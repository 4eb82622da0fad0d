"""From a key to the settled screen, with solve and analysis, at 120×40 in a real terminal."""

import json
import sys
from itertools import islice
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.curves import liveliest, thinned
from benchmarks.driving import edit, env, hold, nudges, on_model
from benchmarks.figures import detail, judge, ms
from epitui.model.draft import builtin_ids
from tests.lab.terminal import CURVE, Terminal

SIZE = (120, 40)
_PEER = Path(__file__).parent / "peers" / "bare_chart.py"


def _medians(name: str, edits: int) -> tuple[float, float]:
    frames = Path(env()["HOME"]) / "frames.json"
    frames.write_text(json.dumps([thinned(scenario) for scenario in liveliest(name)[1:]]))
    with (
        on_model(name, SIZE) as ours,
        Terminal([sys.executable, _PEER, frames], env(), SIZE) as peer,
    ):
        peer.wait_for(CURVE)
        peer.settle()
        times = [
            (edit(ours, key)[0], edit(peer, key, quiet=0.05)[0])
            for key in islice(nudges(), edits + 1)
        ]
    return median(pair[0] for pair in times[1:]), median(pair[1] for pair in times[1:])


def main(quick: bool = False) -> None:
    results = {}
    for name in ["sir", "zika"] if quick else builtin_ids():
        ours, peer = results[name] = _medians(name, 4 if quick else 16)
        detail(f"{name:23} {ms(ours)}; the bare app {ms(peer)}; {ours / peer:.2f}×")
    ratio = geometric_mean(ours / peer for ours, peer in results.values())
    judge("key to settled screen, geometric mean against a bare app", ratio, "×", 1.5, 1.2)
    slowest = max(results, key=lambda name: results[name][0])
    judge(f"median of the slowest model, {slowest}", 1000 * results[slowest][0], " ms", 50)

    # Without a backlog, at most the edit under way and the newest one are left at the release.
    with on_model(slowest, SIZE) as terminal:
        lag = median(hold(terminal, 1 if quick else 3) for _ in range(3))
    detail(f"the screen settles {ms(lag)} after a held arrow key is let go")
    judge("that lag against a single key", lag / results[slowest][0], "×", 3, 2)
