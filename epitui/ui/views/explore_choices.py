"""What a learner can choose in a tool of Explore, and the dialogs that ask for it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from epitui.errors import InputError, Message
from epitui.model.model import Model, Quantity
from epitui.model.scenario import Scenario
from epitui.present.wording import Wording
from epitui.ui.dialogs import Dialog, Menu, Prompt

Limits = tuple[float, float, bool]  # low, high, and whether on a log scale


@dataclass(frozen=True)
class Choices:
    """What is left out follows the model."""

    x: str | None = None
    y: str | None = None
    limits: Mapping[str, Limits] = field(default_factory=dict)
    numbers: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    """Names are chosen by `origin`, so that they stay put while the form is edited."""

    scenario: Scenario
    origin: Scenario
    choices: Choices


@dataclass(frozen=True)
class Setting:
    """Shown above the picture as its key, `name` and `value`; `ask` makes its dialog."""

    key: str
    name: str
    value: str
    help: str
    ask: Callable[[], Dialog]


def name_menu(
    heading: str,
    names: Sequence[str],
    current: str | None,
    choose: Callable[[str], object],
    model: Model,
    wording: Wording,
) -> Menu:
    symbols = [wording.symbol(name, model) for name in names]
    width = max(map(len, symbols), default=0)
    options = [
        (
            Message("explore.option", symbol=symbol.ljust(width), label=model.label(name)),
            partial(choose, name),
        )
        for name, symbol in zip(names, symbols, strict=True)
    ]
    return Menu(Message(heading), options, chosen=names.index(current) if current in names else 0)


def read_limits(typed: str, quantity: Quantity) -> Limits | None:
    """From `0 1`, `0,1..0,5`, `1e-6; 1 log` or the like; None for `auto`."""
    words = [word for word in re.split(r"\s+|;|\.{2,}|…|,\s", typed.lower()) if word]
    if words in (["auto"], ["otomatis"]):
        return None
    numbers = [word for word in words if word not in ("log", "to", "sampai", "-", "–")]
    if len(numbers) != 2:
        raise InputError("explore.two_numbers")
    low, high = map(quantity.read, numbers)
    return low, high, "log" in words


def limits_prompt(
    quantity: Quantity,
    current: Limits | None,
    choose: Callable[[Limits | None], object],
    wording: Wording,
) -> Prompt:
    initial = [*map(wording.exact, current[:2]), *["log"] * current[2]] if current else []
    return Prompt(
        Message("explore.range_of", name=quantity.name),
        lambda typed: choose(read_limits(typed, quantity)),
        initial=" ".join(initial),
        text=Message("explore.ask_range", range=quantity.range),
    )
