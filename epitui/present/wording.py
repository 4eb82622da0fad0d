"""One object that puts anything into the user's language and character set."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from string import Formatter

from epitui.errors import Message
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.model.names import symbol
from epitui.model.text import Lang, Text
from epitui.present import numbers
from epitui.present.catalog import template
from epitui.present.formula import inline
from epitui.present.glyphs import Charset, printable, to_ascii


@dataclass(frozen=True)
class Wording:
    """Every string that it returns is safe to print and within its character set."""

    lang: Lang = "en"
    charset: Charset = "braille"

    def plain(self, text: str) -> str:
        """For text that needs no translation, such as a file name or a sign."""
        return to_ascii(printable(text)) if self.charset == "ascii" else printable(text)

    def say(self, key: str, /, **args: object) -> str:
        """Fill a message. A float has 4 digits, `{x:6}` six, and `{x:exact}` all."""
        pieces = []
        for literal, name, spec, _ in Formatter().parse(template(key, self.lang)):
            pieces += [literal, "" if name is None else self.show(args[name], spec or "")]
        return self.plain("".join(pieces))

    def message(self, message: Message) -> str:
        text = self.say(message.key, **message.args)
        if (place := message.place) is None:
            return text
        where = place.file if place.line is None else f"{place.file}:{place.line}"
        excerpt = f"\n    {place.excerpt}" if place.excerpt else ""
        return self.plain(f"{where}: {text}{excerpt}")

    def text(self, text: Text) -> str:
        return self.plain(" ".join(text.get(self.lang).split()))

    def number(self, value: float, digits: int = 4) -> str:
        return self.plain(numbers.rounded(value, self.lang, digits))

    def exact(self, value: float) -> str:
        return numbers.exact(value, self.lang)

    def symbol(self, name: str, model: Model | None = None) -> str:
        shown = (model.symbols.get(name) if model else None) or symbol(name)
        return self.plain(shown if shown.isascii() or self.charset != "ascii" else name)

    def formula(self, expr: Expr, model: Model | None = None) -> str:
        """On one line."""
        return inline(expr, self, model)

    def show(self, value: object, spec: str = "") -> str:
        """Any argument of a message or cell of a table."""
        match value:
            case None:
                return self.plain("—")
            case Message():
                return self.message(value)
            case Text():
                return self.text(value)
            case Expr():
                return self.formula(value)
            case Integral():
                return str(value)
            case Real() if spec == "exact":
                return self.exact(float(value))
            case Real():
                return self.number(float(value), int(spec or 4))
            case complex():
                return self.plain(numbers.complex_rounded(value, self.lang, int(spec or 4)))
            case Sequence() if not isinstance(value, str):
                commas_taken = self.lang == "id" and any(
                    isinstance(v, float | complex) for v in value
                )
                return ("; " if commas_taken else ", ").join(self.show(v, spec) for v in value)
        return self.plain(str(value))
