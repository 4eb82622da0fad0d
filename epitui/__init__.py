"""Epidemic models in the terminal, and a small API for notebooks.

The names in `__all__` are public and stay as they are. Every submodule is internal.
"""

from typing import TYPE_CHECKING

from epitui.errors import ComputationError, EpituiError, InputError

if TYPE_CHECKING:
    from epitui.api import (
        Analysis,
        Equilibrium,
        Model,
        OptimalControl,
        Simulation,
        analyze,
        load_model,
        optimize,
        simulate,
    )

__all__ = [
    "Analysis",
    "ComputationError",
    "EpituiError",
    "Equilibrium",
    "InputError",
    "Model",
    "OptimalControl",
    "Simulation",
    "analyze",
    "load_model",
    "optimize",
    "simulate",
]


def __getattr__(name: str) -> object:
    # On demand, because the app must show its first frame before SciPy loads.
    if name not in __all__:
        raise AttributeError(f"module 'epitui' has no attribute {name!r}")
    from epitui import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
