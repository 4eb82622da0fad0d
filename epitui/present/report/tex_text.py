"""Any text as plain ASCII that pdflatex sets with its default fonts."""

import re
import unicodedata

from epitui.present.report.symbols import SIGNS, math_text

_LETTERS = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi"  # each with the name of its command
_ESCAPES = {
    **{char: f"\\{char}" for char in "#%&_"},
    # In braces, these cannot be read as an option of the command before, or form a ligature.
    **{char: f"{{{char}}}" for char in "[]*"},
    **{char: f"${math_text(char)}$" for char in "\\{}|<>~"},
    "$": "$\\$$",
    "^": "\\^{}",
    "`": "{`}",
    '"': "''",
    "–": "--",
    "—": "---",
    "‘": "{`}",
    "’": "'",
    "“": "``",
    "”": "''",
    "\u00a0": "~",
    "…": "\\ldots{}",
    **{entry[0]: f"{{\\{entry[1:]}}}" for entry in _LETTERS.split()},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufe00-\ufe0f\ufeff]")
_LONGEST_WORD = 24


def tex_text(text: str) -> str:
    text = re.sub(
        r'(?<![^\s(])"(?=\S)', "“", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    )
    written = []
    for word in re.split("([ \u00a0])", text):
        chars = ["-{}" if c == "-" and "--" in word else _character(c) for c in word]
        # A word wider than its column has to break somewhere.
        gap = "\\allowbreak{}" if shown_length(word) > _LONGEST_WORD else ""
        written.append(gap.join(chars))
    return "".join(written)


def shown_length(text: str) -> int:
    """In characters on the page, where one without a glyph takes those of its code."""
    return sum(8 if "U+" in _character(char) else 1 for char in text)


def _character(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if char.isascii():
        return char
    if char in SIGNS:
        return f"${SIGNS[char].strip()}$"
    form = unicodedata.decomposition(char).partition(" ")[0]
    plain = unicodedata.normalize("NFKD", char)
    base, marks = plain[0], plain[1:]
    if form in ("<sub>", "<super>") and (base.isalnum() or base in "+−") and not marks:
        return f"${{}}{'_' if form == '<sub>' else '^'}{{{tex_math(math_text(base))}}}$"
    if plain.isascii():
        return "".join(map(_character, plain))
    if marks and (base.isascii() or base in SIGNS) and all(mark in _ACCENTS for mark in marks):
        # TeX cannot stack accents, or put one on a Greek letter of the mathematics font.
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}" if base.isascii() else _character(base)
    return f"{{[}}U+{ord(char):04X}{{]}}"


def tex_math(tex: str) -> str:
    """Mathematics, with the letters that it has no command for set as text."""
    return re.sub(r"[^\x00-\x7f]", lambda found: f"\\mbox{{{_character(found[0])}}}", tex)
