"""The colours behind the text, for our own panels and for Textual's widgets."""

from functools import cache

from rich.style import Style
from textual.theme import Theme as TextualTheme

from epitui.present.palette import Theme, style_of

# The same colours twice: from the 256-colour table, which is shorter to send, and as Textual wants.
_GROUND: dict[Theme, Style] = {
    "dark": Style(color="color(253)", bgcolor="color(233)"),
    "light": Style(color="color(234)", bgcolor="color(231)"),
}
TEXTUAL_THEMES: dict[Theme, TextualTheme] = {
    "dark": TextualTheme(
        "epitui-dark", "#5fd7ff", foreground="#dadada", background="#121212", surface="#121212"
    ),
    "light": TextualTheme(
        "epitui-light",
        "#005faf",
        foreground="#1c1c1c",
        background="#ffffff",
        surface="#ffffff",
        dark=False,
    ),
}


@cache
def screen_style(roles: str, theme: Theme) -> Style:
    return _GROUND[theme] + style_of(roles, theme)
