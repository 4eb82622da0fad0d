"""What each role of a Span looks like, in the app and on the command line."""

from functools import cache
from typing import Literal

from rich.style import Style

Theme = Literal["dark", "light"]
THEMES: tuple[Theme, ...] = ("dark", "light")
SERIES_COLOURS = 7

# From the 256-colour table, whose codes are short to send. The curves follow Okabe and Ito's
# palette for colour-blind readers, in an order that stays distinct when reduced to 16 colours.
_COLOURS: dict[Theme, dict[str, int]] = {
    "dark": {"muted": 246, "accent": 81, "good": 78, "bad": 210, "warn": 221, "math": 223}
    | {f"series{i}": code for i, code in enumerate((81, 220, 202, 41, 213, 255, 69))},
    "light": {"muted": 242, "accent": 26, "good": 22, "bad": 124, "warn": 94, "math": 53}
    | {f"series{i}": code for i, code in enumerate((26, 136, 160, 28, 127, 16, 31))},
}
_EFFECTS = {
    "heading": "bold",
    "strong": "bold",
    "key": "bold",
    "emphasis": "italic",
    "selected": "reverse",
    "underline": "underline",
    "stale": "dim",
}
_SHARES_COLOUR = {"heading": "accent", "key": "accent", "stale": "muted"}


def series_role(slot: int) -> str:
    return f"series{slot % SERIES_COLOURS}"


@cache
def style_of(roles: str, theme: Theme) -> Style:
    """Roles: heading, strong, emphasis, underline, muted, accent, key, good, bad, warn, math,
    selected, stale and series0 to series6. Later ones win."""
    style = Style()
    for role in roles.split():
        if role not in _EFFECTS or role in _SHARES_COLOUR:
            style += Style(color=f"color({_COLOURS[theme][_SHARES_COLOUR.get(role, role)]})")
        if role in _EFFECTS:
            style += Style.parse(_EFFECTS[role])
    return style
