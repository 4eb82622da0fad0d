"""The cost of ten times the horizon, the steps or the points, with the chart drawn."""

from functools import partial

from benchmarks.figures import detail, judge, ms, side_by_side
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.charts.plot import draw
from epitui.present.framing import Framing
from epitui.present.runs import run_chart, run_csv
from epitui.present.wording import Wording
from epitui.solver.simulate import simulate

_LIMIT = 12  # "about ten"


def _chart(scenario: Scenario, points: int = 501) -> None:
    chart = run_chart(simulate(scenario, points=points), Wording(), Framing())
    draw(chart, 94, 33, Wording())


def _csv(scenario: Scenario, points: int) -> None:
    run_csv(simulate(scenario, points=points))


def main(quick: bool = False) -> None:
    zika, stiff = (Scenario.of(load_model(name)) for name in ("zika", "hepatitis-a"))
    rk4, rkf45 = zika.with_method("rk4"), zika.with_method("rkf45")
    size = 1000 if quick else 10_000
    cases = {
        "horizon, auto": lambda k: partial(_chart, stiff.with_setting("t_end", 1000 * k)),
        "horizon, RKF45": lambda k: partial(_chart, rkf45.with_setting("t_end", 1000 * k)),
        "steps, RK4": lambda k: partial(_chart, rk4.with_setting("steps", size * k)),
        "points, chart": lambda k: partial(_chart, zika, size * k),
        "points, CSV": lambda k: partial(_csv, zika, size * k),
    }
    ratios = []
    for name, task in cases.items():
        once, tenfold = side_by_side([task(1), task(10)], 1 if quick else 3)
        ratios.append(tenfold / once)
        detail(f"{name:15} {ms(once)} → {ms(tenfold)}; {ratios[-1]:.1f}×")
    judge("ten times the size, worst case", max(ratios), "×", _LIMIT, 10)
