"""Compartments that no equation reads, such as cumulative deaths, and the model without them."""

from dataclasses import replace
from functools import lru_cache

from epitui.analysis.infections import infected_compartments
from epitui.model import expression as ex
from epitui.model.model import Model
from epitui.model.scenario import Scenario


@lru_cache(maxsize=32)
def counters(model: Model) -> tuple[str, ...]:
    needed = {*ex.names_in(*model.rates), *infected_compartments(model)}
    return tuple(name for name in model.states if name not in needed)


def without_counters(scenario: Scenario) -> Scenario | None:
    """The other compartments, which run just as before. None if there is nothing to leave out."""
    model = scenario.model
    return replace(scenario, model=_rest(model)) if model.infected and counters(model) else None


@lru_cache(maxsize=32)
def _rest(model: Model) -> Model:
    # As parameters, the counters' starts can still be set, and named in [disease_free].
    starts = {name: model.compartments[name] for name in counters(model)}
    return replace(
        model,
        compartments={name: q for name, q in model.compartments.items() if name not in starts},
        parameters={**model.parameters, **starts},
        equations={name: e for name, e in model.equations.items() if name not in starts},
        disease_free={name: e for name, e in model.disease_free.items() if name not in starts},
    )
