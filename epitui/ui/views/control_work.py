"""What the Control tab does off the UI thread, where its slow imports happen too."""

from typing import TYPE_CHECKING

from epitui.errors import ComputationError
from epitui.model.model import Model
from epitui.model.scenario import Scenario
from epitui.present.document import Document
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.control.optimize import Optimum
    from epitui.control.strategies import Strategy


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


def csv(scenario: Scenario, use: tuple[str, ...]) -> str:
    """A file of curves cannot say that they are not the optimum, so it is refused then."""
    from epitui.present.control.optimum import control_csv

    found = optimum((scenario, use))
    if not found.converged:
        raise ComputationError(found.notes[0].key, **found.notes[0].args)
    return control_csv(found)


def table(scenario: Scenario) -> str:
    from epitui.present.control.strategies import strategies_csv

    return strategies_csv(strategies(scenario))
