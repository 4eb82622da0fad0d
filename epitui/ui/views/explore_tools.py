"""The five tools of Explore."""

from dataclasses import replace
from typing import TYPE_CHECKING

from epitui.analysis.explore.sizes import SAMPLES, SEED, SPREAD, STARTS
from epitui.model.scenario import Scenario
from epitui.present.document import Document
from epitui.ui.views.explore_choices import Request, Setting
from epitui.ui.views.explore_tool import Tool, interval_of
from epitui.work import stage

if TYPE_CHECKING:
    from epitui.analysis.explore.phase import PhasePlane
    from epitui.analysis.explore.prcc import Prcc
    from epitui.analysis.explore.r0_map import R0Map
    from epitui.analysis.explore.sweep import Sweep
    from epitui.analysis.explore.varying import Interval
    from epitui.present.charts.chart import Chart

_Elasticities = tuple[Scenario, dict[str, float]]
_Sampled = tuple[Scenario, dict[str, float], "Prcc"]
_Swept = tuple["Sweep", str]  # with the compartment that is shown


def _same_apart_from(varied: "list[Interval]", first: Scenario, second: Scenario) -> bool:
    """If so, an edit moves only the marker on the picture, and nothing need be computed."""
    ignored = {interval.name: 0.0 for interval in varied}
    same_values = {**first.values, **ignored} == {**second.values, **ignored}
    return same_values and first.model is second.model


class ElasticityTool(Tool[_Elasticities]):
    name, presenter, is_picture = "elasticity", "sensitivity", False

    def compute(self, request: Request) -> _Elasticities:
        from epitui.analysis.explore.sensitivity import elasticities

        return request.scenario, elasticities(request.scenario)

    def chart(self, result: _Elasticities) -> "Chart | None":
        from epitui.present.explore.sensitivity import ranking_chart

        return ranking_chart(*result, self.wording.say("explore.elasticities"), self.wording)

    def document(self, result: _Elasticities, width: int) -> Document:
        from epitui.present.explore.sensitivity import sensitivity_document

        return sensitivity_document(*result, self.wording, width)

    def csv(self, result: _Elasticities) -> str:
        from epitui.present.explore.sensitivity import sensitivity_csv

        return sensitivity_csv(*result)


class SweepTool(Tool[_Swept]):
    name, presenter = "sweep", "sweep"

    def compute(self, request: Request) -> _Swept:
        from epitui.analysis.explore.sweep import sweep
        from epitui.analysis.explore.sweep_defaults import telling_parameter
        from epitui.analysis.explore.varying import compartment

        scenario, choices = request.scenario, request.choices
        with stage(0, 0.1):
            interval = interval_of(request, choices.x or telling_parameter(request.origin))
        shown, last = compartment(scenario.model, choices.y), self.job.result
        if (
            last
            and last[0].interval == interval
            and _same_apart_from([interval], last[0].scenario, scenario)
        ):
            return replace(last[0], scenario=scenario), shown
        with stage(0.1, 1):
            return sweep(scenario, interval), shown

    def settings(self, result: _Swept | None) -> list[Setting]:
        used = (result[0].interval.name, result[1]) if result else None
        return [
            self.name_setting("x", "parameter", self.parameters, used),
            self.limits_setting("b", "x", "parameter", result[0].interval if result else None),
            self.name_setting("y", "shown", self.session.model.states, used),
        ]

    def chart(self, result: _Swept) -> "Chart | None":
        from epitui.present.explore.sweep import sweep_chart

        return sweep_chart(*result, self.wording) if result[0].branches else None

    def document(self, result: _Swept, width: int) -> Document:
        from epitui.present.explore.sweep import sweep_remarks

        return sweep_remarks(result[0], self.wording)

    def csv(self, result: _Swept) -> str:
        from epitui.present.explore.sweep import sweep_csv

        return sweep_csv(result[0])


class MapTool(Tool["R0Map"]):
    name, presenter = "map", "r0_map"

    def compute(self, request: Request) -> "R0Map":
        from epitui.analysis.explore.r0_map import r0_map
        from epitui.analysis.explore.sweep_defaults import telling_pair

        with stage(0, 0.1):
            names = telling_pair(request.origin, request.choices.x, request.choices.y)
            x, y = (interval_of(request, name) for name in names)
        last = self.job.result
        if (
            last
            and (last.x, last.y) == (x, y)
            and _same_apart_from([x, y], last.scenario, request.scenario)
        ):
            return replace(last, scenario=request.scenario)
        with stage(0.1, 1):
            return r0_map(request.scenario, x, y)

    def settings(self, result: "R0Map | None") -> list[Setting]:
        used = (result.x.name, result.y.name) if result else None
        return [
            self.name_setting("x", "across", self.parameters, used),
            self.limits_setting("b", "x", "across", result.x if result else None),
            self.name_setting("y", "up", self.parameters, used),
            self.limits_setting("n", "y", "up", result.y if result else None),
        ]

    def chart(self, result: "R0Map") -> "Chart | None":
        from epitui.present.explore.r0_map import map_chart

        return map_chart(result, self.wording) if result.is_defined else None

    def document(self, result: "R0Map", width: int) -> Document:
        from epitui.present.explore.r0_map import map_remarks

        return map_remarks(result, self.wording)

    def csv(self, result: "R0Map") -> str:
        from epitui.present.explore.r0_map import map_csv

        return map_csv(result)


class PhaseTool(Tool["PhasePlane"]):
    name, presenter = "phase", "phase"

    def compute(self, request: Request) -> "PhasePlane":
        from epitui.analysis.explore.phase import phase_plane

        choices = request.choices
        starts = int(choices.numbers.get(STARTS.name, STARTS.value))
        return phase_plane(request.scenario, choices.x, choices.y, starts)

    def settings(self, result: "PhasePlane | None") -> list[Setting]:
        used, states = (result.x, result.y) if result else None, self.session.model.states
        return [
            self.name_setting("x", "across", states, used),
            self.name_setting("y", "up", states, used),
            self.number_setting("n", STARTS),
        ]

    def chart(self, result: "PhasePlane") -> "Chart":
        from epitui.present.explore.phase import phase_chart

        return phase_chart(result, self.wording)

    def document(self, result: "PhasePlane", width: int) -> Document:
        from epitui.present.explore.sensitivity import note_blocks

        return note_blocks(result.notes, self.wording)

    def csv(self, result: "PhasePlane") -> str:
        from epitui.present.explore.phase import phase_csv

        return phase_csv(result)


class PrccTool(Tool[_Sampled]):
    name, presenter, is_picture = "prcc", "sensitivity", False

    def compute(self, request: Request) -> _Sampled:
        from epitui.analysis.explore.prcc import prcc
        from epitui.analysis.explore.sensitivity import elasticities

        scenario, choices = request.scenario, request.choices
        samples, seed, spread = (
            choices.numbers.get(one.name, one.value) for one in (SAMPLES, SEED, SPREAD)
        )
        with stage(0, 0):
            values = elasticities(scenario)
        sampled = prcc(
            scenario, samples=int(samples), seed=int(seed), spread=spread, peak_of=choices.y
        )
        return scenario, values, sampled

    def settings(self, result: _Sampled | None) -> list[Setting]:
        used = ("", result[2].peak_of) if result else None
        return [
            self.name_setting("y", "peak", self.session.model.states, used),
            self.number_setting("b", SPREAD, percent=True),
            self.number_setting("n", SAMPLES),
            self.number_setting("v", SEED),
        ]

    def chart(self, result: _Sampled) -> "Chart | None":
        from epitui.present.explore.sensitivity import prcc_chart

        return prcc_chart(result[0], result[2], self.wording)

    def document(self, result: _Sampled, width: int) -> Document:
        from epitui.present.explore.sensitivity import prcc_document

        return prcc_document(result[0], result[2], self.wording, width)

    def csv(self, result: _Sampled) -> str:
        from epitui.present.explore.sensitivity import sensitivity_csv

        return sensitivity_csv(*result)
