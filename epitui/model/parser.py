"""The grammar of expressions, by recursive descent. Nothing typed is ever evaluated as Python."""

import math
import re
import unicodedata
from collections.abc import Mapping

from epitui.errors import InputError, suggestion
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.names import NAME, Vocabulary
from epitui.model.numbers import MINUS_SIGNS, read_number

MAX_LENGTH = 4000
MAX_ANSWER_LENGTH = 500
MAX_DEPTH = 50

# How many arguments each function takes; None is two or more.
FUNCTIONS: Mapping[str, int | None] = {
    **dict.fromkeys(("exp", "log", "sqrt", "sin", "cos", "abs"), 1),
    **dict.fromkeys(("min", "max")),
}
_PASTED = str.maketrans(
    dict.fromkeys(MINUS_SIGNS, "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\u200b\ufeff\u00ad\u2060", "")
    | {"√": " sqrt ", "[": "(", "]": ")", "∆": "Δ"}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_POINT_NUMBER = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_ANY_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*|\.[0-9]+")
_EXPONENT = re.compile(r"[eE][+-]?[0-9]+")


def parse(
    text: str,
    vocabulary: Vocabulary,
    *,
    loose: bool = False,
    functions: Mapping[str, int | None] = FUNCTIONS,
) -> Expr:
    """Read an expression. A `loose` one, such as a lesson answer, may omit `*` and write 0,5."""
    limit = MAX_ANSWER_LENGTH if loose else MAX_LENGTH
    if len(text) > limit:
        raise InputError("expression.too_long", limit=limit)
    cleaned = unicodedata.normalize("NFC", text).translate(_PASTED).replace("**", "^")
    cleaned = re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda run: f"^({run[0].translate(_RAISED)})", cleaned)
    return _Parser(cleaned.strip(), vocabulary, loose, functions).whole()


class _Parser:
    def __init__(
        self, text: str, vocabulary: Vocabulary, loose: bool, functions: Mapping[str, int | None]
    ) -> None:
        self.text, self.vocabulary, self.loose, self.functions = text, vocabulary, loose, functions
        self.at = 0
        self.depth = 0
        self.in_arguments = False
        self.queued: list[Expr] = []  # the rest of a run of names, such as the S and I of betaSI

    def whole(self) -> Expr:
        if not self.text:
            raise InputError("expression.empty")
        expr = self.sum()
        if self.peek():
            raise self.unexpected()
        return expr

    def peek(self) -> str:
        if self.queued:
            return "_"
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at : self.at + 1]

    def take(self, *choices: str) -> str:
        char = self.peek()
        if char not in choices:
            return ""
        self.at += 1
        return char

    def before(self) -> str:
        return self.text[: self.at].rstrip()[-20:]

    def unexpected(self) -> InputError:
        char = self.peek()
        if not char:
            return InputError("expression.unfinished", before=self.before())
        if char == ")":
            return InputError("expression.stray_bracket", before=self.before())
        if char == "," and re.fullmatch("[0-9],[0-9]", self.text[self.at - 1 : self.at + 2]):
            return InputError("expression.decimal_comma")
        if char in "\\{}":
            return InputError("expression.latex")
        if char == "=":
            return InputError("expression.equals")
        return InputError("expression.unexpected", char=char, rest=self.text[self.at :][:20])

    def enter(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError("expression.too_deep", limit=MAX_DEPTH)

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            term = self.product()
            terms.append(ex.neg(term) if sign == "-" else term)
        return ex.add(*terms)

    def product(self) -> Expr:
        factors = [self.signed()]
        while True:
            if self.take("/"):
                factors = [ex.div(ex.mul(*factors), self.signed())]
            elif self.take("*") or self.adjoins():
                factors.append(self.signed())
            else:
                return ex.mul(*factors)

    def adjoins(self) -> bool:
        """Whether another factor follows with no sign before it."""
        char = self.peek()
        if not (char.isalnum() or char in ("(", "_")):
            return False
        two_numbers = char.isdigit() and re.search(r"(?<![\w^])[0-9]+$", self.before())
        if not self.loose or two_numbers:
            after = self.text[self.at :][:20]
            if re.match(r"\(\s*t\s*\)", after) and (name := re.search(r"\w+$", self.before())):
                raise InputError("expression.of_time", name=name[0])
            raise InputError("expression.missing_star", before=self.before(), after=after)
        return True

    def signed(self) -> Expr:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        value = self.atom()
        if self.take("^"):
            self.enter()
            value = ex.power(value, self.signed())
            self.depth -= 1
        return ex.neg(value) if negative else value

    def atom(self) -> Expr:
        if self.queued:
            return self.queued.pop(0)
        if self.take("("):
            return self.bracketed(arguments=False)[0]
        pattern = _ANY_NUMBER if self.loose and not self.in_arguments else _POINT_NUMBER
        if digits := pattern.match(self.text, self.at):
            self.at = digits.end()
            return self.number(digits[0])
        if word := NAME.match(self.text, self.at):
            self.at = word.end()
            return self.word(word[0])
        raise self.unexpected()

    def bracketed(self, arguments: bool) -> list[Expr]:
        self.enter()
        outside = self.in_arguments
        self.in_arguments = arguments
        items = [self.sum()]
        while arguments and self.take(",", ";"):
            items.append(self.sum())
        if not self.take(")"):
            raise self.unexpected() if self.peek() else InputError("expression.open_bracket")
        self.in_arguments = outside
        self.depth -= 1
        return items

    def number(self, digits: str) -> Expr:
        exponent = _EXPONENT.match(self.text, self.at)
        # In an answer about a model with a compartment E, 2E-1 is twice E, less one.
        if exponent and not (self.loose and exponent[0][0] in self.vocabulary.names):
            self.at = exponent.end()
            digits += exponent[0]
        value = read_number(digits) if self.loose else float(digits)
        if not math.isfinite(value):
            raise InputError("number.not_finite", text=digits[:40])
        return ex.number(value)

    def word(self, word: str) -> Expr:
        if word not in self.vocabulary.names:
            function = "log" if word == "ln" else word
            if function in self.functions:
                return self.call(function)
        if declared := self.vocabulary.find(word):
            return ex.name(declared)
        if word in ("t", "𝑡"):
            return ex.TIME
        if word in ("pi", "π", "𝜋"):
            return ex.PI
        parts = self.vocabulary.split(word) if len(word) <= 80 else None
        if parts and self.loose:
            self.queued = [ex.name(part) for part in parts[1:]]
            return ex.name(parts[0])
        if parts:
            raise InputError("expression.run_together", name=word, product="*".join(parts))
        if word == "e":
            raise InputError("expression.euler")
        known = self.functions if self.peek() == "(" and not self.loose else ()
        hint = suggestion(word, [*self.vocabulary.names, *known])
        raise InputError("expression.unknown_name", name=word[:80], hint=hint)

    def call(self, function: str) -> Expr:
        wanted = self.functions[function]
        if not self.take("("):
            raise InputError("expression.needs_brackets", name=function)
        args = self.bracketed(arguments=wanted != 1)
        if wanted is None and len(args) >= 2:
            result = args[0]
            for arg in args[1:]:
                result = ex.call(function, result, arg)
            return result
        if len(args) != wanted:
            raise InputError("expression.argument_count", name=function, count=wanted or 2)
        return ex.call(function, *args)
