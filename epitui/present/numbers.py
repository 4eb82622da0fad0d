"""Numbers as people read them. Indonesian has a decimal comma; neither language gets grouping."""

import math

from epitui.model.text import Lang


def _localised(text: str, lang: Lang) -> str:
    mantissa, _, exponent = text.partition("e")
    text = f"{mantissa}e{int(exponent)}" if exponent else mantissa
    return text.replace(".", ",") if lang == "id" else text


def rounded(value: float, lang: Lang, digits: int = 4) -> str:
    """To `digits` significant digits, but never rounding away the units of a whole number."""
    if not math.isfinite(value):
        return "—" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if 1 <= abs(value) < 1e9:
        digits = max(digits, len(str(round(abs(value)))))
    return _localised(f"{value + 0.0:.{digits}g}", lang).replace("-", "−")


def exact(value: float, lang: Lang) -> str:
    """In full, and in a form that `read_number` reads back."""
    text = repr(float(value) + 0.0).removesuffix(".0")
    if 1e9 <= abs(value) < 1e16 and text.endswith("0000"):
        text = f"{value:.{len(text.strip('-0'))}g}"
    return _localised(text, lang)


def compact(value: float, lang: Lang, digits: int = 6, among: float = 0) -> str:
    """For a tick: 250k rather than 2.5e5, and 5k when `among` ticks as large as 10k."""
    suffixes = ("k", "M") if lang == "en" else ("rb", "jt")
    for size, suffix in zip((1e3, 1e6), suffixes, strict=True):
        if size <= abs(value) < size * 1000 and max(abs(value), among) >= 1e4:
            return rounded(value / size, lang, digits) + suffix
    return rounded(value, lang, digits)


def complex_rounded(value: complex, lang: Lang, digits: int = 4) -> str:
    real = rounded(value.real, lang, digits)
    if value.imag == 0:
        return real
    return f"{real} {'+' if value.imag > 0 else '−'} {rounded(abs(value.imag), lang, digits)}i"
