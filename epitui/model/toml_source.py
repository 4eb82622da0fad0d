"""TOML as people type it: mended where the meaning is certain, explained where it is not."""

import re
import tomllib
from functools import cached_property
from typing import Any

from epitui.errors import InputError, Place
from epitui.model.numbers import AMBIGUOUS, MINUS_SIGNS

KeyPath = tuple[str | int, ...]

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|\\\Z|[^\\])*?(?:"{3,5}|\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:\\[^\n]|[^"\\\n])*"?'
    r"|'[^'\n]*'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_LOOKALIKES = str.maketrans(
    dict.fromkeys(MINUS_SIGNS, "-")
    | dict.fromkeys("\f\v\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff\u2060", "")
)
_MOST_DOTS = 16
_CURLY = "[“”‘’„«»″]"
_OPEN_QUOTE = re.compile(r"""Unterminated|character '\\n'|Expected "'""")
_FENCE = re.compile(r"^```(toml)? *$", re.MULTILINE)
_KEY = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_DOTTED = rf"{_KEY}(?:\s*\.\s*{_KEY})*"
_HEADER = re.compile(rf"\s*(\[\[?)\s*({_DOTTED})\s*\]")
_ASSIGNMENT = re.compile(rf"\s*({_DOTTED})\s*=")


class DoubtfulFloat(float):
    """An unquoted 10.000, which TOML reads as ten and an Indonesian reader as ten thousand."""


def _mended(text: str) -> str:
    """Quote bare Greek keys, replace look-alike signs and drop the fences of a Markdown block,
    outside strings and comments only."""

    def quote(word: re.Match[str]) -> str:
        is_key = re.match(r"[ \t]*[=.\]]", word.string[word.end() : word.end() + 80])
        return f'"{word[0]}"' if is_key and not word[0].isascii() else word[0]

    def mend(code: str) -> str:
        code = _FENCE.sub("", code.translate(_LOOKALIKES))
        return code if code.isascii() else re.sub(r"[\w-]+", quote, code)

    pieces, at = [], 0
    for literal in _STRING_OR_COMMENT.finditer(text):
        pieces += [mend(text[at : literal.start()]), literal[0]]
        at = literal.end()
    return "".join([*pieces, mend(text[at:])])


def _float(text: str) -> float:
    return DoubtfulFloat(text) if AMBIGUOUS.fullmatch(text) else float(text)


class TomlSource:
    """A parsed file that can say on which line each key stands."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.lines = text.split("\n")
        self._text = _mended(text)
        code = _STRING_OR_COMMENT.sub(lambda literal: "\n" * literal[0].count("\n"), self._text)
        self._code_lines = code.split("\n")
        self._refuse_deep_keys()
        try:
            self.data: dict[str, Any] = tomllib.loads(self._text, parse_float=_float)
        except (ValueError, RecursionError) as error:
            raise self._explained(str(error)) from None

    def _refuse_deep_keys(self) -> None:
        """tomllib's time and memory grow with the square of the parts of a dotted key."""
        for number, line in enumerate(self._code_lines, 1):
            if line.count(".") > _MOST_DOTS and any(
                run.count(".") > _MOST_DOTS for run in re.split(r"[=,\[\]{}*+/]", line)
            ):
                raise self._at(number, _diagnosis(self.lines[number - 1], ""))

    def _at(self, number: int, error: InputError) -> InputError:
        error.message.at(self._line(number))
        return error

    def place(self, path: KeyPath) -> Place:
        while path and path not in self._key_lines:
            path = path[:-1]
        return self._line(self._key_lines.get(path, 1))

    def _line(self, number: int) -> Place:
        return Place(self.file, number, self.lines[number - 1].strip()[:200])

    @cached_property
    def _key_lines(self) -> dict[KeyPath, int]:
        def parts(dotted: str) -> KeyPath:
            return tuple(part.strip("\"'") for part in re.findall(_KEY, dotted))

        def without_long_strings(literal: re.Match[str]) -> str:
            return "\n" * literal[0].count("\n") or literal[0]

        found: dict[KeyPath, int] = {}
        counts: dict[KeyPath, int] = {}
        table: KeyPath = ()
        lines = _STRING_OR_COMMENT.sub(without_long_strings, self._text).split("\n")
        for number, line in enumerate(lines, 1):
            path: KeyPath = ()
            if header := _HEADER.match(line):
                *parents, last = parts(header[2])
                for part in parents:
                    path += (part,)
                    path += (counts[path],) if path in counts else ()
                path += (last,)
                if header[1] == "[[":
                    counts[path] = counts.get(path, -1) + 1
                    path += (counts[path],)
                table = path
            elif assignment := _ASSIGNMENT.match(line):
                path = table + parts(assignment[1])
            for length in range(1, min(len(path), 8) + 1):
                found.setdefault(path[:length], number)
        return found

    def _explained(self, complaint: str) -> InputError:
        where = re.search(r"line (\d+), column (\d+)", complaint)
        last = len("\n".join(self.lines).rstrip().split("\n"))
        number = min(int(where[1]), len(self.lines)) if where else last
        if _OPEN_QUOTE.search(complaint) and not where:
            number = self._unclosed_string() or number
        elif opening := self._unclosed_list(number):
            return self._at(opening, InputError("toml.open_bracket"))
        return self._at(number, _diagnosis(self.lines[number - 1], complaint))

    def _unclosed_string(self) -> int | None:
        for literal in _STRING_OR_COMMENT.finditer(self._text):
            text = literal[0]
            if text[0] != "#" and (len(text) == 1 or text[-1] != text[0]):
                return self._text.count("\n", 0, literal.start()) + 1
        return None

    def _unclosed_list(self, number: int) -> int | None:
        """The line of a list left open, which tomllib notices only at the next key or section."""
        if _HEADER.match(self.lines[number - 1]) or _ASSIGNMENT.match(self.lines[number - 1]):
            depth, opening = 0, None
            for index, line in enumerate(self._code_lines[: number - 1], 1):
                opening = opening if depth else index
                depth += line.count("[") - line.count("]")
            return opening if depth > 0 else None
        return None


def _diagnosis(line: str, complaint: str) -> InputError:
    """Name the slip behind one of tomllib's complaints, which are in English and about grammar."""
    line = line[:5000].translate(_LOOKALIKES)
    code = _STRING_OR_COMMENT.sub(lambda literal: "" if literal[0][0] == "#" else '""', line)
    key, equals, value = (part.strip() for part in code.partition("="))
    unclosed = _OPEN_QUOTE.search(complaint)
    if re.match(r"\s*\w+['′’]\s*=|\s*d\w+\s*/\s*dt\s*=", line):
        return InputError("toml.derivative_key")
    if re.search(_CURLY, line if unclosed else code):
        return InputError("toml.curly_quotes")
    if comma := re.search(r"=\s*(-?[0-9.]+(?:,[0-9.]+)+(?:[eE][+-]?[0-9]+|%)?)\s*(?:[,}]|$)", code):
        return InputError("toml.decimal_comma", text=comma[1])
    if re.search("overwrite|twice|Duplicate|immutable|redefine", complaint):
        return InputError("toml.repeated")
    if "Unescaped" in complaint or "hex value" in complaint:
        return InputError("toml.backslash")
    if unclosed:
        return InputError("toml.open_quote")
    if bare := _bare_item(value):
        return InputError("toml.unquoted", text=bare[:60])
    if "Unclosed" in complaint or (key.startswith("[") and "]" not in key):
        return InputError("toml.open_bracket")
    if not equals and not key.startswith("["):
        return InputError("toml.no_equals")
    if equals and not value:
        return InputError("toml.no_value")
    if equals and " " in key:
        return InputError("toml.spaced_key", name=key[:60])
    if equals and not re.search(r'["\[{]', value):
        return InputError("toml.unquoted", text=value if len(value) <= 120 else "…")
    return InputError("toml.invalid")


def _bare_item(value: str) -> str:
    """What lacks its quotes in [E, I] or { value = 1/5 }."""
    pattern = r"[\[,]([^\[\]{},=]*)(?=[,\]])" if value[:1] == "[" else r"=([^\[\]{},=]*)(?=[,}])"
    for item in map(str.strip, re.findall(pattern, value)):
        is_number = re.fullmatch(r"[+-]?[0-9_]+(\.[0-9_]+)?([eE][+-]?[0-9]+)?", item)
        if item not in ("", "true", "false") and '"' not in item and not is_number:
            return item
    return ""
