"""The one reader of typed numbers, for Indonesian and English habits alike."""

import math
import re
import unicodedata

from epitui.errors import InputError

MINUS_SIGNS = "−–—‐‑‒"
_CLEANED = str.maketrans(
    dict.fromkeys(MINUS_SIGNS, "-") | dict.fromkeys("\u200b\ufeff") | {"⁄": "/"}
)
_PARTS = re.compile(r"([+-]?)\s*([0-9.,]*[0-9][0-9.,]*)([eE][+-]?[0-9]+)?")
AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,]000")


def read_number(typed: str) -> float:
    """Read `0,5`, `5e-1`, `1/2`, `50%` or `1.234,5`. The result is finite."""
    if len(typed) > 500:
        raise InputError("number.too_long", limit=500)
    # Compatibility forms only where they keep the value: 10² is not 102, nor 1½ 11/2.
    text = "".join(
        char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char)
        for char in typed
    )
    text = text.translate(_CLEANED).strip()
    if not text:
        raise InputError("number.empty")
    top, slash, bottom = text.removesuffix("%").partition("/")
    value = _plain(top.strip(), typed)
    if slash:
        divisor = _plain(bottom.strip(), typed)
        if divisor == 0:
            raise InputError("number.zero_divisor", text=typed.strip())
        value /= divisor
    if text.endswith("%"):
        value = float(f"{value / 100:.15g}")  # so that 7% is exactly what 0.07 is
    if not math.isfinite(value):
        raise InputError("number.not_finite", text=typed.strip())
    return value + 0.0


def _plain(text: str, typed: str) -> float:
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity", "∞"):
        raise InputError("number.not_finite", text=typed.strip())
    parts = _PARTS.fullmatch(text)
    digits = parts and _ungrouped(parts[2])
    if not parts or not digits:
        raise InputError("number.unreadable", text=typed.strip())
    if AMBIGUOUS.fullmatch(parts[2]) and not parts[3]:
        whole = parts[1] + parts[2][:-4]
        raise InputError("number.ambiguous", text=text, small=whole, large=whole + "000")
    value = float(parts[1] + digits + (parts[3] or ""))
    if math.isinf(value):
        raise InputError("number.not_finite", text=typed.strip())
    return value


def _ungrouped(digits: str) -> str | None:
    """The digits with a decimal point and no grouping, or None if the separators make no sense."""
    if digits.count(".") + digits.count(",") <= 1:
        return digits.replace(",", ".")
    for group, mark in (".,", ",."):
        if re.fullmatch(rf"[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{mark}][0-9]+)?", digits):
            return digits.replace(group, "").replace(mark, ".")
    return None
