"""Symbols in worded text, such as R₀, S_H or 2.5e−7, found and written as TeX mathematics.

Only commands from the tables here are ever written, so no text can smuggle in one of its own.
All of them are known to LaTeX with amssymb, and to KaTeX and MathJax.
"""

import re
import unicodedata
from collections.abc import Container, Iterator

from epitui.model.names import GREEK

_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
# Each sign, followed by the name of its command.
_COMMANDS = """
    εvarepsilon ϵepsilon ϕphi φphi ϑvartheta ςvarsigma µmu ∂partial ∞infty ∫int ∑sum √surd ·cdot
    ⋅cdot ×times ÷div ±pm ∓mp ≤leq ≥geq ≠neq ≈approx ≡equiv ∈in →rightarrow ←leftarrow
    ↔leftrightarrow ↑uparrow ↓downarrow ⇒Rightarrow ∝propto ⇔Leftrightarrow …ldots •bullet
    ●bullet ○circ ◦circ ✓checkmark ✗times ∇nabla ◆blacklozenge ◇lozenge ■blacksquare
    █blacksquare ▲blacktriangle ▼blacktriangledown ★bigstar ▸blacktriangleright ∅emptyset ℓell
    †dagger ∆Delta
"""
SIGNS = (
    {letter: _LIKE_LATIN.get(letter, f"\\{name} ") for name, letter in GREEK.items()}
    | {entry[0]: f"\\{entry[1:]} " for entry in _COMMANDS.split()}
    | {"ℋ": "\\mathcal{H}", "ℱ": "\\mathcal{F}", "𝒱": "\\mathcal{V}", "ℛ": "\\mathcal{R}"}
    | {"−": "-", "′": "{}^{\\prime}", "°": "{}^{\\circ}", "½": "\\frac{1}{2}"}
)
_ASCII = {
    "\\": "\\backslash ",
    "{": "\\lbrace ",
    "}": "\\rbrace ",
    "[": "\\lbrack ",
    "]": "\\rbrack ",
    "|": "\\vert ",
    "~": "\\sim ",
    "^": "\\wedge ",
    "*": "\\ast ",
    "<": " < ",
    ">": " > ",
    "'": "{}^{\\prime}",
    "_": "\\underline{\\ }",
    "%": "\\%",
    "#": "\\#",
    "&": "\\&",
    "\n": " ",
}
_LOW, _HIGH = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵀ"
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}
_ACCENT = f"[{''.join(_ACCENTS)}]"
_SCRIPTS = rf"(?P<low>(?:[{_LOW}]|_[^\W_{_HIGH}]+)*)(?P<high>[{_HIGH}]+|\*(?![\w(]))?"
_TOKEN = re.compile(
    rf"(?:(?P<mantissa>[0-9]+(?:[.,][0-9]+)?)(?:e(?P<exponent>[-−]?[0-9]+))?"
    rf"|(?P<word>[A-Za-z]{{2,}})|(?P<sign>.)(?P<accent>{_ACCENT})?){_SCRIPTS}",
    re.DOTALL,
)
_OPERATORS = ("exp", "log", "sin", "cos", "min", "max", "det")
_GREEK = "Α-ΡΣ-Ωα-ωµ"
_IN_PROSE = re.compile(
    rf"(?<![\w.,\\])(?:−?[0-9]+(?:[.,][0-9]+)?e[-−]?[0-9]{{1,3}}i?"
    rf"|(?:[{_GREEK}A-Za-z]{_ACCENT}|[{_GREEK}][A-Z]?|[A-Za-z](?=[{_LOW}{_HIGH}]|_[^\W_]))"
    rf"[{_LOW}]*(?:_[A-Za-z0-9]{{1,12}}){{0,2}}(?:[{_HIGH}]+|\*(?![\w(*]))?)(?!\w|\.\w)"
)

_BETWEEN_SYMBOLS = re.compile(r"|\s?[+−=·/≤≥<>]\s?")  # which makes one formula of them
# A letter on its own; "a" only where it cannot be the article.
_LONE_LETTER = re.compile(r"(?<![\w.'’\\-])([B-Zb-z]|[Aa](?=,|\s[=+−]))(?![\w'’-]|\.\w)")


def math_text(text: str) -> str:
    """All of `text` as mathematics. Characters that TeX has no command for are left as they are."""
    return "".join(map(_token, _TOKEN.finditer(text))).strip()


def is_one_symbol(text: str) -> bool:
    """Whether a power can follow it without brackets, which is not so for αγ, S* or 1e-9."""
    found = _TOKEN.fullmatch(text)
    return found is not None and not (found["high"] or found["exponent"] or text[0] in "'′°")


def _token(found: re.Match[str]) -> str:
    low = unicodedata.normalize("NFKC", found["low"]).strip("_").split("_")
    high = unicodedata.normalize("NFKC", found["high"] or "")
    base = _base(found)
    if (low[0] or high) and (found["exponent"] or "^" in base or not base.strip()):
        base = f"{{{base}}}"
    nested = len(low) == 2 and low[0].isalpha()  # the costate of S_H, but not the entry J_1_2
    below = "{}_{{{}}}".format(*map(_word, low)) if nested else ",".join(map(_word, low))
    return base + (f"_{{{below}}}" if below else "") + (f"^{{{_word(high)}}}" if high else "")


def _base(found: re.Match[str]) -> str:
    if found["mantissa"]:
        mantissa = found["mantissa"].replace(",", "{,}")
        if not found["exponent"]:
            return mantissa
        power = f"10^{{{found['exponent'].replace('−', '-')}}}"
        return power if mantissa == "1" else f"{mantissa}\\times {power}"
    word = found["word"] or found["sign"]
    if found["accent"]:
        return f"\\{_ACCENTS[found['accent']]}{{{_word(word)}}}"
    if word in _OPERATORS:
        return f"\\{word} "
    if found["word"] and word.isupper():
        return f"\\mathrm{{{word}}}"
    return _word(word)


def _word(word: str) -> str:
    """One letter is italic; a longer name is upright, so that it does not read as a product."""
    if word in GREEK:
        return SIGNS[GREEK[word]]
    letters = "".join(SIGNS.get(char) or _ASCII.get(char) or _other(char) for char in word)
    return f"\\mathrm{{{letters}}}" if re.search("[a-z][A-Za-z]|[A-Z][a-z]", word) else letters


def _other(char: str) -> str:
    # These two would end a formula early in Markdown, however they were escaped.
    return f"\\mathrm{{U{{+}}{ord(char):04X}}}" if char in "$`" else char


def with_symbols(text: str, letters: Container[str] = ()) -> Iterator[tuple[str, str]]:
    """Pairs of prose and the TeX of the symbol after it, if any. `letters` are symbols too."""
    lone = (found for found in _LONE_LETTER.finditer(text) if found[0] in letters)
    runs: list[tuple[int, int]] = []
    for found in sorted([*_IN_PROSE.finditer(text), *lone], key=re.Match.start):
        start, end = found.span()
        if runs and _BETWEEN_SYMBOLS.fullmatch(text[runs[-1][1] : start]):
            start = runs.pop()[0]
        runs.append((start, end))
    done = 0
    for start, end in runs:
        yield text[done:start], math_text(text[start:end].replace("\u00a0", " "))
        done = end
    yield text[done:], ""
