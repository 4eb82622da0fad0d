"""The several ways to write one name: beta and β, mu1, mu_1 and μ₁."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
_SMALL = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK: Mapping[str, str] = _SMALL | {
    name.capitalize(): letter.upper() for name, letter in _SMALL.items()
}
SPELLED = str.maketrans({letter: name for name, letter in GREEK.items()})
NAME = re.compile(r"[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbol(name: str) -> str:
    """The name as a textbook prints it. Unicode has subscript digits, but few subscript letters."""
    parts = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+))?(_\w+)?", name)
    if parts is None:
        return name
    stem, digits, rest = parts.groups("")
    return GREEK.get(stem, stem) + digits.translate(_SUBSCRIPTS) + rest


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).translate(SPELLED).replace("_", "")


class Vocabulary:
    """The declared names. Another spelling is understood only where it can mean just one."""

    def __init__(self, names: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.names = dict.fromkeys(names)
        self._meanings: dict[str, set[str]] = {}
        for spelling, name in [*((name, name) for name in self.names), *(aliases or {}).items()]:
            self._meanings.setdefault(_folded(spelling), set()).add(name)

    def find(self, spelling: str) -> str | None:
        if spelling in self.names:
            return spelling
        meanings = self._meanings.get(_folded(spelling), set())
        return next(iter(meanings)) if len(meanings) == 1 else None

    def split(self, run: str) -> list[str] | None:
        """`betaSI` as beta, S, I: the reading with the fewest names, if there is one."""
        best: dict[int, list[str]] = {0: []}
        for end in range(1, len(run) + 1):
            readings = [
                [*best[start], name]
                for start in range(max(0, end - 30), end)
                if start in best and run[start] != "_" and (name := self.find(run[start:end]))
            ]
            if readings:
                best[end] = min(readings, key=len)
        return best.get(len(run))
