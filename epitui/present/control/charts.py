"""The charts of an optimal control: both runs, the controls, the costates and the sweeps."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epitui.control.optimize import Optimum
from epitui.control.pontryagin import costate_names, watched_compartment
from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.framing import Framing, colour_slot, time_label, value_axis
from epitui.present.wording import Wording


def default_framing(optimum: Optimum) -> Framing:
    return Framing(watched_compartment(optimum.scenario.model))


def controlled_title(optimum: Optimum, wording: Wording) -> str:
    return wording.say("control.with" if optimum.converged else "control.unconverged")


def _time_axis(optimum: Optimum, wording: Wording, log: bool = False) -> Axis:
    label, end = time_label(optimum.scenario.model, wording), optimum.scenario.t_end
    if not log:
        return Axis(label, low=0, high=end)
    first = min(max(float(optimum.t[1]), end * 1e-6), end / 100)
    return Axis(f"{label}, log", log=True, low=10.0 ** math.ceil(math.log10(first)), high=end)


def _runs(optimum: Optimum, wording: Wording, framing: Framing, controlled: bool) -> list[Series]:
    model = optimum.scenario.model
    return [
        Series(
            optimum.t,
            optimum.curve(name, controlled=controlled),
            tag=wording.symbol(name, model),
            label=wording.text(model.label(name)),
            slot=colour_slot(name, model),
        )
        for name in framing.names(model)
    ]


def pane_charts(optimum: Optimum, wording: Wording, framing: Framing) -> tuple[Chart, Chart]:
    """Without control and with it, on the same axes."""
    without, controlled = (_runs(optimum, wording, framing, flag) for flag in (False, True))
    time = _time_axis(optimum, wording, framing.log_time)

    def pane(title: str, own: list[Series], other: Sequence[Series]) -> Chart:
        # Points with no time are not drawn, but they stretch the axis as in the other pane.
        values = np.concatenate([np.asarray(one.y) for one in other])
        values = values[np.isfinite(values) & ((values > 0) | (not framing.log_value))]
        extent = [values.min(), values.max()] if len(values) else []
        unseen = Series([math.nan] * len(extent), extent, stroke="points")
        return Chart([*own, unseen], time, Axis(title, log=framing.log_value), legend=False)

    return (
        pane(wording.say("control.without"), without, controlled),
        pane(controlled_title(optimum, wording), controlled, without),
    )


def overlay_chart(optimum: Optimum, wording: Wording, framing: Framing) -> Chart:
    """Both runs in one chart, the one without control dotted."""
    controlled = _runs(optimum, wording, framing, True)
    without = [
        replace(one, tag="", label="" if index else wording.say("control.without"), stroke="dashed")
        for index, one in enumerate(_runs(optimum, wording, framing, False))
    ]
    if len(controlled) == 1:
        controlled = [replace(controlled[0], label=controlled_title(optimum, wording))]
    return Chart(
        [*controlled, *without],
        _time_axis(optimum, wording, framing.log_time),
        value_axis(optimum.scenario.model, framing, wording),
    )


def controls_chart(optimum: Optimum, wording: Wording, log_time: bool = False) -> Chart:
    """Those optimised or held; with none, all of them at their minimum."""
    model = optimum.scenario.model
    active = {*optimum.use, *optimum.scenario.held} or set(model.controls)
    series = [
        Series(optimum.t, u, wording.symbol(name, model), wording.text(model.label(name)), slot)
        for slot, (name, u) in enumerate(optimum.controls.items())
        if name in active
    ]
    # Up to the bound, unless it is so far off that the curves would lie flat on the axis.
    bound = max(model.controls[name].high for name in active)
    reached = max(float(optimum.controls[name].max()) for name in active)
    high = bound if bound > 0 and reached >= bound / 2 else None
    label = wording.say("control.controls")
    return Chart(series, _time_axis(optimum, wording, log_time), Axis(label, high=high))


def costates_chart(optimum: Optimum, wording: Wording, framing: Framing) -> Chart:
    model = optimum.scenario.model
    costates = costate_names(model)
    shown = [name for name in framing.names(model) if name in costates] or model.states
    series = [
        Series(
            optimum.t,
            optimum.costates[name],
            tag=wording.symbol(costates[name]),
            slot=colour_slot(name, model),
        )
        for name in shown
    ]
    time = _time_axis(optimum, wording, framing.log_time)
    return Chart(series, time, Axis(wording.say("control.costates_axis")))


def convergence_chart(optimum: Optimum, wording: Wording) -> Chart:
    """The gap by sweep. It jumps wherever the grid is refined, and those sweeps are marked."""
    gaps = np.clip([sweep.gap for sweep in optimum.history], 1e-12, 1e6)
    sweeps = np.arange(1, len(gaps) + 1)
    refined = np.flatnonzero(np.diff([sweep.steps for sweep in optimum.history])) + 1
    series = [Series(sweeps, gaps)]
    if len(refined):
        label = wording.say("control.finer_grid")
        series.append(Series(sweeps[refined], gaps[refined], label=label, slot=1, stroke="points"))
    return Chart(
        series,
        Axis(wording.say("control.sweep_axis"), low=0, high=max(10, 5 * math.ceil(len(gaps) / 5))),
        Axis(wording.say("control.gap_axis"), log=True),
    )
