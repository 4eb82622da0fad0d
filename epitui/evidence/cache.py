"""Results kept per scenario, so that a page of queries solves each thing once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Concatenate, ParamSpec, TypeVar

from epitui.model.scenario import Scenario

T = TypeVar("T")
P = ParamSpec("P")


@dataclass(frozen=True)
class _Keyed:
    key: Hashable
    scenario: Scenario = field(compare=False)


def per_scenario(
    function: Callable[Concatenate[Scenario, P], T], size: int = 16
) -> Callable[Concatenate[Scenario, P], T]:
    """The function, remembering its last `size` results. Failures are not remembered."""

    @lru_cache(maxsize=size)
    def remembered(keyed: _Keyed, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return function(keyed.scenario, *args, **kwargs)

    def cached(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> T:
        run = (scenario.t_end, scenario.method, scenario.steps, scenario.tol, scenario.held)
        key = (scenario.model, tuple(scenario.values.items()), run)
        return remembered(_Keyed(key, scenario), *args, **kwargs)  # type: ignore[arg-type]

    return cached
