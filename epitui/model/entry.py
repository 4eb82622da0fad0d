"""Typed access to the values of a TOML file, with errors that name the file and the line."""

import math
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from epitui.errors import InputError, Place, suggestion
from epitui.model.expression import Expr, evaluate, number
from epitui.model.names import Vocabulary
from epitui.model.numbers import read_number
from epitui.model.parser import parse
from epitui.model.text import LANGUAGES, Text
from epitui.model.toml_source import KeyPath, TomlSource

Word = TypeVar("Word", bound=str)
# TOML takes the start of \beta, \frac, \tau, \rho and \nu for an escape, so \nu would be read as u.
_LATEX = re.compile("\beta|\frac|\t(au|heta|imes)|\rho|\nu(?![a-z0-9])")


@dataclass(frozen=True)
class Entry:
    """One value of a file, and where it stands."""

    value: object
    source: TomlSource
    path: KeyPath = ()

    @classmethod
    def parse(cls, text: str, file: str) -> "Entry":
        source = TomlSource(text, file)
        return cls(source.data, source)

    @property
    def key(self) -> str:
        return next((part for part in reversed(self.path) if isinstance(part, str)), "")

    @property
    def place(self) -> Place:
        return self.source.place(self.path)

    def error(self, key: str, /, **args: object) -> InputError:
        return InputError(key, **args).at(self.place)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this entry's place to any input error raised inside."""
        try:
            yield
        except InputError as error:
            error.message.at(self.place)
            raise

    def table(
        self, allowed: Collection[str] | None = None, required: Collection[str] = ()
    ) -> dict[str, "Entry"]:
        if not isinstance(self.value, dict):
            raise self.error("entry.not_table", key=self.key)
        entries = {k: Entry(v, self.source, (*self.path, k)) for k, v in self.value.items()}
        for key, entry in entries.items():
            if allowed is not None and key not in allowed:
                raise entry.error("entry.unknown_key", key=key, hint=suggestion(key, allowed))
        for key in required:
            if key not in entries:
                raise self.error("entry.missing_key", key=key)
        return entries

    def items(self) -> list["Entry"]:
        if not isinstance(self.value, list):
            raise self.error("entry.not_list", key=self.key)
        return [Entry(item, self.source, (*self.path, i)) for i, item in enumerate(self.value)]

    def string(self) -> str:
        if not isinstance(self.value, str):
            raise self.error("entry.not_text", key=self.key)
        return self.value

    def choice(self, allowed: Collection[Word]) -> Word:
        word = self.string().strip()
        for option in allowed:
            if option == word:
                return option
        hint = suggestion(word, allowed)
        raise self.error("entry.bad_choice", key=self.key, text=word, hint=hint)

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.error("entry.not_flag", key=self.key)
        return self.value

    def text(self) -> Text:
        if isinstance(self.value, dict):
            return Text(**{lang: entry.string() for lang, entry in self.table(LANGUAGES).items()})
        return Text(self.string(), self.string())

    def number(self) -> float:
        """A TOML number, a quoted typed number, or quoted arithmetic such as "1/(70*365)"."""
        if isinstance(self.value, bool) or not isinstance(self.value, str | int | float):
            raise self.error("entry.not_number", key=self.key)
        if isinstance(self.value, str):
            with self.blamed():
                value = _quoted_number(self.value)
        else:
            value = float(self.value) if abs(self.value) < 1e308 else math.inf
        if not math.isfinite(value):
            text = self.value if isinstance(self.value, str | float) else value
            raise self.error("number.not_finite", text=str(text)[:40])
        return value

    def integer(self) -> int:
        value = self.number()
        if not value.is_integer():
            raise self.error("number.not_whole", name=self.key)
        return int(value)

    def expression(self, vocabulary: Vocabulary) -> Expr:
        if not isinstance(self.value, str):
            return number(self.number())
        if _LATEX.search(self.value) and "\\" in self.place.excerpt:
            raise self.error("expression.latex")
        with self.blamed():
            return parse(self.value, vocabulary)

    def require_format(self, newest: int) -> None:
        """Check a whole file's `format`, before anything that a later format may have changed."""
        stated = self.table().get("format")
        if stated is None:
            raise self.error("entry.no_format", format=newest)
        if stated.integer() > newest:
            raise stated.error("entry.later_format", found=stated.integer(), format=newest)
        if stated.integer() < 1:
            raise stated.error("entry.no_format", format=newest)


def _quoted_number(text: str) -> float:
    try:
        return read_number(text)
    except InputError as error:
        if error.message.key != "number.unreadable":
            raise
        try:
            return evaluate(parse(text, Vocabulary(()), loose=True), {}, t=math.nan)
        except InputError:
            raise error from None
