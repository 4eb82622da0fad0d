"""Optimal control against CasADi with IPOPT, on Zika's default and hundredfold weights."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks.figures import detail, judge, ms, side_by_side
from benchmarks.peers.ipopt import Peer
from epitui.control import passes
from epitui.control.grid import ACCURACY
from epitui.control.optimize import optimize
from epitui.model import codegen
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.control.optimum import control_lines
from epitui.present.wording import Wording

MODEL = "zika-per-capita"
WEIGHTS = {"default weights": None, "hundredfold weights": "costly"}
GRIDS = (20, 25, 30, 40, 50, 60, 70, 85, 100, 120, 140, 170, 200, 250, 300)


def from_nothing(preset):
    """With the model read afresh and nothing compiled."""
    codegen._compile.cache_clear()
    passes._written_out.cache_clear()
    return optimize(Scenario.of(load_model(MODEL), preset))


def coarsest(scenario, exact, accuracy):
    """The peer on the fewest steps that reach `accuracy`, and its error."""
    for steps in GRIDS:
        peer = Peer(scenario, steps)
        if (error := abs(peer.solve(scenario) / exact - 1)) <= accuracy:
            break
    return peer, error


def race(scenario, peer, repeats):
    """Our share of the peer's time to set the problem up and solve it."""
    ours, theirs = side_by_side(
        [lambda: from_nothing(scenario.preset), lambda: Peer(scenario, peer.steps).solve(scenario)],
        repeats,
    )
    detail(f"  set up and solve: {ms(ours)} against {ms(theirs)}, {theirs / ours:.1f}× its speed")
    again, its = side_by_side(
        [lambda: optimize(scenario), lambda: peer.solve(scenario)], 3 * repeats
    )
    detail(f"  solve once set up: {ms(again)} against {ms(its)}, {its / again:.1f}× its speed")
    return ours / theirs


def measure(label, preset, quick):
    scenario, repeats = Scenario.of(load_model(MODEL), preset), 1 if quick else 5
    exact = Peer(scenario, 200 if quick else 600, tolerance=1e-10).solve(scenario)
    error = abs(optimize(scenario).objective / exact - 1)
    detail(f"{label}: J = {exact:.4f}, and epitui is off by {error:.0e}")
    accuracies = {"at our accuracy": error, f"at only {ACCURACY:.0e}": ACCURACY}
    for name, accuracy in list(accuracies.items())[quick:]:
        peer, reached = coarsest(scenario, exact, accuracy)
        detail(f"IPOPT {name}: {peer.steps} steps, off by {reached:.0e}")
        share = race(scenario, peer, repeats)
        judge(f"{label}, set up and solved, against IPOPT {name}", share, "×", 0.2, 0.1)
    [edit] = side_by_side([lambda: control_lines(optimize(scenario), 94, 35, Wording())], repeats)
    judge(f"{label}, an edit solved and drawn", 1000 * edit, " ms", 150)


def main(quick=False):
    for label, preset in WEIGHTS.items():
        measure(label, preset, quick)


if __name__ == "__main__":
    main()
