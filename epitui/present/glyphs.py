"""Text made safe for a terminal, and plain enough for its font."""

import re
import unicodedata
from typing import Literal

from epitui.model.names import SPELLED

Charset = Literal["braille", "block", "ascii"]
CHARSETS: tuple[Charset, ...] = ("braille", "block", "ascii")

# Control codes, direction overrides and lone surrogates: all could disturb a terminal.
_UNSAFE = re.compile("[\0-\t\v-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")

# Stand-ins of the same width, which keep a drawing in shape.
ONE_CELL = str.maketrans(
    {
        char: plain
        for chars, plain in {
            "─━−–—╌┄▁▔▀▄": "-",
            "│┃┆╎⎜⎟⎢⎥⎡⎤⎣⎦▏▕▊▎▌▐": "|",
            "┌┐└┘├┤┬┴┼╭╮╰╯┏┓┗┛╔╗╚╝╠╣╦╩╬✓": "+",
            "·•●◆★": "*",
            "○◇◦": "o",
            "×✗": "x",
            "▸▶►→›»": ">",
            "◂◀◄←‹«": "<",
            "↑▲▴": "^",
            "↓▼▾": "v",
            "⎛⎠╱": "/",
            "⎞⎝╲": "\\",
            "█▓■▇▆▅▃▂▉▋▍": "#",
            "▒": ":",
            "░…": ".",
            "═": "=",
            "‘’′": "'",
            "“”": '"',
            "≈": "~",
            "∂": "d",
            "\u00a0": " ",
        }.items()
        for char in chars
    }
)
_IN_WORDS = str.maketrans(
    {
        "→": "->",
        "←": "<-",
        "⇒": "=>",
        "⇔": "<=>",
        "≤": "<=",
        "≥": ">=",
        "≠": "!=",
        "±": "+/-",
        "…": "...",
        "√": "sqrt",
        "∞": "inf",
        "∫": "integral",
        "∈": "in",
        "⏎": "Enter",
        "⌫": "Bksp",
        "½": "1/2",
    }
)


def printable(text: str) -> str:
    """With every character that is an instruction to the terminal made visible instead."""
    return _UNSAFE.sub(lambda found: " " if found[0] == "\t" else "\ufffd", text)


def to_ascii(text: str) -> str:
    """Spelled out, so usually longer: do this before any layout."""
    if text.isascii():
        return text
    text = _RAISED.sub(lambda run: "^" + run[0], text).replace(" · ", " - ")
    text = unicodedata.normalize("NFKD", text.translate(_IN_WORDS))
    text = text.translate(SPELLED).translate(ONE_CELL)
    bare = "".join(char for char in text if not unicodedata.combining(char))
    return bare.encode("ascii", "replace").decode()
