"""The Chart tab: the curves, a cursor, and pinned runs to compare with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from epitui.errors import ComputationError, Message
from epitui.model.scenario import Scenario
from epitui.model.text import Text
from epitui.present.framing import Framing
from epitui.present.lines import Line, wrap
from epitui.ui.jobs import Job
from epitui.ui.keys import Key
from epitui.ui.session import MAX_PINNED, Session
from epitui.ui.views.base import ChartMaker, Export, View
from epitui.ui.views.framing_keys import framing_keys
from epitui.ui.widgets.status import with_status

if TYPE_CHECKING:
    from epitui.present.charts.chart import Chart
    from epitui.solver.peaks import Peak
    from epitui.solver.run import Run
    from epitui.ui.app import Epitui


@dataclass(frozen=True, eq=False)
class _Solved:
    run: "Run"
    peak: "tuple[str, Peak] | None"


def _solve(request: tuple[Scenario, str]) -> _Solved:
    # Imported here, on the worker's thread, so that the form shows and answers while they load.
    import epitui.present.charts.plot
    import epitui.present.runs  # noqa: F401
    from epitui.solver.simulate import simulate

    scenario, showing = request
    return _with_peak(simulate(scenario), showing)


def _with_peak(run: "Run", showing: str) -> _Solved:
    from epitui.solver.peaks import highest

    model = run.scenario.model
    shown = Framing(showing).names(model)
    watched = shown if len(shown) == 1 else [name for name in model.infected if name in shown]
    if not watched:
        return _Solved(run, None)
    # The first that rises is the one that an outbreak is read from.
    rising = [name for name in watched if run.curve(name)[1].argmax() > 1]
    name = (rising or watched)[0]
    return _Solved(run, (name, highest(run, name)))


class ChartView(View):
    """A pinned run that is in `named` goes by that name in the legend."""

    shows_summary = True

    def __init__(
        self, app: "Epitui", session: Session, named: Sequence[tuple[Text, Scenario]] = ()
    ) -> None:
        super().__init__(app, session)
        self._named = named
        self.job: Job[tuple[Scenario, str], _Solved] = app.jobs.new(self._solve_current)
        self._pinned_job = app.jobs.new(self._solve_pinned)
        self.cursor: float | None = None  # as a share of the time axis
        self._canvas = (0, 50)  # its left edge and its columns

    def _solve_current(self, request: tuple[Scenario, str]) -> _Solved:
        """Choosing other curves needs another peak, but not another run."""
        (scenario, showing), last = request, self.job.result
        if last and last.run.scenario == scenario:
            return _with_peak(last.run, showing)
        return _solve(request)

    def _solve_pinned(self, scenarios: tuple[Scenario, ...]) -> "tuple[Run, ...]":
        from epitui.solver.simulate import simulate

        known = self._pinned_job.result or ()
        runs = []
        for scenario in scenarios:
            try:
                runs.append(
                    next((r for r in known if r.scenario == scenario), None) or simulate(scenario)
                )
            except ComputationError:
                continue
        return tuple(runs)

    def keys(self) -> list[Key]:
        move = self._move_cursor
        pinned = bool(self.session.pinned)
        return [
            *framing_keys(self.session),
            Key(
                {",": partial(move, -1), ".": partial(move, 1)},
                "chart.key_cursor",
                "chart.cursor",
                ", .",
            ),
            Key({"<": partial(move, -8), ">": partial(move, 8)}, "chart.key_cursor_fast"),
            Key(
                {"/": self._hide_cursor},
                "chart.key_no_cursor",
                "" if self.cursor is None else "chart.no_cursor",
            ),
            Key({"k": self._pin}, "chart.key_pin", "chart.pin"),
            Key({"K": self._unpin}, "chart.key_unpin", "chart.unpin" if pinned else ""),
        ]

    def _move_cursor(self, columns: int) -> None:
        last = self._canvas[1] - 1
        column = (
            (0 if columns > 0 else last) if self.cursor is None else self.cursor * last + columns
        )
        self.cursor = min(max(round(column), 0), last) / last

    def _hide_cursor(self) -> None:
        self.cursor = None

    def click(self, x: int, y: int) -> None:
        left, columns = self._canvas
        self.cursor = min((x - left) / (columns - 1), 1) if x >= left else None

    def _pin(self) -> None:
        session = self.session
        if session.scenario not in session.pinned and self.job.error is None:
            session.pinned = (*session.pinned, session.scenario)[-MAX_PINNED:]

    def _unpin(self) -> None:
        self.session.pinned = ()

    def lines(self, width: int, height: int) -> list[Line]:
        session = self.session
        solved = self.job.get((session.scenario, session.framing.showing))
        pinned = (self._pinned_job.get(session.pinned) or ()) if session.pinned else ()
        lines = []
        if solved:
            inputs = (solved, pinned, session.framing, self.cursor, width, height)
            lines = self.remember(inputs, lambda: self._drawn(solved, pinned, width, height))
        return with_status(lines, self.job, width, self.wording)

    def _drawn(
        self, solved: _Solved, pinned: "Sequence[Run]", width: int, height: int
    ) -> list[Line]:
        from epitui.present.charts.plot import plot
        from epitui.present.runs import statistics_line, with_readout

        run, words = solved.run, self.wording
        below: list[Line] = []
        if run.scenario.method != "auto" or height > 24:
            below += wrap(" " + statistics_line(run, words), width, "muted")[:1]
        for note in run.notes:
            below += wrap(" ! " + words.message(note), width, "warn", hang=3)
        chart = self._chart(run, pinned)
        if self.cursor is not None:
            chart = with_readout(chart, run, self.session.framing, self.cursor, words)
        elif solved.peak:
            name, peak = solved.peak
            symbol = words.symbol(name, run.scenario.model)
            chart = replace(
                chart, remark=words.say("chart.peak", name=symbol, value=peak.value, t=peak.t)
            )
        drawn = plot(chart, width, height - len(below), words)
        self._canvas = (drawn.left, drawn.columns)
        return drawn.lines + below

    def _chart(self, run: "Run", pinned: "Sequence[Run]") -> "Chart":
        from epitui.present.runs import run_chart

        chart = run_chart(run, self.wording, self.session.framing, pinned)
        labels = {
            f"#{number}": self.wording.text(label)
            for number, earlier in enumerate(pinned, 1)
            for label, scenario in self._named
            if label and scenario == earlier.scenario
        }
        series = [replace(one, label=labels.get(one.tag, one.label)) for one in chart.series]
        return replace(chart, series=series)

    def chart(self) -> ChartMaker:
        scenario, pinned = self.session.scenario, self.session.pinned
        return lambda: self._chart(_solve((scenario, "")).run, self._solve_pinned(pinned))

    def exports(self) -> list[Export]:
        scenario = self.session.scenario

        def csv() -> str:
            from epitui.present.runs import run_csv
            from epitui.solver.simulate import simulate

            return run_csv(simulate(scenario))

        return [Export(Message("save.run_csv"), ".csv", csv)]
