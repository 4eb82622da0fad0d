"""Optimal control against CasADi with IPOPT: python -m benchmarks.control"""

import os

for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")

import time
from statistics import median

from benchmarks.control_peer import Peer
from epitui.control import passes
from epitui.control.grid import ACCURACY
from epitui.control.optimize import optimize
from epitui.model import codegen
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.control import control_lines
from epitui.present.wording import Wording

MODEL = "zika-per-capita"
WEIGHTS = {"default weights": None, "hundredfold weights": "costly"}
GRIDS = (20, 25, 30, 40, 50, 60, 70, 85, 100, 120, 140, 170, 200, 250, 300)


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def compared(ours, theirs, repeats):
    """Median processor times in ms, taken in turns so that both meet the same machine."""
    pairs = [(seconds(ours), seconds(theirs)) for _ in range(repeats)]
    mine, peer = (1000 * median(column) for column in zip(*pairs, strict=True))
    return f"{mine:6.1f} ms against {peer:6.1f} ms: {peer / mine:4.1f} times as fast"


def from_nothing(preset):
    """With a model read afresh and nothing compiled."""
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


def race(label, preset):
    scenario = Scenario.of(load_model(MODEL), preset)
    exact = Peer(scenario, 600, tolerance=1e-10).solve(scenario)
    optimum = optimize(scenario)
    error = abs(optimum.objective / exact - 1)
    print(f"{MODEL}, {label}: J = {exact:.4f}; epitui is off by {error:.0e}")
    for name, accuracy in (("the same accuracy", error), ("the promised accuracy", ACCURACY)):
        peer, reached = coarsest(scenario, exact, accuracy)
        print(f"  IPOPT at {name}: {peer.steps} steps, off by {reached:.0e}")
        whole = compared(
            lambda: from_nothing(preset), lambda n=peer.steps: Peer(scenario, n).solve(scenario), 5
        )
        again = compared(lambda: optimize(scenario), lambda p=peer: p.solve(scenario), 11)
        print(f"    set up and solve  {whole}\n    solve again       {again}")
    edit = median(
        seconds(lambda: control_lines(optimize(scenario), 94, 35, Wording())) for _ in range(11)
    )
    print(f"  an edit, solved and drawn: {1000 * edit:.0f} ms")


def main():
    for label, preset in WEIGHTS.items():
        race(label, preset)


if __name__ == "__main__":
    main()
