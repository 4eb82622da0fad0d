"""What the Control tab does off the UI thread, where its slow imports happen too."""

from typing import TYPE_CHECKING

from epitui.errors import ComputationError
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.present.document import Document
from epitui.present.framing import Framing
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.control.optimize import Optimum
    from epitui.control.strategies import Strategy
    from epitui.present.charts.chart import Chart


def optimum(request: tuple[Scenario, tuple[str, ...]]) -> "Optimum":
    import epitui.present.control.optimum  # noqa: F401
    from epitui.control.optimize import optimize

    return optimize(*request)


def strategies(scenario: Scenario) -> "list[Strategy]":
    from epitui.control.strategies import strategies
    from epitui.present.control.strategies import by_effect

    return by_effect(strategies(scenario))


def conditions(request: tuple[Model, Wording]) -> Document:
    from epitui.present.control.conditions import conditions_document

    return conditions_document(*request)


def _converged(scenario: Scenario, use: tuple[str, ...]) -> "Optimum":
    """A file of curves cannot say that they are not the optimum, so it is refused then."""
    found = optimum((scenario, use))
    if not found.converged:
        raise ComputationError(found.notes[0].key, **found.notes[0].args)
    return found


def csv(scenario: Scenario, use: tuple[str, ...]) -> str:
    from epitui.present.control.optimum import control_csv

    return control_csv(_converged(scenario, use))


def chart(
    scenario: Scenario, use: tuple[str, ...], what: str, wording: Wording, framing: Framing
) -> "Chart":
    from epitui.present.control.charts import controls_chart, costates_chart, overlay_chart

    found = _converged(scenario, use)
    if what == "controls":
        return controls_chart(found, wording, framing.log_time)
    return (costates_chart if what == "costates" else overlay_chart)(found, wording, framing)


def table(scenario: Scenario) -> str:
    from epitui.present.control.strategies import strategies_csv

    return strategies_csv(strategies(scenario))
